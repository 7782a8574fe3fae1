#pragma once

#include <optional>
#include <utility>

#include "active_set/active_set.hpp"
#include "linear/hierarchy.hpp"

namespace monolcp {

/// The path for large sparse problems with a strong diagonal, which factors nothing large.
///
/// Active-set steps move a free boundary by about one cell each. So for a diffusion, the problem is
/// first solved on the coarsest level of a hierarchy, and each answer is the start on the next.
/// The steps are inexact, with multigrid in place of a factorisation.
class Multilevel {
 public:
  /// Whether this path promises less work than factoring, for a sparse M.
  static bool suits(const Lcp& lcp, ConstSpan unit, Runtime& runtime);
  /// Whether the problem is a diffusion so stiff that sweeps alone are a waste.
  static bool outruns_sweeps(const Lcp& lcp, ConstSpan unit);

  /// Both must outlive this object, which serves until M changes.
  Multilevel(const Lcp& lcp, Progress& progress);

  /// Replaces x by the answer of the coarser levels, if they have a meaning.
  void guess_from_coarse_levels(Span x);
  /// Improves x until the problem is solved or progress is poor. Does nothing to a banded problem,
  /// for which factoring is faster still, or if the caller has chosen an external back end.
  void iterate(Span x);
  int take_step_count() { return std::exchange(steps_, 0); }

 private:
  void copy_vectors();
  Vector solve_below(const Lcp& fine, std::size_t level);
  LinearSettings settings_for(std::size_t level) const;

  const Lcp& lcp_;
  Progress& progress_;
  bool is_symmetric_;
  bool is_banded_;
  Lcp by_rows_;
  Hierarchy hierarchy_;
  std::optional<LinearSystem> system_;
  std::optional<ActiveSet> active_set_;
  int steps_ = 0;
};

}  // namespace monolcp
