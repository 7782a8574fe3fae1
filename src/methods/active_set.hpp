#pragma once

#include "methods/common/method.hpp"

namespace monolcp::methods {

/// Block principal pivoting, as common/block_pivoting.hpp describes it.
extern const Method active_set;

}  // namespace monolcp::methods
