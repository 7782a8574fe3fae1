#include "solver/strategy.hpp"

namespace monolcp {
namespace {

/// The first try supposes a definite free block, and the finish allows for a singular one first.
constexpr ActiveSet::Plan first_try{.most_steps = 30, .patience = 3, .regularisation = 1e-14};
constexpr std::array finishes{
    ActiveSet::Plan{.most_steps = 8, .patience = 2, .regularisation = 1e-9},
    ActiveSet::Plan{.most_steps = 4, .patience = 2, .regularisation = 1e-14}};

/// A finish is first tried at this residual, and again each time it has fallen by the factor.
constexpr double first_finish = 1e-6;
constexpr double between_finishes = 1e-2;
/// A solution that is not exact is pursued to this share of the tolerance.
constexpr double last_finish = 1e-3;
/// A residual this small is rounding.
constexpr double exact = 1e-13;

}  // namespace

Strategy::Strategy(const Lcp& lcp, Verifier& verifier, Progress& progress,
                   const LinearSettings& settings)
    : lcp_(lcp), verifier_(verifier), progress_(progress), settings_(settings) {}

LinearSystem& Strategy::system() {
  if (!system_) system_.emplace(lcp_.M, progress_.runtime(), settings_);
  return *system_;
}

void Strategy::matrix_changed(bool same_pattern) {
  if (system_ && !(same_pattern && system_->accept_new_values(lcp_.M))) system_.reset();
}

void Strategy::try_active_set(ConstSpan x, ConstSpan y) { run_active_set(x, y, first_try); }

void Strategy::follow_path(const PathFollowing::Plan& plan) {
  PathFollowing path(lcp_, system(), progress_, plan);
  const double tol = progress_.options().tol;
  for (double target = larger(first_finish, tol);; target *= between_finishes) {
    const bool is_moving = path.run(target);
    if (!progress_.certificate().empty()) return;
    if (finish(path.x(), path.y()) || !is_moving) return;
    if (progress_.is_solved() && target <= last_finish * tol) return;
  }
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
    if (Vector witness, tail; active_set_->find_witness(system(), witness, tail)) {
      verifier_.hear_witness(witness, tail, tol);
      progress_.offer(witness);
    }
  }
  const double after = progress_.best_residual();
  return progress_.is_solved() && (after <= exact || (has_settled && after < before));
}

}  // namespace monolcp
