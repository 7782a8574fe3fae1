#include "support/vector.hpp"

#include <algorithm>
#include <cmath>

namespace monolcp {

MONOLCP_VECTORISED double dot(ConstSpan a, ConstSpan b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

MONOLCP_VECTORISED double weighted_dot(ConstSpan a, ConstSpan weight, ConstSpan b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * weight[i] * b[i];
  return sum;
}

MONOLCP_VECTORISED double max_abs(ConstSpan a) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t i = 0; i < a.size(); ++i) largest = larger(largest, std::abs(a[i]));
  return largest;
}

MONOLCP_VECTORISED double size_in_units(ConstSpan x, ConstSpan unit) {
  double size = 0;
#pragma omp simd reduction(max : size)
  for (std::size_t i = 0; i < x.size(); ++i) size = larger(size, std::abs(x[i]) / unit[i]);
  return size;
}

bool all_positive(ConstSpan a) {
  return std::all_of(a.begin(), a.end(), [](double entry) { return entry > 0; });
}

MONOLCP_VECTORISED bool all_finite(ConstSpan a) {
  double sum = 0;  // 0·a_i is NaN exactly where a_i is not finite.
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += 0 * a[i];
  return sum == 0;
}

MONOLCP_VECTORISED void add_scaled(Span y, double factor, ConstSpan x) {
#pragma omp simd
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

}  // namespace monolcp
