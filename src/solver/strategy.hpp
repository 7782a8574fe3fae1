#pragma once

#include <optional>

#include "active_set/active_set.hpp"
#include "model/verifier.hpp"
#include "path_following/path_following.hpp"

namespace monolcp {

/// The methods at work on one LCP, composed into the few moves that a solve is made of. They share
/// one linear system, which is made on first use and kept from solve to solve.
class Strategy {
 public:
  /// All must outlive this object.
  Strategy(const Lcp& lcp, Verifier& verifier, Progress& progress, const LinearSettings& settings);

  /// To be called after M's values change; `same_pattern` keeps the analysis.
  void matrix_changed(bool same_pattern);

  /// A bounded number of active-set steps from a guess; an empty y stands for Mx + q.
  void try_active_set(ConstSpan x, ConstSpan y);
  /// Follows the central path, and finishes from it, until the problem is solved or that stalls.
  void follow_path(const PathFollowing::Plan& plan);
  /// Active-set steps from near a solution. Returns whether the best
  /// point is now an exact solution. It never gets worse, as `progress` keeps the better of two.
  bool finish(ConstSpan x, ConstSpan y);

  int take_active_set_steps() { return active_set_ ? active_set_->take_step_count() : 0; }

 private:
  LinearSystem& system();
  bool run_active_set(ConstSpan x, ConstSpan y, const ActiveSet::Plan& plan);

  const Lcp& lcp_;
  Verifier& verifier_;
  Progress& progress_;
  const LinearSettings& settings_;
  std::optional<LinearSystem> system_;
  std::optional<ActiveSet> active_set_;
};

}  // namespace monolcp
