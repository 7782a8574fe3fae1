// LAPACK's LU with partial pivoting, on the free block.

#include <algorithm>
#include <cmath>

#include "linear/back_end.hpp"
#include "linear/direct/free_block.hpp"
#include "support/blas.hpp"
#include "support/buffer.hpp"
#include "support/products.hpp"

namespace monolcp {
namespace {

/// Row exchanges depend on the scale of the rows. This gives the factor that makes the entries in
/// row i of A + diag(shift) sum to 1 in size, once column j is divided by the root of its diagonal
/// entry. That is the same in all units.
void balance_rows(const Matrix& A, ConstSpan shift, Span row_factor, Span scratch) {
  copy_diagonal(A, scratch);
  for (std::size_t j = 0; j < shift.size(); ++j) {
    scratch[j] = 1 / std::sqrt(std::abs(scratch[j]) + shift[j]);
  }
  multiply_absolute(A, scratch, row_factor);
  for (std::size_t i = 0; i < shift.size(); ++i) {
    row_factor[i] = shift[i] < infinity ? 1 / (row_factor[i] + shift[i] * scratch[i]) : 0;
  }
}

class DensePivoted final : public BackEnd {
 public:
  explicit DensePivoted(Index n)
      : block_(n),
        values_(static_cast<std::size_t>(n) * n),
        exchanges_(n),
        row_factor_(n),
        scratch_(n) {}

  bool factor(const Matrix& A, ConstSpan shift) override {
    block_.select(shift);
    const int size = block_.size();
    if (size == 0) return true;
    balance_rows(A, shift, row_factor_, scratch_);
    const auto entry = [&](std::size_t row, std::size_t col) -> double& {
      return values_.data()[row + col * size];
    };
    std::fill_n(values_.data(), static_cast<std::size_t>(size) * size, 0.0);
    A.for_each([&](Index i, Index j, double value) {
      if (block_.place(i) < 0 || block_.place(j) < 0) return;
      entry(block_.place(i), block_.place(j)) = row_factor_[i] * value;
    });
    for (Index k = 0; k < size; ++k) {
      entry(k, k) += row_factor_[block_.member(k)] * shift[block_.member(k)];
    }
    if (!all_finite({values_.data(), static_cast<std::size_t>(size) * size})) return false;
    const SerialBlas serial_blas;
    int info = 0;
    const BlasRoom room;
    dgetrf_(&size, &size, values_.data(), &size, exchanges_.data(), &info);
    return info == 0;
  }

  void solve(Span r) override {
    const int size = block_.size(), one = 1;
    double* packed = block_.pack(r, row_factor_);
    if (size > 0) {
      const SerialBlas serial_blas;
      int info = 0;
      dgetrs_("N", &size, &one, values_.data(), &size, exchanges_.data(), packed, &size, &info, 1);
    }
    block_.unpack(r);
  }

  double flops() const override {
    const auto n = static_cast<double>(exchanges_.size());
    return 2 * n * n * n / 3;
  }

 private:
  FreeBlock block_;
  Buffer values_;
  std::vector<int> exchanges_;
  Vector row_factor_;
  Vector scratch_;
};

}  // namespace

std::unique_ptr<BackEnd> make_dense_pivoted(Index n) { return std::make_unique<DensePivoted>(n); }

}  // namespace monolcp
