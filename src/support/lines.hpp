#pragma once

#include <algorithm>

#include "monolcp/matrix.hpp"

namespace monolcp {

/// Calls visit(index, value) for each entry of line k, in rising order. The lines are the columns
/// or the rows, whichever A is stored by.
template <class Visit>
void for_each_in_line(const Matrix& A, Index k, Visit visit) {
  if (A.is_sparse()) {
    const Index end = A.starts()[k + 1];
    for (Index p = A.starts()[k]; p < end; ++p) visit(A.indices()[p], A.values()[p]);
  } else {
    const Index length = A.order() == Order::row_major ? A.cols() : A.rows();
    const double* line = A.values().data() + static_cast<std::size_t>(k) * length;
    for (Index i = 0; i < length; ++i) visit(i, line[i]);
  }
}

/// For square matrices.
inline bool has_same_pattern(const Matrix& M, const Matrix& old) {
  return M.is_formed() && old.is_formed() && M.rows() == old.rows() &&
         (!M.is_sparse() || M.order() == old.order()) &&
         std::ranges::equal(M.starts(), old.starts()) &&
         std::ranges::equal(M.indices(), old.indices());
}

/// For a sparse matrix.
inline std::span<const Index> indices_of_line(const Matrix& A, Index k) {
  return A.indices().subspan(A.starts()[k], A.starts()[k + 1] - A.starts()[k]);
}

}  // namespace monolcp
