#include "methods/common/sweep.hpp"

#include <cmath>

#include "support/products.hpp"

namespace monolcp {
namespace {

/// `slack(i)` gives the current y_i, and `moved(i, change)` hears of each change in x.
template <class Slack, class Moved>
double sweep_with(const Lcp& lcp, int sweeps, Span x, Slack slack, Moved moved) {
  const Index n = lcp.size();
  const ConstSpan unit = lcp.unit(), lower = lcp.domain.lower(), upper = lcp.domain.upper();
  double largest = 0;
  for (int k = 0; k < sweeps; ++k) {
    largest = 0;
    const Index stride = k % 2 == 0 ? 1 : -1;
    for (Index i = k % 2 == 0 ? 0 : n - 1, left = n; left > 0; --left, i += stride) {
      const double next = clip(x[i] - unit[i] * unit[i] * slack(i), lower[i], upper[i]);
      const double change = next - x[i];
      if (change == 0) continue;
      x[i] = next;
      moved(i, change);
      if (k + 1 == sweeps) largest = larger(largest, std::abs(change) / unit[i]);
    }
  }
  return largest;
}

MONOLCP_VECTORISED double sweep_dense(const Lcp& lcp, const Matrix& M, int sweeps, Span x, Span y) {
  const std::size_t n = x.size();
  const auto line = [&](std::size_t i) { return M.values().data() + i * n; };
  if (M.order() == Order::row_major) {
    const auto slack = [&](Index i) {
      const double* row = line(i);
      double sum = lcp.q[i];
#pragma omp simd reduction(+ : sum)
      for (std::size_t j = 0; j < n; ++j) sum += row[j] * x[j];
      return sum;
    };
    return sweep_with(lcp, sweeps, x, slack, [](Index, double) {});
  }
  const auto moved = [&](Index j, double change) {
    const double* column = line(j);
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) y[i] += column[i] * change;
  };
  return sweep_with(
      lcp, sweeps, x, [&](Index i) { return y[i]; }, moved);
}

MONOLCP_SCALAR double sweep_sparse(const Lcp& lcp, const Matrix& M, int sweeps, Span x, Span y) {
  const Index* starts = M.starts().data();
  const Index* indices = M.indices().data();
  const double* values = M.values().data();
  if (M.order() == Order::row_major) {
    const auto slack = [&](Index i) {
      double sum = lcp.q[i];
      for (Index p = starts[i]; p < starts[i + 1]; ++p) sum += values[p] * x[indices[p]];
      return sum;
    };
    return sweep_with(lcp, sweeps, x, slack, [](Index, double) {});
  }
  const auto moved = [&](Index j, double change) {
    for (Index p = starts[j]; p < starts[j + 1]; ++p) y[indices[p]] += values[p] * change;
  };
  return sweep_with(
      lcp, sweeps, x, [&](Index i) { return y[i]; }, moved);
}

}  // namespace

double sweep(const Lcp& lcp, const Matrix& M, int sweeps, Span x, Span y) {
  const double change =
      M.is_sparse() ? sweep_sparse(lcp, M, sweeps, x, y) : sweep_dense(lcp, M, sweeps, x, y);
  if (M.order() == Order::row_major) multiply_add(M, x, lcp.q, y);
  return change;
}

}  // namespace monolcp
