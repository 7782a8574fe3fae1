#include "model/certificate.hpp"

#include <cmath>

#include "model/products.hpp"

namespace monolcp {
namespace {

/// The largest value of vᵀ(Mx + q) must be below −least_margin·|q|ᵀ|v|.
constexpr double least_margin = 1.01e-8;
/// An entry of Mᵀv may have the wrong sign by this share of the size of its terms, as it does when
/// M is singular only up to the rounding of its entries.
constexpr double most_leak = 1e-13;
/// Such leaks together must not let in any x smaller than this many times the data: an x so large
/// is lost in the rounding of Mx + q.
constexpr double least_reach = 1e7;

}  // namespace

bool proves_infeasible(const Lcp& lcp, ConstSpan unit, ConstSpan v) {
  const Index n = lcp.size();
  if (!all_finite(v)) return false;
  double value = 0, q_terms = 0, v_largest = 0, v_total = 0;
  for (Index i = 0; i < n; ++i) {
    if ((v[i] < 0 && lcp.lower[i] > -infinity) || (v[i] > 0 && lcp.upper[i] < infinity)) {
      return false;
    }
    value += lcp.q[i] * v[i];
    q_terms += std::abs(lcp.q[i] * v[i]);
    v_largest = larger(v_largest, std::abs(v[i]) / unit[i]);
    v_total += std::abs(v[i]) / unit[i];
  }

  const Matrix transpose = lcp.M.transposed();
  Vector g(n), g_terms(n), column_largest(n, 0.0);
  multiply(transpose, v, g);
  multiply_absolute(transpose, v, g_terms);
  raise_to_row_maxima(transpose, Vector(n, max_abs(v)), column_largest);
  double leak = 0, data_terms = q_terms;
  for (Index j = 0; j < n; ++j) {
    const double corner = g[j] > 0 ? lcp.upper[j] : lcp.lower[j];
    if (g[j] == 0) continue;
    if (std::isfinite(corner)) {
      value += g[j] * corner + 4 * machine_epsilon * g_terms[j] * std::abs(corner);
      data_terms += std::abs(g[j] * corner);
      continue;
    }
    // Small in the natural units, and in the caller's too.
    const double allowed = smaller(most_leak * (g_terms[j] + v_largest / unit[j]),
                                   least_margin / 2 * column_largest[j]);
    if (!(std::abs(g[j]) <= allowed)) return false;
    leak += std::abs(g[j]) * unit[j];
  }
  return value < -least_margin * q_terms && -value >= least_reach * leak * data_terms / v_total;
}

bool proves_not_monotone(const Matrix& M, ConstSpan v) {
  Vector product(v.size());
  multiply(M, v, product);
  const double curvature = dot(v, product);
  double terms = 0;
  multiply_absolute(M, v, product);
  for (std::size_t i = 0; i < v.size(); ++i) terms += std::abs(v[i]) * product[i];
  return curvature < -most_leak * terms;
}

}  // namespace monolcp
