#pragma once

#include "methods/common/workspace.hpp"

namespace monolcp::descent {

/// The first-order method for a problem with cones. Leaves its last point in x.
void take_projected_steps(Workspace& workspace, Span x);

}  // namespace monolcp::descent
