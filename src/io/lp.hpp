#pragma once

#include <string_view>

#include "monolcp/qp.hpp"

namespace monolcp::io::lp {

/// Reads CPLEX's LP format. Throws std::invalid_argument with the line and the cause.
QuadraticProgram read(std::string_view text, std::vector<std::string>& warnings);

}  // namespace monolcp::io::lp
