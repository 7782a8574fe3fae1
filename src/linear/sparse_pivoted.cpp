// Eigen's sparse LU with threshold pivoting, on the free block. As the last resort it analyses the
// matrix, and allocates, each time.

#include <Eigen/SparseLU>

#include "linear/balance.hpp"
#include "linear/factorisation.hpp"
#include "linear/free_block.hpp"

namespace monolcp {
namespace {

class SparsePivoted final : public Factorisation {
 public:
  SparsePivoted(Index n, double flops) : flops_(flops), block_(n), row_factor_(n), scratch_(n) {
    lu_.setPivotThreshold(0.1);
  }

  bool factor(const Matrix& A, ConstSpan shift) override {
    block_.select(shift);
    if (block_.size() == 0) return true;
    balance_rows(A, shift, row_factor_, scratch_);
    std::vector<Eigen::Triplet<double>> entries;
    const auto add = [&](Index i, Index j, double value) {
      if (block_.place(i) < 0 || block_.place(j) < 0) return;
      entries.emplace_back(block_.place(i), block_.place(j), row_factor_[i] * value);
    };
    A.for_each(add);
    for (Index i = 0; i < A.rows(); ++i) add(i, i, shift[i]);
    Eigen::SparseMatrix<double> matrix(block_.size(), block_.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    if (!all_finite({matrix.valuePtr(), static_cast<std::size_t>(matrix.nonZeros())})) return false;
    lu_.compute(matrix);
    return lu_.info() == Eigen::Success;
  }

  void solve(Span r) override {
    Eigen::Map<Eigen::VectorXd> packed(block_.pack(r, row_factor_), block_.size());
    if (block_.size() > 0) packed = lu_.solve(packed).eval();
    block_.unpack(r);
  }

  double flops() const override { return flops_; }

 private:
  double flops_;
  FreeBlock block_;
  Vector row_factor_;
  Vector scratch_;
  Eigen::SparseLU<Eigen::SparseMatrix<double>> lu_;
};

}  // namespace

std::unique_ptr<Factorisation> make_sparse_pivoted(Index n, double flops) {
  return std::make_unique<SparsePivoted>(n, flops);
}

}  // namespace monolcp
