#include "verify/verifier.hpp"

#include <algorithm>
#include <cmath>

#include "problem/factored/factors.hpp"
#include "support/parts.hpp"
#include "support/precision.hpp"
#include "verify/certificate.hpp"

namespace monolcp {
namespace {

/// Rounding is looked at once x is this many times larger than the data.
constexpr double harmless_growth = 1e3;

/// A residual from estimated scales needs no second look if it is this small.
constexpr double surely_small = 1e-13;

/// y_i is uncertain by this share of (|M||x|)_i: a likely bound to condemn by, a wider to forgive
/// by.
constexpr double likely_rounding = 2 * machine_epsilon;
constexpr double forgiven_rounding = 8 * machine_epsilon;
/// Where the solutions are many, one may have terms this many times those of the least.
constexpr double trusted_growth = 10;

/// The q_i of an empty row is set against these shares of the forces that push, and of all of q.
constexpr double empty_row_push_share = 0.03;
constexpr double empty_row_data_share = 1e-7;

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

Sizes in_callers_units(const Lcp& lcp, ConstSpan x, ConstSpan y, double most_q) {
  const ConstSpan row_weight = lcp.M.scales().row_weight, q = lcp.q;
  const ConstSpan lower = lcp.domain.lower(), upper = lcp.domain.upper();
  const auto [largest_error, largest_x, largest_q, largest_bound, furthest_out] =
      reduce_parts<0>(x.size(), [=](std::size_t begin, std::size_t end) {
        double error = 0, x_size = 0, q_size = 0, bound_size = 0, outside = 0;
#pragma omp simd reduction(max : error, x_size, q_size, bound_size, outside)
        for (std::size_t i = begin; i < end; ++i) {
          const double low = lower[i], high = upper[i];
          error = larger(error, std::abs(natural_residual(low, high, x[i], row_weight[i] * y[i])));
          x_size = larger(x_size, std::abs(x[i]));
          q_size = larger(q_size, std::abs(row_weight[i] * q[i]));
          bound_size = larger(bound_size, std::abs(clip(0, low, high)));
          outside = larger(outside, larger(low - x[i], x[i] - high));
        }
        return std::array{error, x_size, q_size, bound_size, outside};
      });
  return {furthest_out > 0 ? infinity : largest_error, largest_x,
          smaller(largest_q, most_q) + largest_bound};
}

Sizes in_natural_units(const Lcp& lcp, ConstSpan x, ConstSpan y) {
  const ConstSpan unit = lcp.unit(), force_weight = lcp.M.scales().force_weight(), given_q = lcp.q;
  const ConstSpan lower = lcp.domain.lower(), upper = lcp.domain.upper();
  const auto largest = reduce_parts<0>(x.size(), [=](std::size_t begin, std::size_t end) {
    double error = 0, x_size = 0, data_size = 0;
#pragma omp simd reduction(max : error, x_size, data_size)
    for (std::size_t i = begin; i < end; ++i) {
      const double low = lower[i], high = upper[i];
      const double d = force_weight[i], per_unit = 1 / unit[i];
      const double scaled_y = d * y[i],
                   natural = natural_residual(low, high, x[i], scaled_y, per_unit);
      // A q_i that only presses x_i against its bound says nothing of the size of x.
      const double size = std::abs(x[i]) * per_unit, origin = clip(0, low, high);
      const double q = d * given_q[i],
                   push = std::abs(natural_residual(low, high, origin, q, per_unit));
      const double held = larger(size, push), moving = std::abs(q) + std::abs(origin) * per_unit;
      error = larger(error, std::abs(natural));
      x_size = larger(x_size, size);
      data_size = larger(data_size, natural == scaled_y ? moving : held);
    }
    return std::array{error, x_size, data_size};
  });
  return {largest[0], largest[1], largest[2]};
}

/// The size of the data, in the units where x_i counts as x_i/unit(i) and y_i as weight[i]·y_i.
struct DataSizes {
  double all = 0;
  double pushing = 0;  ///< Without any q_i that only presses x_i against its bound.

