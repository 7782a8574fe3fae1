#pragma once

#include "model/vector.hpp"
#include "monolcp/matrix.hpp"

namespace monolcp {

/// The natural unit d_i of each unknown: with D = diag(d), row i and column i of DMD together have
/// a largest entry near 1. Scaling both sides alike keeps a monotone M monotone.
///
/// Lists the *isolated* unknowns, whose row and column are empty. They get a unit so large that
/// their size counts for nothing. `scratch` has n entries.
void find_units(const Matrix& M, Span unit, std::vector<Index>& isolated, Span scratch);

}  // namespace monolcp
