// The banded back end. Its bands are so narrow that LAPACK would spend its time on calls.

#include <algorithm>
#include <cmath>

#include "linear/back_end.hpp"
#include "support/lines.hpp"

namespace monolcp {
namespace {

/// `Width` is the bandwidth, or 0 if that is known only at run time.
template <Index Width>
class Banded final : public BackEnd {
 public:
  Banded(Index n, Index bandwidth, RowSigns row_sign)
      : n_(n),
        bandwidth_(bandwidth),
        row_sign_(row_sign),
        // Spare columns at the end let every column be treated alike.
        side_size_((n_ + bandwidth) * (bandwidth + 1)),
        values_(side_size_ * (row_sign.empty() ? 2 : 1)) {}

  bool factor(const Matrix& A, ConstSpan shift) override {
    return row_sign_.empty() ? eliminate<false>(A, shift) : eliminate<true>(A, shift);
  }

  void solve(Span r) override { substitute(r); }

  bool has_positive_pivots() const override {
    for (std::ptrdiff_t j = 0; j < n_; ++j) {
      if (!(values_[j * (width() + 1)] > 0)) return false;
    }
    return true;
  }

  double flops() const override {
    return static_cast<double>(values_.size()) * static_cast<double>(width() + 2);
  }

 private:
  std::ptrdiff_t width() const { return Width > 0 ? Width : bandwidth_; }
  /// Column j of L, from the diagonal down.
  double* lower(std::ptrdiff_t j) { return values_.data() + j * (width() + 1); }
  double* upper(std::ptrdiff_t j) { return lower(j) + (values_.size() - side_size_); }

  /// Starts column k of the factors, and copies line k of A into the band.
  template <bool Symmetric>
  void load(const Matrix& A, ConstSpan shift, Index k) {
    std::fill_n(lower(k), width() + 1, 0.0);
    if constexpr (Symmetric) {
      const bool by_column = A.order() == Order::column_major;
      for_each_in_line(A, k, [&](Index i, double value) {
        if (i >= k) lower(k)[i - k] = row_sign_[by_column ? i : k] * value;
      });
      lower(k)[0] += row_sign_[k] * shift[k];
    } else {
      std::fill_n(upper(k), width() + 1, 0.0);
      for_each_in_line(A, k, [&](Index other, double value) {
        const Index i = A.order() == Order::column_major ? other : k, j = other + k - i;
        (i >= j ? lower(j)[i - j] : upper(i)[j - i]) = value;
      });
      lower(k)[0] += shift[k];
    }
  }

  /// Leaves 1/D on the diagonal, and L D⁻¹ and U D⁻¹ below it. Each pivot waits for the division by
  /// the one before, and A is loaded a few columns ahead in that idle time.
  template <bool Symmetric>
  MONOLCP_VECTORISED bool eliminate(const Matrix& A, ConstSpan shift) {
    const std::ptrdiff_t stride = width() + 1, lead = 2 * stride;
    double check = 0;
    for (std::ptrdiff_t j = -lead; j < n_; ++j) {
      if (j + lead < n_) load<Symmetric>(A, shift, static_cast<Index>(j + lead));
      if (j < 0) continue;
      double* L = lower(j);
      double* U = Symmetric ? L : upper(j);
      const double inverse = 1 / L[0];
      for (std::ptrdiff_t k = 1; k <= width(); ++k) {
        const double l = L[k] * inverse, u = U[k] * inverse;
        for (std::ptrdiff_t i = k; i <= width(); ++i) L[k * stride + i - k] -= L[i] * u;
        if constexpr (!Symmetric) {
          for (std::ptrdiff_t i = k + 1; i <= width(); ++i) U[k * stride + i - k] -= U[i] * l;
        }
        L[k] = l;
        U[k] = u;
      }
      L[0] = inverse;
      check += 0 * inverse;
    }
    return check == 0;
  }

  /// Each entry waits for its neighbour, which is therefore kept in a register and used last.
  MONOLCP_VECTORISED void substitute(Span r) {
    double neighbour = 0;
    for (std::ptrdiff_t j = 0; j < n_; ++j) {
      double sum = row_sign_.empty() ? r[j] : row_sign_[j] * r[j];
      for (std::ptrdiff_t k = width(); k >= 2; --k) {
        if (k <= j) sum -= lower(j - k)[k] * r[j - k];
      }
      r[j] = neighbour = j > 0 ? sum - lower(j - 1)[1] * neighbour : sum;
    }
    neighbour = 0;
    for (std::ptrdiff_t j = n_ - 1; j >= 0; --j) {
      double sum = r[j] * lower(j)[0];
      for (std::ptrdiff_t k = width(); k >= 2; --k) {
        if (j + k < n_) sum -= upper(j)[k] * r[j + k];
      }
      r[j] = neighbour = sum - upper(j)[1] * neighbour;
    }
  }

  std::ptrdiff_t n_;
  std::ptrdiff_t bandwidth_;
  RowSigns row_sign_;
  std::size_t side_size_;
  Vector values_;
};

}  // namespace

std::unique_ptr<BackEnd> make_banded(Index n, Index bandwidth, RowSigns row_sign) {
  // A tridiagonal M, and the barrier method's system for it.
  if (bandwidth <= 1) return std::make_unique<Banded<1>>(n, 1, row_sign);
  if (bandwidth == 3) return std::make_unique<Banded<3>>(n, bandwidth, row_sign);
  return std::make_unique<Banded<0>>(n, bandwidth, row_sign);
}

}  // namespace monolcp
