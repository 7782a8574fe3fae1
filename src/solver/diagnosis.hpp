#pragma once

// Why a solve failed. Each search returns a checked certificate, or nothing.

#include "path_following/path_following.hpp"

namespace monolcp {

/// A v that `judge` accepts as proof that there is no solution, with a largest entry of 1 to 2.
///
/// It comes from the saddle point of min_v max_x vᵀ(Mx + q), for x within its bounds and v in a box
/// of the directions in which they never end. That is a monotone LCP whatever M is, and it always
/// has a solution, so the same methods solve it.
Vector find_infeasibility(const Lcp& lcp, Judge& judge, Progress& progress,
                          const PathFollowing::Plan& plan);

/// A v with vᵀMv < 0. There is none if M, in the given units, is monotone up to rounding.
Vector find_negative_curvature(const Matrix& M, ConstSpan unit, Runtime& runtime);

}  // namespace monolcp
