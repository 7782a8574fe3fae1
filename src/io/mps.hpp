#pragma once

#include <string_view>

#include "monolcp/qp.hpp"

namespace monolcp::io::mps {

/// Reads MPS or QPS text in either layout. Throws std::invalid_argument with the line and the
/// cause.
QuadraticProgram read(std::string_view text);

}  // namespace monolcp::io::mps
