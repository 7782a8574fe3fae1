#include "support/vector.hpp"

#include <algorithm>
#include <cmath>

#include "support/memory.hpp"
#include "support/parts.hpp"

namespace monolcp {

double dot(ConstSpan a, ConstSpan b) {
  return reduce_parts<1>(a.size(), [=](std::size_t begin, std::size_t end) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = begin; i < end; ++i) sum += a[i] * b[i];
    return sum;
  });
}

double weighted_dot(ConstSpan a, ConstSpan weight, ConstSpan b) {
  return reduce_parts<1>(a.size(), [=](std::size_t begin, std::size_t end) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = begin; i < end; ++i) sum += a[i] * weight[i] * b[i];
    return sum;
  });
}

double max_abs(ConstSpan a) {
  return reduce_parts<0>(a.size(), [=](std::size_t begin, std::size_t end) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (std::size_t i = begin; i < end; ++i) largest = larger(largest, std::abs(a[i]));
    return largest;
  });
}

double size_in_units(ConstSpan x, ConstSpan unit) {
  return reduce_parts<0>(x.size(), [=](std::size_t begin, std::size_t end) {
    double size = 0;
#pragma omp simd reduction(max : size)
    for (std::size_t i = begin; i < end; ++i) size = larger(size, std::abs(x[i]) / unit[i]);
    return size;
  });
}

bool all_positive(ConstSpan a) {
  return std::all_of(a.begin(), a.end(), [](double entry) { return entry > 0; });
}

bool all_finite(ConstSpan a) {
  return 0 == reduce_parts<1>(a.size(), [=](std::size_t begin, std::size_t end) {
           double sum = 0;  // 0·a_i is NaN exactly where a_i is not finite.
#pragma omp simd reduction(+ : sum)
           for (std::size_t i = begin; i < end; ++i) sum += 0 * a[i];
           return sum;
         });
}

void add_scaled(Span y, double factor, ConstSpan x) {
  in_parts(y.size(), [=](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) y[i] += factor * x[i];
  });
}

void fill(Span y, double value) {
  in_parts(y.size(), [=](std::size_t begin, std::size_t end) {
    std::fill(y.data() + begin, y.data() + end, value);
  });
}

void copy(ConstSpan x, Span y) {
  in_parts(x.size(), [=](std::size_t begin, std::size_t end) {
    std::copy(x.data() + begin, x.data() + end, y.data() + begin);
  });
}

void assign(Vector& y, ConstSpan x) {
  if (x.size() > y.capacity()) {
    y.clear();
    y.reserve(x.size());
    fetch_pages(y.data(), x.size_bytes());
  }
  if (y.size() == x.size()) return copy(x, y);
  y.assign(x.begin(), x.end());
}

}  // namespace monolcp
