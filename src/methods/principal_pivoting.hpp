#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// Principal pivoting on a dense tableau, for small problems. It changes one unknown at a time, for
/// n² operations each, and never lets the free block become singular. So it needs no factorisation
/// or analysis, and redundant constraints do it no harm.
///
/// It drives the worst held unknown towards y_i = 0, keeping y = 0 on the free ones. A free unknown
/// that reaches a bound on the way is held there. That lowers xᵀMx/2 + qᵀx if M is symmetric, and
/// so ends; otherwise it may cycle, and is only a try.
extern const Method principal_pivoting;

}  // namespace monolcp::methods
