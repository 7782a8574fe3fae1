#pragma once

#include "model/vector.hpp"
#include "monolcp/matrix.hpp"

namespace monolcp {

/// Signs ±1 that make diag(signs)·A symmetric up to rounding: all 1 for a symmetric A, and mixed
/// for the optimality conditions of an LP or QP. Leaves `signs` empty if there are none.
void find_row_signs(const Matrix& A, std::vector<float>& signs, Span scratch);

/// The largest |i − j| over the stored entries.
Index bandwidth(const Matrix& A);
/// Whether the entries fill much of a narrow band.
bool is_banded(const Matrix& A);

}  // namespace monolcp
