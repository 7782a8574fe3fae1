#pragma once

#include <cstdint>
#include <limits>
#include <new>
#include <numeric>
#include <vector>

#include "monolcp/matrix.hpp"

namespace monolcp {

/// The n × n sum of the entries that `list_entries(add)` passes to add(row, col, value). A sparse
/// matrix is listed twice, to count and to fill, so that no triplets are stored. It is stored by
/// rows, for which Ax is fastest.
template <class ListEntries>
Matrix assemble(std::int64_t size, bool sparse, const ListEntries& list_entries) {
  constexpr std::int64_t most = std::numeric_limits<Index>::max();
  if (size > most) throw std::bad_alloc();
  const auto n = static_cast<Index>(size);
  if (!sparse) {
    std::vector<double> values(static_cast<std::size_t>(size * size));
    list_entries([&](Index i, Index j, double value) { values[i + j * size] += value; });
    return Matrix::dense(n, n, std::move(values));
  }
  std::vector<Index> starts(size + 1);
  std::int64_t count = 0;
  list_entries([&](Index i, Index, double) {
    if (++count > most) throw std::bad_alloc();
    ++starts[i + 1];
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> next(starts.begin(), starts.end() - 1), indices(count);
  std::vector<double> values(count);
  list_entries([&](Index i, Index j, double value) {
    indices[next[i]] = j;
    values[next[i]++] = value;
  });
  return Matrix::compressed(n, n, std::move(starts), std::move(indices), std::move(values),
                            Order::row_major);
}

/// For a square sparse matrix. It is copied only if it is neither stored so nor symmetric.
inline Matrix stored_by_rows(const Matrix& A, bool is_symmetric) {
  if (A.order() == Order::row_major) return A;
  return is_symmetric ? A.transposed()
                      : assemble(A.rows(), true, [&](auto add) { A.for_each(add); });
}

}  // namespace monolcp
