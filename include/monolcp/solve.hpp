#pragma once

#include "monolcp/options.hpp"
#include "monolcp/problem.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// Solves the problem and verifies the answer. Invalid input throws std::invalid_argument;
/// every numerical outcome is a status.
Result solve(const Problem& problem, const Options& options = {});

}  // namespace monolcp
