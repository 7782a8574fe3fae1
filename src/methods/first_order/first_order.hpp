#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// The method that needs only products with M, and so no room for factors. It stops at the
/// tolerance.
extern const Method first_order;

}  // namespace monolcp::methods
