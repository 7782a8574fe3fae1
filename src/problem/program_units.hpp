#pragma once

#include "problem/program.hpp"

namespace monolcp::qp {

/// Units for the variables and then for the multipliers, in which the entries of A and the diagonal
/// of P are as near 1 as they can be. They do not depend on the units that the program came in.
/// Empty if those are about as good.
Vector fit_units(const Program& program);

}  // namespace monolcp::qp