  /// The most that a point's own measure of the data can be, unless it is far out.
  double reach() const { return smaller(all, harmless_growth * pushing); }
};

template <class Unit>
DataSizes measure_data(const Lcp& lcp, const Scales& scales, ConstSpan weight, const Unit& unit) {
  DataSizes forces;
  double offset = 0;
  for (Index i = 0; i < lcp.size(); ++i) {
    if (scales.force_weight()[i] == 0) continue;
    const double origin = lcp.domain[i].origin(), q = weight[i] * lcp.q[i];
    const double push = lcp.domain[i].residual(origin, q, 1 / unit(i));
    forces = {larger(forces.all, std::abs(q)), larger(forces.pushing, std::abs(push))};
    offset = larger(offset, std::abs(origin) / unit(i));
  }
  return {forces.all + offset, forces.pushing + offset};
}

DataSizes measure_natural_data(const Lcp& lcp, const Scales& scales) {
  return measure_data(lcp, scales, scales.unit, [&](Index i) { return scales.unit[i]; });
}

DataSizes measure_given_data(const Lcp& lcp, const Scales& scales) {
  return measure_data(lcp, scales, scales.row_weight, [](Index) { return 1.0; });
}

/// Rounding a singular Gram matrix to a few digits can give it a solution so large that the same
/// rounding could move it by its own size. A diffusion, whose couplings are all negative, has large
/// solutions by nature.
bool is_accident_of_rounding(const Lcp& lcp, ConstSpan x) {
  bool has_positive_coupling = false;
  lcp.M.entries().for_each(
      [&](Index i, Index j, double value) { has_positive_coupling |= i != j && value > 0; });
  // The few values of a stencil are as likely to be exact, however often they stand.
  Vector values(lcp.M.entries().values().begin(), lcp.M.entries().values().end());
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const double error = values.size() > 5 ? usual_rounding_growth * evident_rounding(values) : 0;
  return has_positive_coupling &&
         error * size_in_units(x, lcp.unit()) > measure_natural_data(lcp, lcp.M.scales()).all;
}

}  // namespace

Verifier::Verifier(const Lcp& lcp) : lcp_(lcp), scales_(lcp.M.scales()) {}

bool Verifier::evaluate(ConstSpan x) {
  for (Buffer* each : {&y_, &uncertain_y_}) each->resize(x.size());
  most_q_ = infinity;
  lcp_.M.apply_as_given(x, lcp_.q, y_.span());
  const Factors* factors = lcp_.M.factors();
  assign(v_, factors != nullptr ? factors->last_velocity() : ConstSpan());
  return all_finite(x) && all_finite(y()) && lcp_.domain.is_in_cones(x);
}

struct Verifier::Measure {
  double residual;
  bool rounding_matters;
};

/// An empty row has no units of its own, and no x can change it. So the rest of the data judge it.
double Verifier::empty_row_scale() const {
  Vector origin(lcp_.size(), 0.0), terms(lcp_.size());
  lcp_.domain.set_to_origin(origin);
  lcp_.M.measure_terms(origin, terms);
  double push = max_abs(terms);
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double place = lcp_.domain[i].rest_under(lcp_.q[i], origin[i]);
    const bool is_conflict = std::isinf(place) && scales_.force_weight()[i] == 0;
    if (place != origin[i] && !is_conflict) push = larger(push, std::abs(lcp_.q[i]));
  }
  return larger(empty_row_push_share * push, empty_row_data_share * max_abs(lcp_.q));
}

Verifier::Measure Verifier::measure(ConstSpan x, Span y) const {
  double misplaced = 0, conflict = 0;
  for (const Index i : scales_.isolated) {
    const double place = lcp_.domain[i].rest_under(lcp_.q[i], x[i]);
    if (std::isinf(place)) conflict = larger(conflict, std::abs(y[i]));
    if (!std::isinf(place)) misplaced = larger(misplaced, std::abs(x[i] - place));
    y[i] = 0;
  }
  const auto with_cones = [&](ConstSpan weight, int power) -> ConstSpan {
    if (lcp_.domain.is_box()) return y;
    assign(forces_, y);
    lcp_.domain.set_residual_forces(x, forces_, weight, power);
    return forces_;
  };
  Sizes given = in_callers_units(lcp_, x, with_cones(scales_.row_weight, 1), most_q_);
  given.error = larger(given.error, misplaced);
  const Sizes natural = in_natural_units(lcp_, x, with_cones(scales_.unit, 2));
  for (const Index i : scales_.isolated) y[i] = lcp_.q[i];
  const double of_empty_rows = conflict > 0 ? smaller(conflict / empty_row_scale(), 1) : 0;
  return {larger(larger(given.residual(), natural.residual()), of_empty_rows),
          given.has_outgrown_data() || natural.has_outgrown_data()};
}

