#pragma once

#include "linear/linear_system.hpp"
#include "model/lcp.hpp"
#include "model/progress.hpp"

namespace monolcp::barrier {

/// Throws std::invalid_argument unless the bounds are 0 and +∞ and the start, if there is one, is
/// strictly feasible.
void require_applicable(const Lcp& lcp, ConstSpan start);

/// The method of Grimes, Achache and Yassine, for a problem that x = 0 does not solve. Its iterates
/// go to `progress`. Returns why it ended, which matters only if none of them was a solution.
Status solve(const Lcp& lcp, ConstSpan start, Progress& progress, int& safeguarded_steps,
             BackEnd back_end = BackEnd::automatic);

}  // namespace monolcp::barrier
