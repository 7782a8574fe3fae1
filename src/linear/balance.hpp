#pragma once

#include <cmath>

#include "model/products.hpp"

namespace monolcp {

/// Row exchanges depend on the scale of the rows. This gives the factor that makes the entries in
/// row i of A + diag(shift) sum to 1 in size, once column j is divided by the root of its diagonal
/// entry. That is the same in all units, and keeps a dense row from becoming an early pivot.
inline void balance_rows(const Matrix& A, ConstSpan shift, Span row_factor, Span scratch) {
  copy_diagonal(A, scratch);
  for (std::size_t j = 0; j < shift.size(); ++j) {
    scratch[j] = 1 / std::sqrt(std::abs(scratch[j]) + shift[j]);
  }
  multiply_absolute(A, scratch, row_factor);
  for (std::size_t i = 0; i < shift.size(); ++i) {
    row_factor[i] = shift[i] < infinity ? 1 / (row_factor[i] + shift[i] * scratch[i]) : 0;
  }
}

}  // namespace monolcp