double Verifier::residual(ConstSpan x) {
  if (!evaluate(x)) return 1;
  if (!trusted_terms_.empty()) return residual_with_rounding(x, false);
  Measure plain = measure(x, y_.span());
  if (plain.residual > surely_small && plain.residual < 1 && limit_size_of_q())
    plain = measure(x, y_.span());
  if (!plain.rounding_matters || plain.residual >= 1) return plain.residual;
  return larger(plain.residual, residual_with_rounding(x, false));
}

/// Factors show only the diagonal of M. That makes the errors look larger than the whole rows
/// would, but q too. So q counts for no more than it does in one row that is multiplied out.
bool Verifier::limit_size_of_q() {
  if (lcp_.M.factors() == nullptr || lcp_.M.has_entries()) return false;
  const auto size = [&](Index i) { return std::abs(lcp_.q[i]) * scales_.force_weight()[i]; };
  Index chosen = 0;
  for (Index i = 1; i < lcp_.size(); ++i) chosen = size(i) > size(chosen) ? i : chosen;
  if (size(chosen) == 0) return false;
  Contact rows{chosen, 1};  // Those of a contact share one weight.
  for (const Contact& contact : lcp_.domain.contacts()) {
    if (contact.first <= chosen && chosen < contact.first + contact.dimension) rows = contact;
  }
  for (Index i = rows.first; i < rows.first + rows.dimension; ++i) {
    selector_.assign(lcp_.size(), 0);
    selector_[i] = std::sqrt(scales_.row_weight[i] / scales_.row_weight[chosen]);
    lcp_.M.apply(selector_, uncertain_y_.span());
    most_q_ = smaller(most_q_, std::abs(lcp_.q[chosen]) / max_abs(uncertain_y_.span()));
  }
  return true;
}

double Verifier::forgiving_residual(ConstSpan x) {
  return evaluate(x) ? residual_with_rounding(x, true) : 1;
}

double Verifier::residual_with_rounding(ConstSpan x, bool forgive_all) {
  const Span y = uncertain_y_.span();
  lcp_.M.measure_terms(x, y);
  in_parts(x.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const bool forgive = forgive_all || (!trusted_terms_.empty() && y[i] <= trusted_terms_[i]);
      const double noise = (forgive ? forgiven_rounding : likely_rounding) * y[i];
      const double low = y_[i] - noise, high = y_[i] + noise;
      const auto push = [&](double value) {
        return std::abs(lcp_.domain[i].residual(x[i], scales_.row_weight[i] * value));
      };
      y[i] = forgive ? clip(0, low, high) : (push(high) > push(low) ? high : low);
    }
  });
  return measure(x, y).residual;
}

void Verifier::trust_terms_of(ConstSpan least, ConstSpan drift) {
  if (lcp_.M.factors() == nullptr && is_accident_of_rounding(lcp_, least)) return;
  const Span drift_terms = uncertain_y_.span();
  trusted_terms_.resize(least.size());
  lcp_.M.measure_terms(least, trusted_terms_);
  lcp_.M.measure_terms(drift, drift_terms);
  for (std::size_t i = 0; i < least.size(); ++i) {
    trusted_terms_[i] = trusted_growth * (trusted_terms_[i] - drift_terms[i]);
  }
}

bool Verifier::is_certificate(ConstSpan v, double tol) {
  const DataSizes given = measure_given_data(lcp_, scales_);
  const DataSizes natural = measure_natural_data(lcp_, scales_);
  const double empty_row = scales_.isolated.empty() ? 0 : empty_row_scale();
  // How far y_i may have the wrong sign at a residual of 1.
  double excused = 0;
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double weight = scales_.row_weight[i], d = scales_.force_weight()[i];
    excused +=
        std::abs(v[i]) * (d > 0 ? smaller(given.all / weight, natural.reach() / d) : empty_row);
  }
  return proves_infeasible(lcp_, v, tol * excused);
}

double Verifier::data_rounding() const {
  const Factors* factors = lcp_.M.factors();
  return evident_rounding((factors != nullptr ? factors->jacobian() : lcp_.M.entries()).values(),
                          lcp_.q);
}

}  // namespace monolcp
