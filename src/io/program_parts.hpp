#pragma once

#include "io/contents.hpp"

/// A program as named arrays.
namespace monolcp::io {

bool holds_program(const Contents& contents);
QuadraticProgram to_program(const Contents& contents);
/// They point into the program.
std::vector<Field> program_fields(const QuadraticProgram& program);

}  // namespace monolcp::io
