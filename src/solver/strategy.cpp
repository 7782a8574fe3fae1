#include "solver/strategy.hpp"

#include <cmath>
#include <utility>

#include "linear/structure.hpp"
#include "model/products.hpp"
#include "model/relaxation.hpp"
#include "solver/policy.hpp"

namespace monolcp {

using namespace policy;

Strategy::Strategy(const Lcp& lcp, Verifier& verifier, Progress& progress,
                   const LinearSettings& settings)
    : lcp_(lcp), verifier_(verifier), progress_(progress), settings_(settings) {}

LinearSystem& Strategy::system() {
  if (!system_) system_.emplace(lcp_.M, progress_.runtime(), settings_);
  return *system_;
}

void Strategy::prepare() {
  system();
  active_set_.emplace(lcp_, progress_);
  if (lcp_.size() <= rather_pivot) pivoting_.emplace(lcp_);
  y_.resize(lcp_.size());
}

void Strategy::matrix_changed(bool same_pattern) {
  multilevel_.reset();
  if (system_ && !(same_pattern && system_->accept_new_values(lcp_.M))) system_.reset();
}

void Strategy::try_shortcuts(Span x, ConstSpan last_y, bool is_guess) {
  const Index n = lcp_.size();
  const bool is_nearly_diagonal =
      n > smallest_swept && std::ssize(lcp_.M.values()) <= nearly_diagonal * n;
  const bool pivots_first = !is_guess &&
                            n <= (lcp_.M.is_sparse() ? always_pivot_sparse : always_pivot) &&
                            !is_nearly_diagonal;
  if (pivots_first && try_pivoting()) return;

  ActiveSet::Plan plan = first_try;
  if (!lcp_.M.is_sparse()) plan.patience = dense_patience;
  if (verifier_.scales().has_strong_diagonal) {
    plan.sweeps = sweeps_per_step;
    // The last answer's active set has been factored, which makes one step the cheapest try of all.
    if (!system_ || !active_set_ || !active_set_->is_factored(*system_)) last_y = {};
    if (last_y.empty()) {
      const bool sweeps_may_do = is_guess || !Multilevel::outruns_sweeps(lcp_, progress_.unit());
      if ((sweeps_may_do && try_sweeps(x)) || try_multilevel(x, is_guess)) return;
    }
  }
  run_active_set(x, last_y, plan);
  if (progress_.is_solved() || (!pivots_first && n <= rather_pivot && try_pivoting())) return;
  if (!lcp_.M.is_sparse() && n > rather_pivot && verifier_.scales().has_strong_diagonal &&
      active_set_->stiffen_gradually(system())) {
    run_active_set(active_set_->x(), {}, finishes.front());
  }
}

bool Strategy::try_pivoting() {
  progress_.runtime().check();
  if (!pivoting_) pivoting_.emplace(lcp_);
  const bool has_ended = pivoting_->run(progress_.unit());
  other_steps_ += pivoting_->pivots();
  if (progress_.offer(pivoting_->x()) > exact / 10 && has_ended) {
    y_.resize(lcp_.size());
    multiply_add(lcp_.M, pivoting_->x(), lcp_.q, y_);
    pivoting_->refine(progress_.unit(), y_);
    progress_.offer(pivoting_->x());
  }
  progress_.mention("pivoting");
  return progress_.is_solved();
}

bool Strategy::try_sweeps(Span x) {
  const ConstSpan unit = progress_.unit();
  y_.resize(lcp_.size());
  multiply_add(lcp_.M, x, lcp_.q, y_);
  double budget = lcp_.M.is_sparse() ? sparse_sweep_budget : dense_sweep_budget;
  for (double before = relax(lcp_, unit, 2, x, y_); before > 0; budget -= sweeps_per_round) {
    progress_.runtime().check();
    const double change = relax(lcp_, unit, sweeps_per_round, x, y_);
    const double wanted = exact / 100 * size_in_units(x, unit);
    if (change <= wanted) break;
    const double rounds_needed = std::log(wanted / change) / std::log(change / before);
    if (!(change < before && rounds_needed * sweeps_per_round <= budget)) return false;
    before = change;
  }
  const double residual = progress_.offer(x);
  progress_.mention("sweeps");
  return residual <= exact && progress_.is_solved();
}

bool Strategy::try_multilevel(Span x, bool is_guess) {
  // From a guess, factors are the faster way if they are already paid for, or those of a band.
  if (!lcp_.M.is_sparse() || (is_guess && (system_ || is_banded(lcp_.M)))) return false;
  if (!multilevel_ && !Multilevel::suits(lcp_, progress_.unit(), progress_.runtime())) return false;
  if (!multilevel_) multilevel_.emplace(lcp_, progress_);
  if (is_guess) multilevel_->iterate(x);
  if (!progress_.is_solved()) {
    multilevel_->guess_from_coarse_levels(x);
    multilevel_->iterate(x);
  }
  other_steps_ += multilevel_->take_step_count();
  progress_.mention("multilevel");
  // Factors come next, and unless they are those of a band they need the room.
  if (!progress_.is_solved() && !is_banded(lcp_.M)) multilevel_.reset();
  return progress_.is_solved();
}

int Strategy::take_active_set_steps() {
  return std::exchange(other_steps_, 0) + (active_set_ ? active_set_->take_step_count() : 0);
}

void Strategy::follow_path(const PathFollowing::Plan& plan) {
  PathFollowing path(lcp_, system(), progress_, plan);
  for (double target = first_finish; path.run(target); target *= between_finishes) {
    if (run_active_set(path.x(), path.y(), early_finish)) return;
    // Exactness is a promise for LCPs alone.
    if (progress_.is_solved() && !progress_.is_judged_by(verifier_)) return;
  }
  if (progress_.certificate().empty()) finish(path.x(), path.y());
}

bool Strategy::finish(ConstSpan x, ConstSpan y) {
  for (const ActiveSet::Plan& plan : finishes) {
    if (run_active_set(x, y, plan)) return true;
  }
  return false;
}

bool Strategy::run_active_set(ConstSpan x, ConstSpan y, const ActiveSet::Plan& plan) {
  if (!active_set_) active_set_.emplace(lcp_, progress_);
  const double tol = progress_.options().tol, before = progress_.best_residual();
  const bool has_settled = active_set_->run(system(), x, y, plan);
  // Rounding in Mx + q may be all that is left. That is forgiven if a true solution is this large.
  if (has_settled && !progress_.is_solved() && progress_.is_judged_by(verifier_) &&
      verifier_.forgiving_residual(active_set_->x()) <= tol) {
    Vector settled(active_set_->x().begin(), active_set_->x().end());
    if (Vector witness, drift; active_set_->find_witness(system(), witness, drift)) {
      verifier_.hear_witness(witness, drift);
      lcp_.project(witness);
      if (progress_.offer(witness) > tol) progress_.offer(settled);
    }
  }
  progress_.mention("block-steps");
  const double after = progress_.best_residual();
  return progress_.is_solved() && (after <= exact || (has_settled && after < before));
}

}  // namespace monolcp
