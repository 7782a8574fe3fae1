#include "active_set/active_set.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/products.hpp"
#include "model/relaxation.hpp"

namespace monolcp {
namespace {

/// An error below this share of the size of x is rounding.
constexpr double rounding = 16 * machine_epsilon;
constexpr int most_refinements = 20;
/// Refinement ends when a solve leaves more than this share of the error,
constexpr double slowest_refinement = 0.5;
/// or when the error is this small beside a breach, which it then cannot explain.
constexpr double clear_breach = 1e-3;
/// x has run off once it is this many times its first size or error.
constexpr double runaway = 1e8;
/// Rough steps end after this many, or this many in a row that leave the error as it was.
constexpr int most_rough_steps = 200;
constexpr int rough_patience = 12;
constexpr int rough_sweeps = 2;
/// An active set is good enough to start a finer level from once a step changes only this share.
constexpr double settled_share = 0.01;
/// δ falls from the first to the second by the factor; any faster and the swaps grow again.
constexpr double softest = 0.1;
constexpr double stiffest = 1e-12;
constexpr double stiffening = 0.33;
/// A witness is refined while its corrections shrink by the first factor, under the second
/// regularisation. So singular values below about 1e-12, in natural units, count as 0.
constexpr double witness_contraction = 0.2;
constexpr double witness_regularisation = 1e-13;
/// The share of the forces that it may leave unmet, as the rounding of a singular block does.
constexpr double most_unmet = 3e-5;

}  // namespace

ActiveSet::ActiveSet(const Lcp& lcp, Progress& progress)
    : lcp_(lcp),
      progress_(progress),
      side_(lcp.size()),
      x_(lcp.size()),
      y_(lcp.size()),
      dx_(lcp.size()),
      shift_(lcp.size()) {}

int ActiveSet::take_step_count() { return std::exchange(steps_, 0); }

bool ActiveSet::run(LinearSystem& system, ConstSpan x, ConstSpan y, const Plan& plan) {
  if (!all_finite(x)) return false;
  if (x.data() != x_.data()) std::copy(x.begin(), x.end(), x_.begin());
  multiply_add(lcp_.M, x_, lcp_.q, y_);
  guess_sides(y.empty() ? y_ : y);

  const Errors first = measure();
  const double first_size = larger(first.size, larger(first.equations, first.signs));
  bool is_going_well = true;
  Index swaps = 1, fewest_swaps = lcp_.size() + 1;
  for (int step = 0, setbacks = 0; step < plan.most_steps && setbacks < plan.patience; ++step) {
    progress_.runtime().check();
    if (!factor(system, plan.regularisation)) break;
    ++steps_;
    if (move_to_bounds()) multiply_add(lcp_.M, x_, lcp_.q, y_);
    const Errors errors = solve_free_unknowns(system);
    if (!(errors.size < infinity)) break;
    const double noise = rounding * errors.size;
    swaps = swap_sides(noise);
    if (swaps == 0 || errors.signs <= progress_.options().tol * errors.size) {
      snap(noise);
      progress_.offer(x_);
      if (swaps == 0) break;
      multiply_add(lcp_.M, x_, lcp_.q, y_);
    }
    setbacks = swaps < fewest_swaps ? 0 : setbacks + 1;
    fewest_swaps = std::min(swaps, fewest_swaps);
    is_going_well &= setbacks == 0;
    if (plan.sweeps > 0 && is_going_well) {
      lcp_.project(x_);
      multiply_add(lcp_.M, x_, lcp_.q, y_);
      relax(lcp_, progress_.unit(), plan.sweeps, x_, y_);
      guess_sides(y_);
    } else if (errors.size > runaway * first_size) {
      // The equations had no solution, and x ran off along a null vector. Later steps would keep
      // it.
      std::ranges::fill(x_, 0.0);
      multiply_add(lcp_.M, x_, lcp_.q, y_);
    }
  }
  lcp_.project(x_);
  return swaps == 0;
}

void ActiveSet::approach(LinearSystem& system, ConstSpan x, Goal goal) {
  std::copy(x.begin(), x.end(), x_.begin());
  double record = infinity;
  for (int step = 0, setbacks = 0; step < most_rough_steps && setbacks < rough_patience; ++step) {
    progress_.runtime().check();
    if (relax_needs_y(lcp_)) multiply_add(lcp_.M, x_, lcp_.q, y_);
    relax(lcp_, progress_.unit(), rough_sweeps, x_, y_);
    hold_where_pressed();
    const Errors errors = measure();
    if (goal != Goal::active_set && errors.equations <= progress_.options().tol * errors.size) {
      progress_.offer(x_);
      if (goal == Goal::solution && progress_.is_solved()) return;
    }
    if (errors.equations <= rounding * errors.size || !factor(system, 1e-16)) return;
    if (goal == Goal::active_set && step > 0 && shift_changes_ <= settled_share * lcp_.size())
      return;
    ++steps_;
    dx_ = y_;
    system.solve_roughly(dx_);
    if (!all_finite(dx_)) return;
    add_scaled(x_, -1, dx_);
    lcp_.project(x_);
    setbacks = errors.equations < 0.7 * record ? 0 : setbacks + 1;
    record = setbacks == 0 ? errors.equations : record;
  }
}

MONOLCP_VECTORISED void ActiveSet::hold_where_pressed() {
  const ConstSpan lower = lcp_.lower, upper = lcp_.upper, x = x_, y = y_;
  const Span side = side_;
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double at_lower = x[i] == lower[i] ? 1 : 0, at_upper = x[i] == upper[i] ? -1 : 0;
    side[i] = y[i] >= 0 ? at_lower : at_upper;
  }
}

