#pragma once

// Other LCPs, which the same methods solve once they have failed on the caller's own.

#include "path_following/path_following.hpp"

namespace monolcp {

/// A v that `judge` accepts as proof that there is no solution, with a largest entry of 1 to 2; or
/// nothing.
///
/// It comes from the saddle point of min_v max_x vᵀ(Mx + q), for x within its bounds and v in a box
/// of the directions in which they never end. That is a monotone LCP whatever M is, and it always
/// has a solution.
Vector find_infeasibility(const Lcp& lcp, Judge& judge, Progress& progress,
                          const PathFollowing::Plan& plan);

/// Iterative refinement: solves for the correction to the best point, a few times over. Each round
/// has the scale of the errors that are left, so small unknowns come right beside huge ones.
void refine_best_point(const Lcp& lcp, Progress& progress, const LinearSettings& settings);

/// A few proximal steps from 0, each a solve with M + δ/unit². They exist if M is within δ of
/// monotone, keep x small, and spread a conflict that is below δ evenly over its rows.
void solve_regularised(const Lcp& lcp, Progress& progress, const LinearSettings& settings,
                       double delta);

}  // namespace monolcp
