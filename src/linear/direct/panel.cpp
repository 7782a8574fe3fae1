#include "linear/direct/panel.hpp"

#include <algorithm>
#include <cmath>

#include "support/blas.hpp"

namespace monolcp {
namespace {

/// Panels this narrow are factored a column at a time.
constexpr Index leaf_width = 8;
/// Below this many multiplications, a call to dgemm costs more than it saves.
constexpr double smallest_blas_product = 1500;

/// c −= Σ_p A(:, p)·b(p) over `count` columns, where b(p) = B(0, p)·inverse_pivot[p].
inline void subtract_columns(double* c, Index m, Block A, Block B, const double* inverse_pivot,
                             Index count) {
  Index p = 0;
  for (; p + 4 <= count; p += 4) {
    const double b0 = B(0, p) * inverse_pivot[p], b1 = B(0, p + 1) * inverse_pivot[p + 1];
    const double b2 = B(0, p + 2) * inverse_pivot[p + 2], b3 = B(0, p + 3) * inverse_pivot[p + 3];
    const double *a0 = &A(0, p), *a1 = &A(0, p + 1), *a2 = &A(0, p + 2), *a3 = &A(0, p + 3);
#pragma omp simd
    for (Index i = 0; i < m; ++i) c[i] -= a0[i] * b0 + a1[i] * b1 + a2[i] * b2 + a3[i] * b3;
  }
  for (; p < count; ++p) {
    const double b = B(0, p) * inverse_pivot[p];
    const double* a = &A(0, p);
#pragma omp simd
    for (Index i = 0; i < m; ++i) c[i] -= a[i] * b;
  }
}

MONOLCP_VECTORISED void subtract_small(Block A, Block B, const double* inverse_pivot, Index m,
                                       Index n, Index k, Block C) {
  for (Index j = 0; j < n; ++j) {
    subtract_columns(&C(j, j), m - j, A.at(j, 0), B.at(j, 0), inverse_pivot, k);
  }
}

MONOLCP_VECTORISED void scale_columns(Block B, const double* factor, Index n, Index k,
                                      double* scaled) {
  for (Index p = 0; p < k; ++p, scaled += n) {
#pragma omp simd
    for (Index j = 0; j < n; ++j) scaled[j] = B(j, p) * factor[p];
  }
}

MONOLCP_VECTORISED bool factor_leaf(const Panel& panel) {
  for (Index j = 0; j < panel.cols; ++j) {
    for (int s = 0; s < panel.sides(); ++s) {
      subtract_columns(&panel.side[s](j, j), panel.rows - j, panel.side[s].at(j, 0),
                       panel.side[1 - s].at(j, 0), panel.inverse_pivot, j);
    }
    panel.inverse_pivot[j] = 1 / panel.side[0](j, j);
    if (!std::isfinite(panel.inverse_pivot[j])) return false;
  }
  return true;
}

}  // namespace

void subtract_update(const Panel& source, int side, Index first, Index m, Index n, Block C,
                     double* scratch) {
  const Block A = source.side[side].at(first, 0);
  const Block B = source.side[1 - side].at(first, 0);
  const Index k = source.cols;
  if (static_cast<double>(m) * n * k < smallest_blas_product || n == 1) {
    subtract_small(A, B, source.inverse_pivot, m, n, k, C);
    return;
  }
  scale_columns(B, source.inverse_pivot, n, k, scratch);
  const double minus_one = -1, one = 1;
  const auto lda = static_cast<int>(A.stride), ldc = static_cast<int>(C.stride);
  const BlasRoom room;
  dgemm_("N", "T", &m, &n, &k, &minus_one, A.data, &lda, scratch, &n, &one, C.data, &ldc);
}

bool factor_panel(const Panel& panel, double* scratch) {
  if (panel.cols <= leaf_width) return factor_leaf(panel);
  const Index half = (panel.cols / 2 + leaf_width - 1) / leaf_width * leaf_width;
  const Panel left = panel.columns(0, half);
  const Panel right = panel.columns(half, panel.cols - half);
  if (!factor_panel(left, scratch)) return false;
  for (int s = 0; s < panel.sides(); ++s) {
    subtract_update(left, s, half, right.rows, right.cols, right.side[s], scratch);
  }
  return factor_panel(right, scratch);
}

MONOLCP_VECTORISED void solve_forward(const Panel& panel, double* r) {
  for (Index j = 0; j < panel.cols; ++j) {
    const double multiple = r[j] * panel.inverse_pivot[j];
    const double* column = &panel.side[0](0, j);
#pragma omp simd
    for (Index i = j + 1; i < panel.rows; ++i) r[i] -= column[i] * multiple;
  }
}

MONOLCP_VECTORISED void solve_backward(const Panel& panel, double* u) {
  for (Index j = panel.cols - 1; j >= 0; --j) {
    const double* column = &panel.side[1](0, j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = j + 1; i < panel.rows; ++i) sum += column[i] * u[i];
    u[j] = (u[j] - sum) * panel.inverse_pivot[j];
  }
}

}  // namespace monolcp
