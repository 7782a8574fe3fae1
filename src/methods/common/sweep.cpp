#include "methods/common/sweep.hpp"

#include <cmath>

#include "support/products.hpp"

namespace monolcp {
namespace {

/// One sweep over some unknowns. `slack(i)` gives the current y_i, and `moved(i, change)` hears of
/// each change in x. Returns the largest if it is asked to measure.
template <class Slack, class Moved>
double sweep_run(const Lcp& lcp, Index begin, Index end, bool forwards, bool measures, Span x,
                 Slack slack, Moved moved) {
  const ConstSpan unit = lcp.unit(), lower = lcp.domain.lower(), upper = lcp.domain.upper();
  double largest = 0;
  const Index stride = forwards ? 1 : -1;
  for (Index i = forwards ? begin : end - 1, left = end - begin; left > 0; --left, i += stride) {
    const double next = clip(x[i] - unit[i] * unit[i] * slack(i), lower[i], upper[i]);
    const double change = next - x[i];
    if (change == 0) continue;
    x[i] = next;
    moved(i, change);
    if (measures) largest = larger(largest, std::abs(change) / unit[i]);
  }
  return largest;
}

template <class Slack, class Moved>
double sweep_with(const Lcp& lcp, int sweeps, Span x, Slack slack, Moved moved) {
  double largest = 0;
  for (int k = 0; k < sweeps; ++k) {
    largest = sweep_run(lcp, 0, lcp.size(), k % 2 == 0, k + 1 == sweeps, x, slack, moved);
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

/// With `sets_y`, it only sets y = Mx + q there, for a matrix that is stored by rows.
MONOLCP_VECTORISED MONOLCP_SCALAR double sweep_sparse_run(const Lcp& lcp, const Matrix& M,
                                                          Index begin, Index end, bool forwards,
                                                          bool measures, bool sets_y, Span x,
                                                          Span y) {
  const Index *starts = M.starts().data(), *indices = M.indices().data();
  const double *values = M.values().data(), *q = lcp.q.data();
  const auto slack = [=](Index i) {
    double sum = q[i];
    read_ahead(values + starts[i], forwards || sets_y);
    read_ahead(indices + starts[i], forwards || sets_y);
    for (Index p = starts[i]; p < starts[i + 1]; ++p) sum += values[p] * x[indices[p]];
    return sum;
  };
  const auto moved = [=](Index j, double change) {
    for (Index p = starts[j]; p < starts[j + 1]; ++p) y[indices[p]] += values[p] * change;
  };
  if (sets_y) {
    for (Index i = begin; i < end; ++i) y[i] = slack(i);
    return 0;
  }
  return M.order() == Order::row_major
             ? sweep_run(lcp, begin, end, forwards, measures, x, slack, [](Index, double) {})
             : sweep_run(
                   lcp, begin, end, forwards, measures, x, [=](Index i) { return y[i]; }, moved);
}

double sweep_sparse(const Lcp& lcp, const Matrix& M, const Stripes& stripes, int sweeps, Span x,
                    Span y) {
  std::array<double, most_parts> largest{};
  for (int k = 0; k < sweeps; ++k) {
    const bool forwards = k % 2 == 0, is_last = k + 1 == sweeps;
    const auto relax = [&](const Stripes::Stripe& stripe, Index begin, Index end) {
      const double change = sweep_sparse_run(lcp, M, begin, end, forwards, is_last, false, x, y);
      largest[stripe.number] = larger(largest[stripe.number], change);
    };
    stripes.sweep(forwards, relax, [&](const Stripes::Stripe&, Index begin, Index end) {
      if (is_last && !sweep_needs_y(M))
        sweep_sparse_run(lcp, M, begin, end, true, false, true, x, y);
    });
  }
  return max_abs(largest);
}

}  // namespace

double sweep(const Lcp& lcp, const Matrix& M, const Stripes& stripes, int sweeps, Span x, Span y) {
  if (M.is_sparse()) return sweep_sparse(lcp, M, stripes, sweeps, x, y);
  const double change = sweep_dense(lcp, M, sweeps, x, y);
  if (!sweep_needs_y(M)) multiply_add(M, x, lcp.q, y);
  return change;
}

}  // namespace monolcp
