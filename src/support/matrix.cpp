#include "monolcp/matrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "support/require.hpp"
#include "support/vector.hpp"

namespace monolcp {
namespace {

using Pattern = std::pair<std::vector<Index>, std::vector<Index>>;

void require_shape(Index rows, Index cols) {
  require(rows >= 0 && cols >= 0, "a matrix cannot be {} by {}", rows, cols);
}

struct Survey {
  bool is_inside;     ///< Whether all the indices are below the limit, and not negative.
  bool is_canonical;  ///< Whether they fall, or repeat, only where a line begins.
};

MONOLCP_VECTORISED Survey survey(std::span<const Index> starts, std::span<const Index> indices,
                                 Index limit) {
  if (indices.empty()) return {true, true};
  Index falls = 0;
  auto largest = static_cast<std::uint32_t>(indices[0]);
#pragma omp simd reduction(+ : falls) reduction(max : largest) simdlen(16)
  for (std::size_t p = 1; p < indices.size(); ++p) {
    const auto index = static_cast<std::uint32_t>(indices[p]);
    falls += indices[p - 1] >= indices[p] ? 1 : 0;
    largest = index > largest ? index : largest;
  }
  for (std::size_t line = 1; line + 1 < starts.size(); ++line) {
    const Index p = starts[line];
    if (p > 0 && p < starts[line + 1]) falls -= indices[p - 1] >= indices[p] ? 1 : 0;
  }
  return {largest < static_cast<std::uint32_t>(limit), falls == 0};
}

/// Sorts each line by index and adds up repeated entries, in place.
void canonicalise(std::vector<Index>& starts, std::vector<Index>& indices,
                  std::vector<double>& values) {
  std::vector<std::pair<Index, double>> entries;
  Index kept = 0;
  for (std::size_t line = 0; line + 1 < starts.size(); ++line) {
    entries.clear();
    for (Index p = starts[line]; p < starts[line + 1]; ++p) {
      entries.emplace_back(indices[p], values[p]);
    }
    std::sort(entries.begin(), entries.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    starts[line] = kept;
    for (const auto& [index, value] : entries) {
      if (kept > starts[line] && indices[kept - 1] == index) {
        values[kept - 1] += value;
      } else {
        indices[kept] = index;
        values[kept++] = value;
      }
    }
  }
  starts.back() = kept;
  indices.resize(kept);
  indices.shrink_to_fit();
  values.resize(kept);
  values.shrink_to_fit();
}

/// Moves each entry to its column, keeping their order. Scattering them straight to a million
/// columns would miss the cache every time, so they go first to a block of columns.
void sort_by_column(std::span<const Index> starts, std::span<const Index> rows,
                    std::span<const Index> cols, std::span<const double> values,
                    std::span<Index> sorted_rows, std::span<double> sorted_values) {
  constexpr int block_bits = 12;
  constexpr std::size_t block_width = 1 << block_bits;
  const std::size_t col_count = starts.size() - 1;
  const bool is_blocked = col_count > 16 * block_width && !std::is_sorted(cols.begin(), cols.end());
  const int shift = is_blocked ? block_bits : 0;
  std::vector<Index> next;
  for (std::size_t j = 0; j < col_count; j += std::size_t{1} << shift) next.push_back(starts[j]);
  std::vector<std::uint16_t> col_in_block(is_blocked ? values.size() : 0);
  for (std::size_t p = 0; p < values.size(); ++p) {
    const Index place = next[cols[p] >> shift]++;
    sorted_rows[place] = rows[p];
    sorted_values[place] = values[p];
    if (is_blocked) col_in_block[place] = cols[p] % block_width;
  }
  if (!is_blocked) return;
  std::vector<Index> block_rows;
  std::vector<double> block_values;
  for (std::size_t first = 0; first < col_count; first += block_width) {
    const auto block = starts.subspan(first, std::min(block_width, col_count - first) + 1);
    next.assign(block.begin(), block.end());
    block_rows.assign(sorted_rows.begin() + block.front(), sorted_rows.begin() + block.back());
    block_values.assign(sorted_values.begin() + block.front(),
                        sorted_values.begin() + block.back());
    for (std::size_t k = 0; k < block_rows.size(); ++k) {
      const Index place = next[col_in_block[block.front() + k]]++;
      sorted_rows[place] = block_rows[k];
      sorted_values[place] = block_values[k];
    }
  }
}

/// Returns whether each line is sorted, with no repeats.
bool require_compressed(Index rows, Index cols, std::span<const Index> starts,
                        std::span<const Index> indices, std::size_t value_count, Order order) {
  require_shape(rows, cols);
  const std::size_t lines = order == Order::column_major ? cols : rows;
  const Index length = order == Order::column_major ? rows : cols;
  require(starts.size() == lines + 1, "a compressed {} by {} matrix needs {} starts, but has {}",
          rows, cols, lines + 1, starts.size());
  require(indices.size() == value_count, "a compressed matrix has {} indices but {} values",
          indices.size(), value_count);
  require(starts.front() == 0 && std::is_sorted(starts.begin(), starts.end()) &&
              std::cmp_equal(starts.back(), value_count),
          "the starts of a compressed matrix must rise from 0 to its {} entries", value_count);
  const auto [is_inside, is_canonical] = survey(starts, indices, length);
  for (std::size_t p = 0; !is_inside && p < indices.size(); ++p) {
    require(indices[p] >= 0 && indices[p] < length,
            "entry {} of a {} by {} matrix has the index {}, which is outside it", p, rows, cols,
            indices[p]);
  }
  return is_canonical;
}

}  // namespace

Matrix::Matrix(std::initializer_list<std::initializer_list<double>> rows) {
  const std::size_t cols = rows.size() == 0 ? 0 : rows.begin()->size();
  std::vector<double> values;
  for (const auto& row : rows) {
    require(row.size() == cols, "row {} of a matrix has {} entries, but the first row has {}",
            &row - rows.begin(), row.size(), cols);
    values.insert(values.end(), row.begin(), row.end());
  }
  *this = dense(static_cast<Index>(rows.size()), static_cast<Index>(cols), std::move(values),
                Order::row_major);
}

Matrix::Matrix(LinearOperator products)
    : rows_(products.rows.value_or(products.size)), cols_(products.size) {
  require_shape(rows_, cols_);
  require(static_cast<bool>(products.multiply), "the operator has no function that multiplies");
  require(products.diagonal.empty() || std::ssize(products.diagonal) == rows_,
          "the operator's diagonal has {} entries, but its size is {}", products.diagonal.size(),
          rows_);
  products_ = std::make_shared<const LinearOperator>(std::move(products));
}

Matrix::Matrix(Factored factors) : rows_(factors.J.rows()), cols_(rows_) {
  factors_ = std::make_shared<const Factored>(std::move(factors));
}

Matrix Matrix::factored_view(const Factored& factors) {
  Matrix matrix;
  matrix.rows_ = matrix.cols_ = factors.J.rows();
  matrix.factors_ = {std::shared_ptr<void>(), &factors};
  return matrix;
}

void Matrix::require_formed() const {
  require(is_formed(), "this needs the entries of the matrix, which is unformed");
}

Matrix Matrix::dense_view(Index rows, Index cols, std::span<const double> values, Order order) {
  require_shape(rows, cols);
  const std::size_t count = static_cast<std::size_t>(rows) * cols;
  require(values.size() == count, "a dense {} by {} matrix needs {} values, but has {}", rows, cols,
          count, values.size());
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.cols_ = cols;
  matrix.order_ = order;
  matrix.values_ = values;
  return matrix;
}

Matrix Matrix::dense(Index rows, Index cols, std::vector<double> values, Order order) {
  const Matrix shape = dense_view(rows, cols, values, order);
  return shape.with_values(std::move(values));
}

Matrix Matrix::compressed_view(Index rows, Index cols, std::span<const Index> starts,
                               std::span<const Index> indices, std::span<const double> values,
                               Order order) {
  if (!require_compressed(rows, cols, starts, indices, values.size(), order)) {
    return compressed(rows, cols, {starts.begin(), starts.end()}, {indices.begin(), indices.end()},
                      {values.begin(), values.end()}, order);
  }
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.cols_ = cols;
  matrix.order_ = order;
  matrix.starts_ = starts;
  matrix.indices_ = indices;
  matrix.values_ = values;
  return matrix;
}

Matrix Matrix::compressed(Index rows, Index cols, std::vector<Index> starts,
                          std::vector<Index> indices, std::vector<double> values, Order order) {
  if (!require_compressed(rows, cols, starts, indices, values.size(), order))
    canonicalise(starts, indices, values);
  auto pattern = std::make_shared<const Pattern>(std::move(starts), std::move(indices));
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.cols_ = cols;
  matrix.order_ = order;
  matrix.starts_ = pattern->first;
  matrix.indices_ = pattern->second;
  matrix.values_ = values;
  matrix.pattern_owner_ = std::move(pattern);
  return matrix.with_values(std::move(values));
}

Matrix Matrix::triplets(Index rows, Index cols, std::span<const Index> row_indices,
                        std::span<const Index> col_indices, std::span<const double> values) {
  require_shape(rows, cols);
  const std::size_t count = values.size();
  require(row_indices.size() == count && col_indices.size() == count,
          "a sparse matrix has {} row indices, {} column indices and {} values; they must agree",
          row_indices.size(), col_indices.size(), count);
  require(count <= std::numeric_limits<Index>::max(),
          "a sparse matrix has {} entries; the limit is 2147483647", count);
  std::vector<Index> starts(static_cast<std::size_t>(cols) + 1);
  for (std::size_t p = 0; p < count; ++p) {
    const Index i = row_indices[p];
    const Index j = col_indices[p];
    require(i >= 0 && i < rows && j >= 0 && j < cols,
            "entry {} is at ({}, {}), counted from 0, which is outside a {} by {} matrix", p, i, j,
            rows, cols);
    ++starts[j + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> indices(count);
  std::vector<double> by_column(count);
  sort_by_column(starts, row_indices, col_indices, values, indices, by_column);
  return compressed(rows, cols, std::move(starts), std::move(indices), std::move(by_column));
}

Matrix Matrix::transposed() const {
  require_formed();
  Matrix transpose = *this;
  std::swap(transpose.rows_, transpose.cols_);
  transpose.order_ = order_ == Order::column_major ? Order::row_major : Order::column_major;
  return transpose;
}

Matrix Matrix::copy() const {
  if (factors_) return Factored{factors_->J.copy(), factors_->H.copy(), factors_->R};
  if (products_) return *this;
  Matrix matrix = with_values({values_.begin(), values_.end()});
  if (!is_sparse()) return matrix;
  auto pattern = std::make_shared<const Pattern>(std::vector(starts_.begin(), starts_.end()),
                                                 std::vector(indices_.begin(), indices_.end()));
  matrix.starts_ = pattern->first;
  matrix.indices_ = pattern->second;
  matrix.pattern_owner_ = std::move(pattern);
  return matrix;
}

Matrix Matrix::with_values(std::vector<double> values) const {
  require_formed();
  require(values.size() == values_.size(), "the matrix stores {} values, but {} were given",
          values_.size(), values.size());
  auto owner = std::make_shared<const std::vector<double>>(std::move(values));
  Matrix matrix = *this;
  matrix.values_ = *owner;
  matrix.values_owner_ = std::move(owner);
  return matrix;
}

}  // namespace monolcp
