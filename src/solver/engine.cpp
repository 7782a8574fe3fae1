#include "solver/engine.hpp"

#include <algorithm>

#include "barrier/barrier.hpp"
#include "model/products.hpp"
#include "solver/diagnosis.hpp"
#include "solver/isolated.hpp"

namespace monolcp {
namespace {

constexpr int default_iterations = 1000;
constexpr int default_barrier_iterations = 10000;

/// The first nearly always settles a problem. The others start further out and keep closer to the
/// path.
constexpr std::array plans{
    PathFollowing::Plan{},
    PathFollowing::Plan{
        .start_factor = 1e2, .boundary_share = 0.9, .least_centring = 0.1, .pivots = true},
    PathFollowing::Plan{
        .start_factor = 1e5, .boundary_share = 0.8, .least_centring = 0.3, .pivots = true}};

}  // namespace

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
  progress_.restart(options_.max_iterations.value_or(is_barrier ? default_barrier_iterations
                                                                : default_iterations));
  result_.certificate.clear();
  result_.safeguarded_steps = 0;
  try {
    result_.status = run(start);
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

/// Returns why there is no solution, which matters only if `progress_` has none.
Status Engine::run(ConstSpan start) {
  result_.method = options_.method == Method::automatic ? "active-set"
                   : options_.method == Method::barrier ? "barrier"
                                                        : "path-following";
  // A relative residual never falls on the way to x = 0, so that answer is tried first.
  guess_.assign(lcp_.size(), 0.0);
  lcp_.project(guess_);
  if (offer_origin()) return Status::stalled;
  if (options_.method == Method::barrier) return diagnose(run_barrier(start));

  if (find_isolated_conflict()) return Status::infeasible;
  const FixedIsolated fixed(lcp_, verifier_.scales().isolated);
  if (!verifier_.scales().isolated.empty()) {
    lcp_.project(guess_);
    if (progress_.offer(guess_) == 0) return Status::stalled;
  }
  if (options_.method == Method::automatic) {
    std::copy(start.begin(), start.end(), guess_.begin());
    lcp_.project(guess_);
    const bool is_last_answer = std::ranges::equal(start, result_.x);
    // Should a limit end the solve at once, the caller's guess is the best point so far.
    if (!start.empty() && !is_last_answer) progress_.offer(guess_);
    strategy_.try_shortcuts(guess_, is_last_answer ? result_.y : ConstSpan(), !start.empty());
    if (progress_.is_solved()) return Status::stalled;
    result_.method = "path-following";
  }
  return diagnose(run_path_following());
}

/// Judges `guess_`, the point nearest 0, unless it is 0 and q shows at a glance that it fails.
bool Engine::offer_origin() {
  bool is_zero = true, is_pushed = false;
  for (Index i = 0; i < lcp_.size(); ++i) {
    is_zero &= guess_[i] == 0;
    is_pushed |= lcp_.forced_value(i, 0) != 0;
  }
  if (!(is_zero && is_pushed)) return progress_.offer(guess_) == 0;
  progress_.keep(guess_, 1);
  return false;
}

bool Engine::find_isolated_conflict() {
  for (const Index i : verifier_.scales().isolated) {
    if (std::isfinite(lcp_.forced_value(i, 0))) continue;
    Vector v(lcp_.size(), 0.0);
    v[i] = lcp_.q[i] < 0 ? 1 : -1;
    if (judge_.is_certificate(v)) result_.certificate = v;
    break;
  }
  return !result_.certificate.empty();
}

/// Looks into monotonicity only now, as many matrices that lack it cause no trouble.
Status Engine::diagnose(Status status) {
  if (progress_.is_solved() || status != Status::stalled) return status;

  result_.certificate = find_negative_curvature(lcp_.M, verifier_.unit(), runtime_);
  return result_.certificate.empty() ? Status::stalled : Status::not_monotone;
}

Status Engine::run_barrier(ConstSpan start) {
  guess_ = Vector();  // The method's memory is tight.
  const Status status =
      barrier::solve(lcp_, start, progress_, result_.safeguarded_steps, settings_.back_end);
  guess_.assign(progress_.best().begin(), progress_.best().end());
  strategy_.finish(guess_, {});
  return status;
}

Status Engine::run_path_following() {
  for (const PathFollowing::Plan& plan : plans) {
    strategy_.follow_path(plan);
    if (progress_.is_solved()) break;
    result_.certificate = progress_.certificate();
    if (result_.certificate.empty()) {
      result_.certificate = find_infeasibility(lcp_, judge_, progress_, plan);
    }
    if (!result_.certificate.empty()) return Status::infeasible;
  }
  return Status::stalled;
}

}  // namespace monolcp
