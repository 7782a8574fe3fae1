#include "solver/engine.hpp"

#include <algorithm>

#include "barrier/barrier.hpp"
#include "model/products.hpp"
#include "solver/diagnosis.hpp"
#include "solver/isolated.hpp"
#include "solver/policy.hpp"

namespace monolcp {

Engine::Engine(Lcp lcp, Options options, Judge* judge, LinearSettings settings)
    : lcp_(std::move(lcp)),
      options_(std::move(options)),
      settings_(std::move(settings)),
      runtime_(options_),
      verifier_(lcp_),
      judge_(judge != nullptr ? *judge : verifier_),
      progress_(judge_, verifier_.unit(), options_, runtime_),
      strategy_(lcp_, verifier_, progress_, settings_) {}

void Engine::set_matrix(const Matrix& M) {
  const bool same_pattern = (!M.is_sparse() || M.order() == lcp_.M.order()) &&
                            std::ranges::equal(M.starts(), lcp_.M.starts()) &&
                            std::ranges::equal(M.indices(), lcp_.M.indices());
  lcp_.M = M;
  verifier_.measure_matrix();
  strategy_.matrix_changed(same_pattern);
}

Result& Engine::solve(ConstSpan start, Runtime::Clock::time_point began) {
  const bool is_barrier = options_.method == Method::barrier;
  if (is_barrier) barrier::require_applicable(lcp_, start);
  runtime_.restart_clock(began);
  verifier_.forget_witness();
  progress_.restart(options_.max_iterations.value_or(is_barrier ? policy::most_barrier_iterations
                                                                : policy::most_iterations));
  result_.certificate.clear();
  result_.safeguarded_steps = 0;
  result_.status = Status::stalled;
  try {
    run(start);
  } catch (const Stop& stop) {
    result_.status = stop.status;
  }

  // The verdict. Only the judge's word on this very x, with the caller's bounds, gives `solved`.
  result_.x.assign(progress_.best().begin(), progress_.best().end());
  const bool is_judged =
      progress_.is_solved() && progress_.is_best_latest() && verifier_.scales().isolated.empty();
  result_.residual = is_judged ? progress_.best_residual() : judge_.residual(result_.x);
  if (result_.residual <= options_.tol) {
    result_.status = Status::solved;
    result_.certificate.clear();
  }
  if (&judge_ == &verifier_) result_.y.assign(verifier_.y().begin(), verifier_.y().end());
  result_.iterations = progress_.iterations();
  result_.active_set_steps = strategy_.take_active_set_steps();
  result_.seconds = runtime_.seconds();
  return result_;
}

/// Leaves its best point in `progress_` and, if it learns why that is no solution, the status.
void Engine::run(ConstSpan start) {
  result_.method = options_.method == Method::automatic ? "active-set"
                   : options_.method == Method::barrier ? "barrier"
                                                        : "path-following";
  if (options_.method == Method::barrier) {
    if (!try_origin()) run_barrier(start);
  } else if (!find_isolated_conflict()) {
    const FixedIsolated fixed(lcp_, verifier_.scales().isolated);
    if (!try_origin() && !try_shortcuts(start)) run_path_following();
  }
  if (!progress_.is_solved() && result_.status == Status::stalled) look_into_monotonicity();
}

/// A relative residual never falls on the way to x = 0, so the point nearest 0 is tried first.
bool Engine::try_origin() {
  guess_.assign(lcp_.size(), 0.0);
  lcp_.project(guess_);
  bool is_zero = true, is_pushed = false;
  for (Index i = 0; i < lcp_.size(); ++i) {
    is_zero &= guess_[i] == 0;
    is_pushed |= lcp_.forced_value(i, 0) != 0;
  }
  if (!(is_zero && is_pushed)) return progress_.offer(guess_) == 0;
  progress_.keep(guess_, 1);  // q shows that it fails, with no need of a product with M.
  return false;
}

bool Engine::try_shortcuts(ConstSpan start) {
  if (options_.method != Method::automatic) return false;
  std::copy(start.begin(), start.end(), guess_.begin());
  lcp_.project(guess_);
  const bool is_last_answer = std::ranges::equal(start, result_.x);
  // Should a limit end the solve at once, the caller's guess is the best point so far.
  if (!start.empty() && !is_last_answer) progress_.offer(guess_);
  strategy_.try_shortcuts(guess_, is_last_answer ? result_.y : ConstSpan(), !start.empty());
  return progress_.is_solved();
}

bool Engine::find_isolated_conflict() {
  const auto& isolated = verifier_.scales().isolated;
  const auto conflict = std::ranges::find_if(
      isolated, [&](Index i) { return !std::isfinite(lcp_.forced_value(i, 0)); });
  if (conflict == isolated.end()) return false;
  Vector v(lcp_.size(), 0.0);
  v[*conflict] = lcp_.q[*conflict] < 0 ? 1 : -1;
  if (!judge_.is_certificate(v)) return false;
  try_origin();  // Every status comes with a point.
  return conclude(Status::infeasible, std::move(v));
}

void Engine::run_barrier(ConstSpan start) {
  guess_ = Vector();  // The method's memory is tight.
  result_.status =
      barrier::solve(lcp_, start, progress_, result_.safeguarded_steps, settings_.back_end);
  guess_.assign(progress_.best().begin(), progress_.best().end());
  strategy_.finish(guess_, {});
}

void Engine::run_path_following() {
  result_.method = "path-following";
  for (const PathFollowing::Plan& plan : policy::paths) {
    strategy_.follow_path(plan);
    if (progress_.is_solved() || conclude(Status::infeasible, progress_.certificate())) return;
    // So near a solution, another path is the better bet.
    if (progress_.best_residual() <= policy::first_finish && &plan != &policy::paths.back())
      continue;
    if (conclude(Status::infeasible, find_infeasibility(lcp_, judge_, progress_, plan))) return;
  }
}

/// Only after a failure, as many matrices that are not monotone cause no trouble.
void Engine::look_into_monotonicity() {
  conclude(Status::not_monotone, find_negative_curvature(lcp_.M, verifier_.unit(), runtime_));
}

bool Engine::conclude(Status status, Vector certificate) {
  if (certificate.empty()) return false;
  result_.status = status;
  result_.certificate = std::move(certificate);
  return true;
}

}  // namespace monolcp
