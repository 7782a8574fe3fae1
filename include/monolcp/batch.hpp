#pragma once

#include <span>
#include <vector>

#include "monolcp/options.hpp"
#include "monolcp/problem.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// Solves independent problems across threads, each on one. The results are in the same order, and
/// do not depend on the number of threads.
///
/// The limits apply to each problem. An interrupt ends them all, each with its own status. An
/// invalid problem throws std::invalid_argument with its number, and so does a `callback` or
/// `verbose`, which have no meaning here.
std::vector<Result> solve_batch(std::span<const Problem> problems, const Options& options = {});

/// The same for one M, bounds and start, with each of `qs` in place of the problem's q, which may
/// be empty. The analysis of M is shared.
std::vector<Result> solve_batch(const Problem& problem, std::span<const std::vector<double>> qs,
                                const Options& options = {});

}  // namespace monolcp
