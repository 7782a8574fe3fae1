#pragma once

#include "monolcp/matrix.hpp"

namespace monolcp {

/// Calls visit(index, value) for each entry of line k of a square matrix, in rising order. The
/// lines are the columns or the rows, whichever A is stored by.
template <class Visit>
void for_each_in_line(const Matrix& A, Index k, Visit visit) {
  if (A.is_sparse()) {
    const Index end = A.starts()[k + 1];
    for (Index p = A.starts()[k]; p < end; ++p) visit(A.indices()[p], A.values()[p]);
  } else {
    const double* line = A.values().data() + static_cast<std::size_t>(k) * A.rows();
    for (Index i = 0; i < A.rows(); ++i) visit(i, line[i]);
  }
}

}  // namespace monolcp