bool ActiveSet::stiffen_gradually(LinearSystem& system) {
  const auto origin = [&](Index i) { return clip(0, lcp_.lower[i], lcp_.upper[i]); };
  for (Index i = 0; i < lcp_.size(); ++i) x_[i] = origin(i);
  multiply_add(lcp_.M, x_, lcp_.q, y_);
  guess_sides(y_);
  Index swaps = 1;
  for (double delta = softest; swaps > 0 && delta > stiffest; delta *= stiffening) {
    progress_.runtime().check();
    if (!factor(system, delta)) return false;
    ++steps_;
    for (Index i = 0; i < lcp_.size(); ++i) x_[i] = origin(i);
    move_to_bounds();
    multiply_add(lcp_.M, x_, lcp_.q, dx_);
    system.solve_roughly(dx_);
    add_scaled(x_, -1, dx_);
    multiply_add(lcp_.M, x_, lcp_.q, y_);
    swaps = swap_sides(rounding * size_in_units(x_, progress_.unit()));
  }
  lcp_.project(x_);
  return swaps == 0;
}

/// Holds an unknown where a projected step x − unit²·y would put it on a bound.
MONOLCP_VECTORISED void ActiveSet::guess_sides(ConstSpan y) {
  const ConstSpan unit = progress_.unit(), lower = lcp_.lower, upper = lcp_.upper, x = x_;
  const Span side = side_;
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double push = unit[i] * unit[i] * y[i], at_upper = push <= x[i] - upper[i] ? -1 : 0;
    side[i] = push >= x[i] - lower[i] ? 1 : at_upper;
  }
}

bool ActiveSet::factor(LinearSystem& system, double regularisation) {
  shift_changes_ = update_shift(regularisation);
  return (shift_changes_ == 0 && is_factored(system)) || system.factor(lcp_.M, shift_);
}

MONOLCP_VECTORISED Index ActiveSet::update_shift(double regularisation) {
  const ConstSpan unit = progress_.unit(), side = side_;
  const Span shift = shift_;
  double changes = 0;
#pragma omp simd reduction(+ : changes)
  for (std::size_t i = 0; i < shift.size(); ++i) {
    const double if_free = regularisation / (unit[i] * unit[i]);
    const double wanted = side[i] == 0 ? if_free : infinity;
    changes += wanted == shift[i] ? 0.0 : 1.0;
    shift[i] = wanted;
  }
  return static_cast<Index>(changes);
}

MONOLCP_VECTORISED bool ActiveSet::move_to_bounds() {
  const ConstSpan lower = lcp_.lower, upper = lcp_.upper, side = side_;
  const Span x = x_;
  double moves = 0;
#pragma omp simd reduction(+ : moves)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double low = lower[i], high = upper[i], now = x[i];
    const double bound = side[i] > 0 ? low : high, wanted = side[i] == 0 ? now : bound;
    moves += wanted == now ? 0.0 : 1.0;
    x[i] = wanted;
  }
  return moves > 0;
}

