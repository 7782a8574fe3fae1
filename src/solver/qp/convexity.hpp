#pragma once

#include "problem/program.hpp"
#include "support/runtime.hpp"

namespace monolcp::qp {

/// The optimality conditions also hold at a saddle point, so `solved` needs a convex objective, or
/// one that rounding within the tolerance keeps from being so. Far out, even that rounding can
/// make a saddle point. Changes the status of a solved result that fails this.
void confirm_convex(const Program& program, bool is_far_out, const Options& options,
                    Runtime::Clock::time_point began, QpResult& result);

/// Whether P is convex whatever the point, so that there is nothing to confirm.
bool is_convex(const Program& program, Runtime& runtime);

}  // namespace monolcp::qp
