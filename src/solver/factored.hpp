#pragma once

// The ways to solve a factored problem that go through other problems.

#include "methods/common/method.hpp"
#include "solver/recovery.hpp"

namespace monolcp {

/// Solves each island that is still open as a problem of its own, across threads, and leaves the
/// answers in the start. Does nothing if one of them is most of the problem. Returns the
/// certificate of an island that has no solution, or nothing.
Vector solve_islands(Workspace& workspace, Judge& judge, Start& start, std::string& name);

/// Runs the schedule, or the caller's method, and then the recovery, on the augmented problem.
Failure solve_augmented(Workspace& workspace, Judge& judge, const Start& start, std::string& name);

}  // namespace monolcp
