#pragma once

#include "problem/lcp.hpp"
#include "problem/program.hpp"

namespace monolcp::qp {

/// The optimality conditions, as a monotone LCP in (x, λ, r), where r has the values of the rows
/// that have two different bounds:
///
///     y_x = Px + c − Aᵀλ     x within its bounds
///     y_λ = Ax − b           λ ≥ 0 for a lower bound b, λ ≤ 0 for an upper one, free for both
///     y_λ = Ax − r           λ free, for a range, and
///     y_r = λ                r within the row's bounds.
Lcp optimality_conditions(const Program& program);

}  // namespace monolcp::qp
