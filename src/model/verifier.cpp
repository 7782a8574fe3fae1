#include "model/verifier.hpp"

#include <algorithm>
#include <cmath>

#include "model/certificate.hpp"
#include "model/products.hpp"

namespace monolcp {
namespace {

/// Rounding is looked at once x is this many times larger than the data.
constexpr double harmless_growth = 1e3;

/// y_i is uncertain by this share of (|M||x|)_i: a likely bound to condemn by, a wider to forgive
/// by.
constexpr double likely_rounding = 2 * machine_epsilon;
constexpr double forgiven_rounding = 8 * machine_epsilon;

struct Sizes {
  double error;
  double x;
  double data;

  double residual() const {
    if (error == 0) return 0;
    return error < smaller(x, data) ? error / smaller(x, data) : 1;
  }
  bool has_outgrown_data() const { return x > harmless_growth * data; }
};

MONOLCP_VECTORISED Sizes in_callers_units(const Lcp& lcp, ConstSpan row_weight, ConstSpan x,
                                          ConstSpan y) {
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
  return {outside > 0 ? infinity : error, x_size, q_size + bound_size};
}

MONOLCP_VECTORISED Sizes in_natural_units(const Lcp& lcp, ConstSpan unit, ConstSpan x,
                                          ConstSpan y) {
  double error = 0, x_size = 0, data_size = 0;
#pragma omp simd reduction(max : error, x_size, data_size)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = lcp.lower[i], upper = lcp.upper[i];
    const double d = unit[i], per_unit = 1 / d;
    const double scaled_y = d * y[i];
    const double natural = clip(scaled_y, (x[i] - upper) * per_unit, (x[i] - lower) * per_unit);
    // A q_i that only presses x_i against its bound says nothing of the size of x.
    const double size = std::abs(x[i]) * per_unit, origin = clip(0, lower, upper);
    const double q = d * lcp.q[i];
    const double push = std::abs(clip(q, (origin - upper) * per_unit, (origin - lower) * per_unit));
    const double held = larger(size, push), moving = std::abs(q) + std::abs(origin) * per_unit;
    error = larger(error, std::abs(natural));
    x_size = larger(x_size, size);
    data_size = larger(data_size, natural == scaled_y ? moving : held);
  }
  return {error, x_size, data_size};
}

}  // namespace

Verifier::Verifier(const Lcp& lcp) : lcp_(lcp), y_(lcp.size()), uncertain_y_(lcp.size()) {
  measure_matrix();
}

struct Verifier::Measure {
  double residual;
  bool rounding_matters;
  double size;
};

Verifier::Measure Verifier::measure(ConstSpan x, ConstSpan y) const {
  Sizes given = in_callers_units(lcp_, scales_.row_weight, x, y);
  // No scale can call the q_i of an empty row small.
  for (const Index i : scales_.isolated) {
    given.error = larger(given.error, std::abs(x[i] - lcp_.forced_value(i, x[i])));
  }
  const Sizes natural = in_natural_units(lcp_, scales_.unit, x, y);
  return {larger(given.residual(), natural.residual()),
          given.has_outgrown_data() || natural.has_outgrown_data(), natural.x};
}

double Verifier::residual(ConstSpan x) {
  multiply_add(lcp_.M, x, lcp_.q, y_);
  if (!all_finite(x) || !all_finite(y_)) return 1;
  const Measure plain = measure(x, y_);
  if (plain.size < trusted_size_) return residual_with_rounding(x, true);
  if (!plain.rounding_matters || plain.residual >= 1) return plain.residual;
  return larger(plain.residual, residual_with_rounding(x, false));
}

double Verifier::forgiving_residual(ConstSpan x) {
  multiply_add(lcp_.M, x, lcp_.q, y_);
  return all_finite(x) && all_finite(y_) ? residual_with_rounding(x, true) : 1;
}

double Verifier::residual_with_rounding(ConstSpan x, bool forgive) {
  const Span y = uncertain_y_.span();
  multiply_absolute(lcp_.M, x, y);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double noise = (forgive ? forgiven_rounding : likely_rounding) * y[i];
    const double low = y_[i] - noise, high = y_[i] + noise;
    const auto push = [&](double value) {
      return std::abs(
          clip(scales_.row_weight[i] * value, x[i] - lcp_.upper[i], x[i] - lcp_.lower[i]));
    };
    y[i] = forgive ? clip(0, low, high) : (push(high) > push(low) ? high : low);
  }
  return measure(x, y).residual;
}

void Verifier::hear_witness(ConstSpan x, ConstSpan tail, double tol) {
  multiply_add_exactly(lcp_.M, x, tail, lcp_.q, y_);
  if (!all_finite(y_)) return;
  const Measure witness = measure(x, y_);
  if (witness.residual <= tol) trusted_size_ = 2 * witness.size;
}

bool Verifier::is_certificate(ConstSpan v) { return proves_infeasible(lcp_, scales_.unit, v); }

}  // namespace monolcp
