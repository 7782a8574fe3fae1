#pragma once

// The steps work in single precision, as memory limits their speed. They only ever solve for a
// correction, and M itself then measures what is left, so the answer loses no accuracy.

#include <cmath>

#include "support/parts.hpp"

namespace monolcp::descent {

using Singles = std::vector<float>;
using View = std::span<float>;
using ConstView = std::span<const float>;

inline float most(float a, float b) { return a > b ? a : b; }
inline float least(float a, float b) { return a < b ? a : b; }
inline float nearest(float value, float low, float high) { return least(most(value, low), high); }
/// As natural_residual.
inline float residual(float lower, float upper, float x, float y) {
  return nearest(y, x - upper, x - lower);
}

inline double inner(ConstView a, ConstView b) {
  return reduce_parts<1>(a.size(), [=](std::size_t begin, std::size_t end) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = begin; i < end; ++i) sum += a[i] * b[i];
    return double{sum};
  });
}

inline void add_multiple(View y, double factor, ConstView x) {
  in_parts(y.size(),
           [=, multiple = static_cast<float>(factor)](std::size_t begin, std::size_t end) {
#pragma omp simd
             for (std::size_t i = begin; i < end; ++i) y[i] += multiple * x[i];
           });
}

}  // namespace monolcp::descent
