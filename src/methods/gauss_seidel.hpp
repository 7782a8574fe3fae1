#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// Projected Gauss-Seidel, for as long as its measured rate would reach the answer within its
/// budget.
extern const Method gauss_seidel;

}  // namespace monolcp::methods
