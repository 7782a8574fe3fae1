#include "active_set/active_set.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/products.hpp"

namespace monolcp {
namespace {

/// An error below this share of the size of x is rounding.
constexpr double rounding = 16 * machine_epsilon;
constexpr int most_refinements = 20;
/// Refinement ends when a solve leaves more than this share of the error,
constexpr double slowest_refinement = 0.5;
/// or when the error is this small beside a breach, which it then cannot explain.
constexpr double clear_breach = 1e-3;
/// A witness's corrections must each shrink by the first factor, under the second regularisation.
/// So the free block has no singular value below about 1e-12, in natural units.
constexpr double witness_contraction = 0.1;
constexpr double witness_regularisation = 1e-13;

}  // namespace

ActiveSet::ActiveSet(const Lcp& lcp, Progress& progress)
    : lcp_(lcp),
      progress_(progress),
      state_(lcp.size()),
      x_(lcp.size()),
      y_(lcp.size()),
      dx_(lcp.size()),
      shift_(lcp.size()) {}

int ActiveSet::take_step_count() { return std::exchange(steps_, 0); }

bool ActiveSet::run(LinearSystem& system, ConstSpan x, ConstSpan y, const Plan& plan) {
  std::copy(x.begin(), x.end(), x_.begin());
  multiply_add(lcp_.M, x_, lcp_.q, y_);
  guess_states(y.empty() ? y_ : y);

  Index swaps = 1, fewest_swaps = lcp_.size() + 1;
  for (int step = 0, setbacks = 0; step < plan.most_steps && setbacks < plan.patience; ++step) {
    progress_.runtime().check();
    if (!factor(system, plan.regularisation)) break;
    ++steps_;
    hold_at_bounds();
    const Errors errors = solve_free_unknowns(system);
    if (!(errors.size < infinity)) break;
    const double noise = rounding * errors.size;
    swaps = swap_states(noise);
    if (swaps == 0 || errors.signs <= progress_.options().tol * errors.size) {
      snap(noise);
      progress_.offer(x_);
      if (swaps == 0) break;
      multiply_add(lcp_.M, x_, lcp_.q, y_);
    }
    setbacks = swaps < fewest_swaps ? 0 : setbacks + 1;
    fewest_swaps = std::min(swaps, fewest_swaps);
  }
  lcp_.project(x_);
  return swaps == 0;
}

/// Holds an unknown where a projected step x − unit²·y would put it on a bound.
void ActiveSet::guess_states(ConstSpan y) {
  const ConstSpan unit = progress_.unit();
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double push = unit[i] * unit[i] * y[i];
    state_[i] = push >= x_[i] - lcp_.lower[i]   ? State::at_lower
                : push <= x_[i] - lcp_.upper[i] ? State::at_upper
                                                : State::free;
  }
}

bool ActiveSet::factor(LinearSystem& system, double regularisation) {
  const ConstSpan unit = progress_.unit();
  bool is_current = system.holds_factors_for(shift_);
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double shift = state_[i] == State::free ? regularisation / (unit[i] * unit[i]) : infinity;
    is_current &= shift == shift_[i];
    shift_[i] = shift;
  }
  return is_current || system.factor(lcp_.M, shift_);
}

void ActiveSet::hold_at_bounds() {
  bool has_moved = false;
  for (Index i = 0; i < lcp_.size(); ++i) {
    if (state_[i] == State::free) continue;
    const double bound = state_[i] == State::at_lower ? lcp_.lower[i] : lcp_.upper[i];
    has_moved |= x_[i] != bound;
    x_[i] = bound;
  }
  if (has_moved) multiply_add(lcp_.M, x_, lcp_.q, y_);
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

ActiveSet::Errors ActiveSet::measure() const {
  const ConstSpan unit = progress_.unit();
  Errors errors{0, 0, 0};
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double y = unit[i] * y_[i], per_unit = 1 / unit[i];
    const double outside = larger(lcp_.lower[i] - x_[i], x_[i] - lcp_.upper[i]) * per_unit;
    const double pull = lcp_.lower[i] == lcp_.upper[i] ? 0 : state_[i] == State::at_lower ? -y : y;
    errors.equations = larger(errors.equations, state_[i] == State::free ? std::abs(y) : 0);
    errors.signs = larger(errors.signs, state_[i] == State::free ? outside : pull);
    errors.size = larger(errors.size, std::abs(x_[i]) * per_unit);
  }
  return errors;
}

Index ActiveSet::swap_states(double threshold) {
  const ConstSpan unit = progress_.unit();
  Index swaps = 0;
  for (Index i = 0; i < lcp_.size(); ++i) {
    const State before = state_[i];
    if (before == State::free) {
      if (x_[i] < lcp_.lower[i] - threshold * unit[i]) state_[i] = State::at_lower;
      if (x_[i] > lcp_.upper[i] + threshold * unit[i]) state_[i] = State::at_upper;
    } else if (lcp_.lower[i] < lcp_.upper[i]) {
      const double pull = unit[i] * (before == State::at_lower ? -y_[i] : y_[i]);
      if (pull > threshold) state_[i] = State::free;
    }
    swaps += state_[i] != before ? 1 : 0;
  }
  return swaps;
}

/// Puts x within its bounds, and on one wherever only rounding keeps it off.
void ActiveSet::snap(double threshold) {
  const ConstSpan unit = progress_.unit();
  for (Index i = 0; i < lcp_.size(); ++i) {
    if (x_[i] <= lcp_.lower[i] + threshold * unit[i]) {
      x_[i] = lcp_.lower[i];
    } else if (x_[i] >= lcp_.upper[i] - threshold * unit[i]) {
      x_[i] = lcp_.upper[i];
    }
  }
}

bool ActiveSet::find_witness(LinearSystem& system, Vector& x, Vector& tail) {
  if (!factor(system, witness_regularisation)) return false;
  hold_at_bounds();
  x = x_;
  tail.assign(x.size(), 0.0);
  for (Index i = 0; i < lcp_.size(); ++i) x[i] = state_[i] == State::free ? 0 : x[i];
  for (double last = infinity;;) {
    multiply_add_exactly(lcp_.M, x, tail, lcp_.q, dx_);
    system.solve_roughly(dx_);
    for (Index i = 0; i < lcp_.size(); ++i) tail[i] = add_exactly(x[i], tail[i] - dx_[i]);
    const double correction = size_in_units(dx_, progress_.unit());
    if (!all_finite(x) || correction > witness_contraction * last) return false;
    if (correction <= 0.01 * machine_epsilon * size_in_units(x, progress_.unit())) break;
    last = correction;
  }
  lcp_.project(x);
  return true;
}

}  // namespace monolcp
