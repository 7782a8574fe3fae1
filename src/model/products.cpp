#include "model/products.hpp"

#include <algorithm>
#include <cmath>

namespace monolcp {
namespace {

// Each pass is y_i = y_i ⊕ (⊕_j term(A_ij, x_j)), where ⊕ is + or max and a zero x_j adds nothing.
struct Product {
  static constexpr bool is_sum = true;
  static double term(double a, double x) { return a * x; }
};
struct AbsoluteProduct {
  static constexpr bool is_sum = true;
  static double term(double a, double x) { return std::abs(a * x); }
};
struct LargestProduct {
  static constexpr bool is_sum = false;
  static double term(double a, double x) { return std::abs(a * x); }
};

template <class Pass>
double join(double a, double b) {
  return Pass::is_sum ? a + b : larger(a, b);
}

template <class Pass>
double reduce_row(const double* row, ConstSpan x) {
  double total = 0;
  if constexpr (Pass::is_sum) {
#pragma omp simd reduction(+ : total)
    for (std::size_t j = 0; j < x.size(); ++j) total += Pass::term(row[j], x[j]);
  } else {
#pragma omp simd reduction(max : total)
    for (std::size_t j = 0; j < x.size(); ++j) total = larger(total, Pass::term(row[j], x[j]));
  }
  return total;
}

template <class Pass>
void dense_pass(const Matrix& A, ConstSpan x, Span y) {
  const double* values = A.values().data();
  if (A.order() == Order::row_major) {
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = join<Pass>(y[i], reduce_row<Pass>(values + i * x.size(), x));
    }
    return;
  }
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double* column = values + j * y.size();
    const double xj = x[j];
    if (xj == 0) continue;
#pragma omp simd
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = join<Pass>(y[i], Pass::term(column[i], xj));
  }
}

template <class Pass>
void sparse_pass(const Matrix& A, ConstSpan x, Span y) {
  const Index* starts = A.starts().data();
  const Index* indices = A.indices().data();
  const double* values = A.values().data();
  if (A.order() == Order::row_major) {
    for (std::size_t i = 0; i < y.size(); ++i) {
      double total = y[i];
      for (Index p = starts[i]; p < starts[i + 1]; ++p) {
        total = join<Pass>(total, Pass::term(values[p], x[indices[p]]));
      }
      y[i] = total;
    }
    return;
  }
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double xj = x[j];
    if (xj == 0) continue;
    for (Index p = starts[j]; p < starts[j + 1]; ++p) {
      y[indices[p]] = join<Pass>(y[indices[p]], Pass::term(values[p], xj));
    }
  }
}

MONOLCP_VECTORISED void dense_product(const Matrix& A, ConstSpan x, Span y) {
  dense_pass<Product>(A, x, y);
}
MONOLCP_VECTORISED void dense_absolute_product(const Matrix& A, ConstSpan x, Span y) {
  dense_pass<AbsoluteProduct>(A, x, y);
}
MONOLCP_VECTORISED void dense_largest_product(const Matrix& A, ConstSpan x, Span y) {
  dense_pass<LargestProduct>(A, x, y);
}

}  // namespace

void add_product(const Matrix& A, ConstSpan x, Span y) {
  A.is_sparse() ? sparse_pass<Product>(A, x, y) : dense_product(A, x, y);
}

void multiply(const Matrix& A, ConstSpan x, Span y) {
  std::fill(y.begin(), y.end(), 0.0);
  add_product(A, x, y);
}

void multiply_add(const Matrix& A, ConstSpan x, ConstSpan b, Span y) {
  std::copy(b.begin(), b.end(), y.begin());
  add_product(A, x, y);
}

void multiply_add_exactly(const Matrix& A, ConstSpan x, ConstSpan tail, ConstSpan b, Span y) {
  std::copy(b.begin(), b.end(), y.begin());
  Vector lost(y.size(), 0.0);
  A.for_each([&](Index i, Index j, double value) {
    // Through fma on both lines, so that the compiler cannot fuse the product into the sum.
    const double product = std::fma(value, x[j], 0.0);
    lost[i] += std::fma(value, x[j], -product) + value * tail[j] + add_exactly(y[i], product);
  });
  add_scaled(y, 1, lost);
}

void multiply_absolute(const Matrix& A, ConstSpan x, Span y) {
  std::fill(y.begin(), y.end(), 0.0);
  A.is_sparse() ? sparse_pass<AbsoluteProduct>(A, x, y) : dense_absolute_product(A, x, y);
}

void raise_to_row_maxima(const Matrix& A, ConstSpan weight, Span y) {
  A.is_sparse() ? sparse_pass<LargestProduct>(A, weight, y) : dense_largest_product(A, weight, y);
}

void copy_diagonal(const Matrix& A, Span y) {
  if (!A.is_sparse()) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = A.values()[i * (y.size() + 1)];
    return;
  }
  for (Index i = 0; i < A.rows(); ++i) {
    double entry = 0;
    for (Index p = A.starts()[i]; p < A.starts()[i + 1]; ++p) {
      entry = A.indices()[p] == i ? A.values()[p] : entry;
    }
    y[i] = entry;
  }
}

}  // namespace monolcp
