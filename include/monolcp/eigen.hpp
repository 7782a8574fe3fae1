#pragma once

// Eigen's dense and sparse matrices, passed directly. Your project finds and links Eigen itself.

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <limits>
#include <stdexcept>
#include <type_traits>

#include "monolcp/monolcp.hpp"

namespace monolcp {
namespace eigen_detail {

inline Index checked(Eigen::Index size) {
  if (size <= std::numeric_limits<Index>::max()) return static_cast<Index>(size);
  throw std::invalid_argument("a matrix has over 2147483647 rows, columns or sparse entries");
}

template <class Derived>
constexpr Order order_of = Derived::IsRowMajor ? Order::row_major : Order::column_major;

/// Calls use(matrix) with a view of A if its storage allows that, and else of a temporary copy.
template <class Derived, class Use>
auto with_view(const Eigen::MatrixBase<Derived>& A, const Use& use) {
  using Plain = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic,
                              Derived::IsRowMajor ? Eigen::RowMajor : Eigen::ColMajor>;
  const auto from = [&](const auto& stored) {
    return use(Matrix::dense_view(checked(A.rows()), checked(A.cols()),
                                  {stored.data(), static_cast<std::size_t>(A.size())},
                                  order_of<Derived>));
  };
  if constexpr (std::is_same_v<typename Derived::Scalar, double> &&
                (Derived::Flags & Eigen::DirectAccessBit) != 0) {
    const Derived& stored = A.derived();
    if (stored.innerStride() == 1 && stored.outerStride() == stored.innerSize())
      return from(stored);
  }
  return from(Plain(A.template cast<double>()));
}

template <class Derived, class Use>
auto with_view(const Eigen::SparseMatrixBase<Derived>& A, const Use& use) {
  using Plain =
      Eigen::SparseMatrix<double, Derived::IsRowMajor ? Eigen::RowMajor : Eigen::ColMajor, Index>;
  const Index rows = checked(A.rows()), cols = checked(A.cols());
  const auto from = [&](const Plain& stored) {
    const auto entries = static_cast<std::size_t>(stored.nonZeros());
    return use(Matrix::compressed_view(
        rows, cols, {stored.outerIndexPtr(), static_cast<std::size_t>(stored.outerSize()) + 1},
        {stored.innerIndexPtr(), entries}, {stored.valuePtr(), entries}, order_of<Derived>));
  };
  if constexpr (std::is_same_v<Derived, Plain>) {
    if (A.derived().isCompressed()) return from(A.derived());
  }
  Plain copy = A.template cast<double>();
  copy.makeCompressed();
  return from(copy);
}

}  // namespace eigen_detail

/// A copy of a dense or sparse matrix or expression, for a Problem, a Solver or a QuadraticProgram.
template <class Derived>
Matrix to_matrix(const Eigen::EigenBase<Derived>& A) {
  return eigen_detail::with_view(A.derived(), [](const Matrix& view) { return view.copy(); });
}

inline std::vector<double> to_vector(const Eigen::Ref<const Eigen::VectorXd>& v) {
  return {v.data(), v.data() + v.size()};
}

/// Copies of J and H, which is a matrix or a vector of masses. R has no entry, one, or one for each
/// row.
template <class DerivedJ, class DerivedH>
Factored to_factored(const Eigen::EigenBase<DerivedJ>& J, const Eigen::EigenBase<DerivedH>& H,
                     const Eigen::Ref<const Eigen::VectorXd>& R = Eigen::VectorXd()) {
  return {to_matrix(J), to_matrix(H), to_vector(R)};
}

/// A view of a result's vector, such as `to_eigen(result.x)`.
inline Eigen::Map<const Eigen::VectorXd> to_eigen(const std::vector<double>& v) {
  return {v.data(), static_cast<Eigen::Index>(v.size())};
}
void to_eigen(std::vector<double>&&) = delete;

/// M is copied only if its storage needs that. An empty bound has its default.
template <class Derived>
Result solve(const Eigen::EigenBase<Derived>& M, const Eigen::Ref<const Eigen::VectorXd>& q,
             const Eigen::Ref<const Eigen::VectorXd>& lower,
             const Eigen::Ref<const Eigen::VectorXd>& upper, const Options& options = {}) {
  return eigen_detail::with_view(M.derived(), [&](const Matrix& view) {
    return solve(Problem{view, to_vector(q), to_vector(lower), to_vector(upper)}, options);
  });
}

template <class Derived>
Result solve(const Eigen::EigenBase<Derived>& M, const Eigen::Ref<const Eigen::VectorXd>& q,
             const Options& options = {}) {
  return solve(M, q, Eigen::VectorXd(), Eigen::VectorXd(), options);
}

}  // namespace monolcp
