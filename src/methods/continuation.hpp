#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// Tikhonov continuation, for a singular M on which block pivoting cycles: one block step each on
/// M + δ/unit², while δ falls from 0.1. That softens every constraint, and then stiffens it.
extern const Method continuation;

}  // namespace monolcp::methods
