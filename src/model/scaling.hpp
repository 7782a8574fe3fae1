#pragma once

#include "model/vector.hpp"
#include "monolcp/matrix.hpp"

namespace monolcp {

/// The natural unit d_i of each unknown: with D = diag(d), row i and column i of DMD together have
/// a largest entry near 1. Scaling both sides alike keeps a monotone M monotone.
/// `scratch` has n entries.
void find_units(const Matrix& M, Span unit, Span scratch);

}  // namespace monolcp
