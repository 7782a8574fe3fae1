#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace monolcp {

using Index = std::int32_t;

/// Whether a matrix is stored column by column (dense or CSC) or row by row (dense or CSR).
enum class Order { column_major, row_major };

/// A matrix that is known only by its products. docs/operators.md says what the statuses
/// then guarantee.
struct LinearOperator {
  /// Sets all of y. Called on the thread of the solve; an exception passes through the solve.
  using Product = std::function<void(std::span<const double> x, std::span<double> y)>;

  Index size = 0;  ///< Of x.
  Product multiply;
  Product multiply_transposed{};   ///< Optional: helps to find the units of an unsymmetric matrix.
  std::vector<double> diagonal{};  ///< Optional: gives the units at no cost in products.
  std::optional<Index> rows{};     ///< For the A of least_squares, which need not be square.
};

struct Factored;

/// An immutable real matrix: dense, sparse or, as the M of an LCP, unformed. Copies are cheap and
/// share their storage. Every constructor throws std::invalid_argument if its sizes or indices do
/// not fit together.
class Matrix {
 public:
  Matrix() = default;
  /// A dense matrix from its rows: `Matrix M{{2, 1}, {1, 2}}`.
  Matrix(std::initializer_list<std::initializer_list<double>> rows);
  Matrix(LinearOperator products);  // NOLINT(google-explicit-constructor)
  Matrix(Factored factors);         // NOLINT(google-explicit-constructor)

  static Matrix dense(Index rows, Index cols, std::vector<double> values,
                      Order order = Order::column_major);
  /// A sparse matrix from entries in any order, counted from 0. Repeated entries are added.
  static Matrix triplets(Index rows, Index cols, std::span<const Index> row_indices,
                         std::span<const Index> col_indices, std::span<const double> values);
  /// A sparse matrix in CSC or CSR form. Indices may be unsorted; repeated entries are added.
  static Matrix compressed(Index rows, Index cols, std::vector<Index> starts,
                           std::vector<Index> indices, std::vector<double> values,
                           Order order = Order::column_major);

  /// Views borrow the caller's arrays, which must outlive the matrix and every copy of it.
  static Matrix dense_view(Index rows, Index cols, std::span<const double> values,
                           Order order = Order::column_major);
  /// Makes a copy only if the indices are unsorted or repeated.
  static Matrix compressed_view(Index rows, Index cols, std::span<const Index> starts,
                                std::span<const Index> indices, std::span<const double> values,
                                Order order = Order::column_major);
  /// Allocates nothing. Make a new view after changing the factors.
  static Matrix factored_view(const Factored& factors);

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Order order() const { return order_; }
  bool is_sparse() const { return !starts_.empty(); }
  /// Whether the entries are stored. If not, the arrays below are empty, and the functions after
  /// them throw std::invalid_argument.
  bool is_formed() const { return products_ == nullptr && factors_ == nullptr; }
  /// Each is null unless the matrix was made from one.
  const LinearOperator* as_operator() const { return products_.get(); }
  const Factored* as_factored() const { return factors_.get(); }

  /// The stored entries, in storage order.
  std::span<const double> values() const { return values_; }
  /// Where each column (or row) begins in `indices` and `values`. Empty for a dense matrix.
  std::span<const Index> starts() const { return starts_; }
  /// The row (or column) of each entry, strictly rising in each column (or row).
  std::span<const Index> indices() const { return indices_; }

  /// The transpose, which shares this matrix's storage.
  Matrix transposed() const;
  /// A matrix with storage of its own, which a view lacks.
  Matrix copy() const;
  /// A matrix of the same shape and pattern, with new values in storage order.
  Matrix with_values(std::vector<double> values) const;

  /// Calls visit(row, col, value) for each stored entry, in storage order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    require_formed();
    if (order_ == Order::column_major) {
      for_each_stored(cols_, rows_, [&](Index j, Index i, double value) { visit(i, j, value); });
    } else {
      for_each_stored(rows_, cols_, visit);
    }
  }

 private:
  void require_formed() const;

  template <class Visit>
  void for_each_stored(Index lines, Index length, Visit&& visit) const {
    const double* value = values_.data();
    for (Index line = 0; line < lines; ++line) {
      if (is_sparse()) {
        const Index end = starts_[line + 1];
        for (Index p = starts_[line]; p < end; ++p) visit(line, indices_[p], value[p]);
      } else {
        const double* first = value + static_cast<std::ptrdiff_t>(line) * length;
        for (Index k = 0; k < length; ++k) visit(line, k, first[k]);
      }
    }
  }

  Index rows_ = 0;
  Index cols_ = 0;
  Order order_ = Order::column_major;
  std::span<const Index> starts_;
  std::span<const Index> indices_;
  std::span<const double> values_;
  std::shared_ptr<const void> pattern_owner_;
  std::shared_ptr<const void> values_owner_;
  std::shared_ptr<const LinearOperator> products_;
  std::shared_ptr<const Factored> factors_;
};

/// M = J H⁻¹ Jᵀ + diag(R), as a simulator holds it. See docs/contact.md.
struct Factored {
  Matrix J;                 ///< A row for each unknown, and a column for each velocity.
  Matrix H{};               ///< Positive definite, or one column of masses. 0 by 0: the identity.
  std::vector<double> R{};  ///< Not negative: one number, or one for each unknown. Empty: 0.
};

}  // namespace monolcp
