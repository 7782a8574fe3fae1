#pragma once

#include <vector>

#include "monolcp/matrix.hpp"

namespace monolcp {

/// A sparse matrix stored by rows, which allocates nothing once its storage has grown.
class SparseRows {
 public:
  /// Copies A, without the zeros of a dense one.
  void assign(const Matrix& A);

  /// To build one: `clear`, then `add` each row's entries in rising order and `end_row`, then
  /// `finish`.
  void clear();
  void add(Index column, double value) {
    indices_.push_back(column);
    values_.push_back(value);
  }
  void end_row();
  void finish(Index columns);

  /// Valid until the next change.
  const Matrix& view() const { return view_; }
  /// Hands the storage over to a matrix.
  Matrix release(Index columns);

 private:
  std::vector<Index> starts_, indices_;
  std::vector<double> values_;
  Matrix view_;
};

}  // namespace monolcp
