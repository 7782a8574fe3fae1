#pragma once

#include "methods/common/workspace.hpp"

namespace monolcp::methods {

/// Takes x from a solution of the normal equations, which the workspace holds, to one of
/// min ‖Ax − b‖ whose error follows the condition number of A and not its square. A has a
/// transpose.
void refine_least_squares(Workspace& workspace, const LinearOperator& A, ConstSpan b, Span x);

}  // namespace monolcp::methods
