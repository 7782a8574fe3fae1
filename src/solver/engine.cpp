#include "solver/engine.hpp"

#include <algorithm>

#include "barrier/barrier.hpp"
#include "model/precision.hpp"
#include "model/products.hpp"
#include "solver/diagnosis.hpp"
#include "solver/isolated.hpp"
#include "solver/policy.hpp"
#include "solver/side_problems.hpp"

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
  cause_ = {};
  has_settled_ = false;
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
  const auto conflict = std::ranges::max_element(isolated, {}, [&](Index i) {
    return std::isinf(lcp_.forced_value(i, 0)) ? std::abs(lcp_.q[i]) : 0;
  });
  if (conflict == isolated.end() || !std::isinf(lcp_.forced_value(*conflict, 0))) return false;
  Vector v(lcp_.size(), 0.0);
  v[*conflict] = lcp_.q[*conflict] < 0 ? 1 : -1;
  if (!judge_.is_certificate(v, options_.tol)) return false;
  try_origin();  // Every status comes with a point.
  return conclude(Status::infeasible, std::move(v));
}

void Engine::run_barrier(ConstSpan start) {
  guess_ = Vector();  // The method's memory is tight.
  result_.status =
      barrier::solve(lcp_, start, progress_, result_.safeguarded_steps, settings_.back_end);
  guess_.assign(progress_.best().begin(), progress_.best().end());
  strategy_.finish(guess_, {});
  if (progress_.is_solved() || result_.status != Status::stalled) return;
  diagnose();
  conclude(Status::not_monotone, cause_.negative_curvature);
}

void Engine::run_path_following() {
  result_.method = "path-following";
  for (const PathFollowing::Plan& plan : policy::paths) {
    strategy_.follow_path(plan);
    if (progress_.is_solved()) return;
    const bool is_first = &plan == &policy::paths.front(), is_last = &plan == &policy::paths.back();
    if (is_first) diagnose();
    // No further path can do much for a matrix that rounding has left indefinite.
    if (is_first && cause_.indefiniteness > 0 && settle_for_rounding()) return;
    if (!progress_.certificate().empty()) return weigh(progress_.certificate());

    // Near a solution, refinement and another path are better bets than a search for a certificate.
    const bool refines_first = is_first && progress_.best_residual() <= policy::worth_refining;
    if (refines_first) refine_best_point(lcp_, progress_, settings_);
    if (!progress_.is_solved() && (progress_.best_residual() > policy::first_finish || is_last)) {
      Vector certificate = find_infeasibility(lcp_, judge_, progress_, plan);
      if (!certificate.empty()) return weigh(std::move(certificate));
    }
    if (is_first && !refines_first) refine_best_point(lcp_, progress_, settings_);
    if (progress_.is_solved()) return;
  }
  if (!conclude(Status::not_monotone, cause_.negative_curvature)) settle_for_rounding();
}

/// A certificate stands unless the conflict may be an accident of rounding.
void Engine::weigh(Vector certificate) {
  cause_.is_nearly_singular = may_be_definite(lcp_.M, certificate, verifier_.unit(), runtime_);
  if (cause_.is_nearly_singular) return;
  const bool is_doubtful =
      !judge_.is_certificate(certificate, usual_rounding_growth * cause_.rounding);
  // The judge allows for points near the data. A best point further out may yet become a solution.
  if (is_doubtful || progress_.best_residual() <= 10 * options_.tol) settle_for_rounding();
  if (is_doubtful && progress_.best_residual() <= most_rounding_growth * cause_.rounding) return;
  conclude(Status::infeasible, std::move(certificate));
}

/// Looks for a point as good as the data, once in a solve. Returns whether there is one.
bool Engine::settle_for_rounding() {
  if (!std::exchange(has_settled_, true)) {
    const double noise = larger(cause_.indefiniteness, cause_.rounding);
    solve_regularised(lcp_, progress_, settings_, larger(10 * noise, policy::least_regularisation));
    guess_.assign(progress_.best().begin(), progress_.best().end());
    if (!progress_.is_solved()) strategy_.finish(guess_, {});
  }
  return progress_.is_solved() ||
         progress_.best_residual() <= usual_rounding_growth * cause_.rounding;
}

/// Only after a failure, as many matrices that are not monotone cause no trouble.
void Engine::diagnose() {
  cause_ = find_cause(lcp_.M, verifier_.unit(), judge_.data_rounding(), runtime_);
}

bool Engine::conclude(Status status, Vector certificate) {
  if (certificate.empty()) return false;
  result_.status = status;
  result_.certificate = std::move(certificate);
  return true;
}

}  // namespace monolcp
