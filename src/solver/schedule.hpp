#pragma once

// Which methods run, in which order, and for how long.

#include "methods/common/method.hpp"

namespace monolcp {

/// Throws std::invalid_argument with the reason if the caller's choice cannot take the problem.
void require_applicable(Method choice, const Lcp& lcp, ConstSpan start);

/// For `automatic`, the name that a problem gets when it needs no method at all.
std::string_view name_of(Method choice);

/// Runs the chosen method or, for `automatic`, the table. `name` is kept at the one that is
/// running.
void run_schedule(Method choice, Workspace& workspace, Start& start, std::string& name);

/// Allocates what the table may need for a later solve with a dense M, short of path following.
void prepare_schedule(Workspace& workspace);

}  // namespace monolcp
