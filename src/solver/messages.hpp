#pragma once

#include <string>

#include "monolcp/options.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// What happened and, after a failure, what to try.
std::string explain(const Result& result, const Options& options);

}  // namespace monolcp
