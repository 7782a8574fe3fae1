#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// For M = J H⁻¹ Jᵀ + R: Newton's method in the velocities, island by island.
extern const Method velocity_newton;

}  // namespace monolcp::methods
