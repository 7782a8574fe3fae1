#pragma once

#include <optional>

#include "active_set/active_set.hpp"
#include "active_set/pivoting.hpp"
#include "model/verifier.hpp"
#include "path_following/path_following.hpp"
#include "solver/multilevel.hpp"

namespace monolcp {

/// The methods at work on one LCP, composed into the few moves that a solve is made of. They share
/// one linear system, which is made on first use and kept from solve to solve.
class Strategy {
 public:
  /// All must outlive this object.
  Strategy(const Lcp& lcp, Verifier& verifier, Progress& progress, const LinearSettings& settings);

  /// Allocates now all that the shortcuts may need.
  void prepare();
  /// To be called after M's values change; `same_pattern` keeps the analysis.
  void matrix_changed(bool same_pattern);

  /// The bounded tries that settle most problems, from an x within the bounds, which they change.
  /// `is_guess` says that x came from the caller; if it is the last answer, `last_y` is its y.
  void try_shortcuts(Span x, ConstSpan last_y, bool is_guess);
  /// Follows the central path, and finishes from it, until the problem is solved or that stalls.
  void follow_path(const PathFollowing::Plan& plan);
  /// Active-set steps from near a solution; an empty y stands for Mx + q. Returns whether the best
  /// point is now an exact solution. It never gets worse, as `progress` keeps the better of two.
  bool finish(ConstSpan x, ConstSpan y);

  /// With pivots, since the last call.
  int take_active_set_steps();

 private:
  LinearSystem& system();
  bool try_pivoting();
  bool try_multilevel(Span x, bool is_guess);
  bool try_sweeps(Span x);
  bool run_active_set(ConstSpan x, ConstSpan y, const ActiveSet::Plan& plan);

  const Lcp& lcp_;
  Verifier& verifier_;
  Progress& progress_;
  const LinearSettings& settings_;
  std::optional<LinearSystem> system_;
  std::optional<ActiveSet> active_set_;
  std::optional<Pivoting> pivoting_;
  std::optional<Multilevel> multilevel_;
  Vector y_;
  int other_steps_ = 0;
};

}  // namespace monolcp
