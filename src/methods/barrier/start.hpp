#pragma once

#include "linear/linear_system.hpp"
#include "methods/common/monitor.hpp"
#include "problem/lcp.hpp"

namespace monolcp::barrier {

/// Throws std::invalid_argument, naming the first offending entry, unless x > 0 and y = Mx + q > 0.
void require_strictly_feasible(ConstSpan x, ConstSpan y);

/// Finds x > 0 with y = Mx + q > 0, or returns false and tells the monitor if there is none.
///
/// It takes damped primal-dual Newton steps towards the centre x_i·y_i = μ for one fixed μ, from
/// a y that is positive but is not Mx + q. The first full step makes it so. Without an interior
/// there is no centre, and x or its direction runs off along a v ≥ 0 with Mᵀv ≤ 0 and qᵀv ≤ 0,
/// which shows that.
bool find_start(const Lcp& lcp, Monitor& monitor, Span x, Span y);

}  // namespace monolcp::barrier
