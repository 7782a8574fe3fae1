#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// Nested iteration, for large sparse problems with a strong diagonal. It factors nothing large.
///
/// Active-set steps move a free boundary by about one cell each. So for a diffusion, the problem is
/// first solved on the coarsest level of a hierarchy, and each answer is the start on the next.
/// The steps are inexact, with multigrid in place of a factorisation.
extern const Method multilevel;

}  // namespace monolcp::methods
