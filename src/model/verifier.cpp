#include "model/verifier.hpp"

#include <algorithm>
#include <cmath>

#include "model/products.hpp"
#include "model/scaling.hpp"

namespace monolcp {
namespace {

double relative(double error, double scale) {
  if (error == 0) return 0;
  return error < scale ? error / scale : 1;
}

MONOLCP_VECTORISED double residual_in_callers_units(const Lcp& lcp, ConstSpan row_weight,
                                                    ConstSpan x, ConstSpan y) {
  double error = 0, x_size = 0, q_size = 0, bound_size = 0, outside = 0;
#pragma omp simd reduction(max : error, x_size, q_size, bound_size, outside)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = lcp.lower[i], upper = lcp.upper[i];
    error = larger(error, std::abs(clip(row_weight[i] * y[i], x[i] - upper, x[i] - lower)));
    x_size = larger(x_size, std::abs(x[i]));
    q_size = larger(q_size, std::abs(row_weight[i] * lcp.q[i]));
    bound_size = larger(bound_size, std::abs(clip(0, lower, upper)));
    outside = larger(outside, larger(lower - x[i], x[i] - upper));
  }
  return outside > 0 ? 1 : relative(error, smaller(x_size, q_size + bound_size));
}

MONOLCP_VECTORISED double residual_in_natural_units(const Lcp& lcp, ConstSpan unit, ConstSpan x,
                                                    ConstSpan y) {
  double error = 0, x_size = 0, data_size = 0;
#pragma omp simd reduction(max : error, x_size, data_size)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = lcp.lower[i], upper = lcp.upper[i];
    const double d = unit[i], per_unit = 1 / d;
    const double scaled_y = d * y[i];
    const double natural = clip(scaled_y, (x[i] - upper) * per_unit, (x[i] - lower) * per_unit);
    // An unknown that y holds at a bound acts on the others through that bound, not through q_i.
    const double held = std::abs(x[i]) * per_unit;
    const double moving = std::abs(d * lcp.q[i]) + std::abs(clip(0, lower, upper)) * per_unit;
    error = larger(error, std::abs(natural));
    x_size = larger(x_size, held);
    data_size = larger(data_size, natural == scaled_y ? moving : held);
  }
  return relative(error, smaller(x_size, data_size));
}

}  // namespace

Verifier::Verifier(const Lcp& lcp)
    : lcp_(lcp), unit_(lcp.size()), row_weight_(lcp.size()), y_(lcp.size()) {
  measure_matrix();
}

void Verifier::measure_matrix() {
  find_units(lcp_.M, unit_, y_);
  std::fill(y_.begin(), y_.end(), 1.0);
  std::fill(row_weight_.begin(), row_weight_.end(), 0.0);
  raise_to_row_maxima(lcp_.M, y_, row_weight_);
  const double largest = max_abs(row_weight_);
  const double empty_row = largest > 0 ? largest : 1;
  for (double& weight : row_weight_) weight = 1 / (weight > 0 ? weight : empty_row);
}

double Verifier::residual(ConstSpan x) {
  multiply_add(lcp_.M, x, lcp_.q, y_);
  if (!all_finite(x) || !all_finite(y_)) return 1;
  return larger(residual_in_callers_units(lcp_, row_weight_, x, y_),
                residual_in_natural_units(lcp_, unit_, x, y_));
}

}  // namespace monolcp
