#include "support/sparse_rows.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>

#include "support/lines.hpp"

namespace monolcp {

void SparseRows::assign(const Matrix& A) {
  if (A.order() == Order::row_major && A.is_sparse()) {
    starts_.assign(A.starts().begin(), A.starts().end());
    indices_.assign(A.indices().begin(), A.indices().end());
    values_.assign(A.values().begin(), A.values().end());
  } else if (A.order() == Order::row_major) {
    clear();
    for (Index i = 0; i < A.rows(); ++i) {
      for_each_in_line(A, i, [&](Index j, double value) {
        if (value != 0) add(j, value);
      });
      end_row();
    }
  } else {
    const bool keeps_zeros = A.is_sparse();
    if (A.values().size() > std::numeric_limits<Index>::max()) throw std::bad_alloc();
    starts_.assign(A.rows() + std::size_t{2}, 0);
    A.for_each(
        [&](Index i, Index, double value) { starts_[i + 2] += keeps_zeros || value != 0 ? 1 : 0; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    indices_.resize(starts_.back());
    values_.resize(starts_.back());
    A.for_each([&](Index i, Index j, double value) {
      if (!keeps_zeros && value == 0) return;
      indices_[starts_[i + 1]] = j;
      values_[starts_[i + 1]++] = value;
    });
    starts_.pop_back();
  }
  finish(A.cols());
}

void SparseRows::clear() {
  starts_.assign(1, 0);
  indices_.clear();
  values_.clear();
}

void SparseRows::end_row() {
  if (values_.size() > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  starts_.push_back(static_cast<Index>(values_.size()));
}

void SparseRows::finish(Index columns) {
  view_ = Matrix::compressed_view(static_cast<Index>(starts_.size() - 1), columns, starts_,
                                  indices_, values_, Order::row_major);
}

Matrix SparseRows::release(Index columns) {
  const auto rows = static_cast<Index>(starts_.size() - 1);
  return Matrix::compressed(rows, columns, std::move(starts_), std::move(indices_),
                            std::move(values_), Order::row_major);
}

}  // namespace monolcp