ActiveSet::Errors ActiveSet::solve_free_unknowns(LinearSystem& system) {
  Errors errors = measure();
  for (int k = 0; k < most_refinements && errors.equations > rounding * errors.size; ++k) {
    dx_ = y_;
    system.solve_roughly(dx_);
    add_scaled(x_, -1, dx_);
    multiply_add(lcp_.M, x_, lcp_.q, y_);
    if (!all_finite(y_)) return {infinity, infinity, infinity};
    const double before = std::exchange(errors, measure()).equations;
    if (errors.equations > slowest_refinement * before) break;
    if (errors.equations < clear_breach * errors.signs) break;
  }
  return errors;
}

MONOLCP_VECTORISED ActiveSet::Errors ActiveSet::measure() const {
  const ConstSpan unit = progress_.unit(), lower = lcp_.lower, upper = lcp_.upper;
  const ConstSpan x = x_, y = y_, side = side_;
  double equations = 0, signs = 0, size = 0;
#pragma omp simd reduction(max : equations, signs, size)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double force = unit[i] * y[i], per_unit = 1 / unit[i], error = std::abs(force);
    const double outside = larger(lower[i] - x[i], x[i] - upper[i]) * per_unit;
    const double pull = smaller(-side[i] * force, (upper[i] - lower[i]) * per_unit);
    equations = larger(equations, side[i] == 0 ? error : 0);
    signs = larger(signs, larger(outside, pull));
    size = larger(size, std::abs(x[i]) * per_unit);
  }
  return {equations, signs, size};
}

MONOLCP_VECTORISED Index ActiveSet::swap_sides(double threshold) {
  const ConstSpan unit = progress_.unit(), lower = lcp_.lower, upper = lcp_.upper, x = x_, y = y_;
  const Span side = side_;
  double swaps = 0;
#pragma omp simd reduction(+ : swaps)
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double margin = threshold * unit[i], before = side[i];
    const double breach =
        (x[i] < lower[i] - margin ? 1.0 : 0.0) - (x[i] > upper[i] + margin ? 1.0 : 0.0);
    const double pull = -before * unit[i] * y[i], if_movable = pull > threshold ? 0 : before;
    const double after = breach + (lower[i] < upper[i] ? if_movable : before);
    swaps += after == before ? 0.0 : 1.0;
    side[i] = after;
  }
  return static_cast<Index>(swaps);
}

/// Puts x within its bounds, and on one wherever only rounding keeps it off.
MONOLCP_VECTORISED void ActiveSet::snap(double threshold) {
  const ConstSpan unit = progress_.unit(), lower = lcp_.lower, upper = lcp_.upper;
  const Span x = x_;
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double margin = threshold * unit[i], low = lower[i], high = upper[i], now = x[i];
    const double below_upper = now >= high - margin ? high : now;
    x[i] = now <= low + margin ? low : below_upper;
  }
}

bool ActiveSet::find_witness(LinearSystem& system, Vector& x, Vector& drift) {
  if (!factor(system, witness_regularisation)) return false;
  move_to_bounds();
  x = x_;
  Vector tail(x.size(), 0.0);
  for (Index i = 0; i < lcp_.size(); ++i) x[i] = side_[i] == 0 ? 0 : x[i];
  int steps = 1;
  for (double last = infinity;; ++steps) {
    multiply_add_exactly(lcp_.M, x, tail, lcp_.q, dx_);
    system.solve_roughly(dx_);
    for (Index i = 0; i < lcp_.size(); ++i) tail[i] = add_exactly(x[i], tail[i] - dx_[i]);
    if (!all_finite(x)) return false;
    const double correction = size_in_units(dx_, progress_.unit());
    if (correction > witness_contraction * std::exchange(last, correction)) break;
    if (correction <= 0.01 * machine_epsilon * size_in_units(x, progress_.unit())) break;
  }
  const double unmet = witness_regularisation * size_in_units(dx_, progress_.unit());
  if (unmet > most_unmet * lcp_.push(progress_.unit())) return false;
  // Along a null vector each step is the same as the last. Twice their sum is on the safe side.
  drift.assign(x.size(), 0.0);
  add_scaled(drift, 2 * steps, dx_);
  return true;
}

}  // namespace monolcp
