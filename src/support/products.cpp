#include "support/products.hpp"

#include <algorithm>
#include <cmath>

#include "support/blas.hpp"
#include "support/lines.hpp"
#include "support/stripes.hpp"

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
struct SquaredProduct {
  static constexpr bool is_sum = true;
  static double term(double a, double x) { return a * a * x; }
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
  const auto by_rows = [=](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      y[i] = join<Pass>(y[i], reduce_row<Pass>(values + i * x.size(), x));
    }
  };
  if (A.order() == Order::row_major) return in_parts(y.size(), by_rows, A.values().size() / 8);
  const auto by_columns = [=](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double *column = values + j * y.size(), xj = x[j];
      if (xj == 0) continue;
#pragma omp simd
      for (std::size_t i = begin; i < end; ++i) y[i] = join<Pass>(y[i], Pass::term(column[i], xj));
    }
  };
  // Each part reads a piece of every column, which must be long for the memory to keep up.
  in_parts(y.size(), by_columns, std::min(A.values().size() / 8, 32 * y.size()));
}

template <class Pass>
MONOLCP_SCALAR void sparse_lines(const Matrix& A, std::size_t begin, std::size_t end, ConstSpan x,
                                 Span y) {
  const Index* starts = A.starts().data();
  const Index* indices = A.indices().data();
  const double* values = A.values().data();
  if (A.order() == Order::row_major) {
    for (std::size_t i = begin; i < end; ++i) {
      double total = y[i];
      read_ahead(values + starts[i]);
      read_ahead(indices + starts[i]);
      for (Index p = starts[i]; p < starts[i + 1]; ++p) {
        total = join<Pass>(total, Pass::term(values[p], x[indices[p]]));
      }
      y[i] = total;
    }
    return;
  }
  for (std::size_t j = begin; j < end; ++j) {
    const double xj = x[j];
    if (xj == 0) continue;
    for (Index p = starts[j]; p < starts[j + 1]; ++p) {
      y[indices[p]] = join<Pass>(y[indices[p]], Pass::term(values[p], xj));
    }
  }
}

template <class Pass>
void pass(const Matrix& A, ConstSpan x, Span y) {
  if (!A.is_sparse()) return dense_pass<Pass>(A, x, y);
  const std::size_t lines = A.starts().size() - 1;
  const std::size_t parts = A.order() == Order::row_major ? count_parts(A.values().size()) : 1;
  in_parallel(parts, [&](std::size_t k) {
    sparse_lines<Pass>(A, part_start(k, parts, lines), part_start(k + 1, parts, lines), x, y);
  });
}

template <bool ByRows>
void line_maxima(Index line, Index count, const double* entry, ConstSpan weight, Span in_row,
                 Span in_both) {
  const double own_weight = weight[line];
  double largest = 0, weighted = 0;
#pragma omp simd reduction(max : largest, weighted)
  for (Index p = 0; p < count; ++p) {
    const double size = std::abs(entry[p]);
    largest = larger(largest, size);
    weighted = larger(weighted, size * weight[p]);
    in_both[p] = larger(in_both[p], size * own_weight);
    if constexpr (!ByRows) in_row[p] = larger(in_row[p], size);
  }
  in_both[line] = larger(in_both[line], weighted);
  if constexpr (ByRows) in_row[line] = largest;
}

MONOLCP_VECTORISED void dense_maxima(const Matrix& A, ConstSpan weight, Span in_row, Span in_both) {
  const Index n = A.rows();
  for (Index k = 0; k < n; ++k) {
    const double* line = A.values().data() + static_cast<std::size_t>(k) * n;
    A.order() == Order::row_major ? line_maxima<true>(k, n, line, weight, in_row, in_both)
                                  : line_maxima<false>(k, n, line, weight, in_row, in_both);
  }
}

MONOLCP_SCALAR void sparse_diagonal(const Matrix& A, std::size_t first, std::size_t last, Span y) {
  for (auto i = static_cast<Index>(first); i < last; ++i) {
    // The count of earlier entries, with no branch to mispredict.
    const Index begin = A.starts()[i], end = A.starts()[i + 1];
    Index p = begin;
    for (Index other = begin; other < end; ++other) p += A.indices()[other] < i ? 1 : 0;
    y[i] = p < end && A.indices()[p] == i ? A.values()[p] : 0;
  }
}

}  // namespace

void add_product(const Matrix& A, ConstSpan x, Span y) {
  // By columns, our loop skips the zeros of x. By rows, BLAS is faster once the call is repaid.
  constexpr std::size_t smallest_for_blas = 4000;
  if (A.is_sparse() || A.order() == Order::column_major || A.values().size() < smallest_for_blas) {
    return pass<Product>(A, x, y);
  }
  const SerialBlas serial_blas;
  const std::size_t parts = count_parts(A.values().size() / 8);
  in_parallel(parts, [&](std::size_t k) {
    const std::size_t first = part_start(k, parts, y.size());
    const int rows = static_cast<int>(part_start(k + 1, parts, y.size()) - first);
    const int cols = A.cols(), step = 1;
    const double one = 1;
    const BlasRoom room;
    dgemv_("T", &cols, &rows, &one, A.values().data() + first * cols, &cols, x.data(), &step, &one,
           y.data() + first, &step);
  });
}

void multiply(const Matrix& A, ConstSpan x, Span y) {
  fill(y, 0);
  add_product(A, x, y);
}

void multiply_add(const Matrix& A, ConstSpan x, ConstSpan b, Span y) {
  copy(b, y);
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
  fill(y, 0);
  pass<AbsoluteProduct>(A, x, y);
}

void sum_squares(const Matrix& A, ConstSpan weight, Span y) {
  fill(y, 0);
  pass<SquaredProduct>(A, weight, y);
}

void raise_to_row_maxima(const Matrix& A, ConstSpan weight, Span y) {
  pass<LargestProduct>(A, weight, y);
}

void find_maxima(const Matrix& A, ConstSpan weight, Span in_row, Span in_row_and_column) {
  const Span in_both = in_row_and_column;
  fill(in_row, 0);
  fill(in_both, 0);
  if (!A.is_sparse()) return dense_maxima(A, weight, in_row, in_both);
  // Rows and columns count alike in `in_both`, so only `in_row` depends on the order.
  const bool by_rows = A.order() == Order::row_major;
  Stripes(A).in_order(true, [&](const Stripes::Stripe& stripe) {
    for (Index k = stripe.begin; k < stripe.end; ++k) {
      double largest = 0, weighted = 0;
      for_each_in_line(A, k, [&](Index other, double value) {
        const double size = std::abs(value);
        largest = larger(largest, size);
        weighted = larger(weighted, size * weight[other]);
        in_both[other] = larger(in_both[other], size * weight[k]);
        if (!by_rows) in_row[other] = larger(in_row[other], size);
      });
      in_both[k] = larger(in_both[k], weighted);
      if (by_rows) in_row[k] = largest;
    }
  });
}

void copy_diagonal(const Matrix& A, Span y) {
  if (!A.is_sparse()) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = A.values()[i * (y.size() + 1)];
    return;
  }
  const std::size_t n = A.rows(), parts = count_parts(n);
  in_parallel(parts, [&](std::size_t k) {
    sparse_diagonal(A, part_start(k, parts, n), part_start(k + 1, parts, n), y);
  });
}

}  // namespace monolcp
