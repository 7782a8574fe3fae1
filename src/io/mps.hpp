#pragma once

#include <string_view>

#include "monolcp/qp.hpp"

namespace monolcp::io::mps {

/// Each reads MPS or QPS text. Throws std::invalid_argument with the line and the cause.
QuadraticProgram read_either(std::string_view text, std::vector<std::string>& warnings);
QuadraticProgram read_fixed(std::string_view text, std::vector<std::string>& warnings);
QuadraticProgram read_free(std::string_view text, std::vector<std::string>& warnings);

}  // namespace monolcp::io::mps
