#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "support/system/compiler.hpp"

namespace monolcp {

/// As std::logb for a normal number, without a call.
inline double exponent_of(double value) {
  return static_cast<double>(static_cast<int>(std::bit_cast<std::uint64_t>(value) >> 52 & 0x7ff) -
                             1023);
}

using Vector = std::vector<double>;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

// By value, unlike std::max and std::min, so that loops over them vectorise.
inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }
inline double clip(double value, double low, double high) {
  return smaller(larger(value, low), high);
}

/// sum += term, and returns what rounding lost (Knuth's two-sum).
inline double add_exactly(double& sum, double term) {
  const double before = sum;
  sum += term;
  const double added = sum - before;
  return (before - (sum - added)) + (term - added);
}

/// Numbers between −0.5 and 0.5 that follow no pattern of a matrix.
inline double scattered(std::uint32_t j) {
  const std::uint32_t mixed = (j + 1) * 2654435761U;
  return static_cast<std::int32_t>((mixed ^ mixed >> 15U) * 2246822519U) * 0x1p-32;
}

double dot(ConstSpan a, ConstSpan b);
/// Σ a_i·weight_i·b_i.
double weighted_dot(ConstSpan a, ConstSpan weight, ConstSpan b);
/// The largest |a_i|; 0 if there is none.
double max_abs(ConstSpan a);
bool all_positive(ConstSpan a);
bool all_finite(ConstSpan a);
/// The largest |x_i|/unit_i.
double size_in_units(ConstSpan x, ConstSpan unit);
/// y += factor·x.
void add_scaled(Span y, double factor, ConstSpan x);
/// These three use the current workers, as do all those above.
void fill(Span y, double value);
void copy(ConstSpan x, Span y);
void assign(Vector& y, ConstSpan x);

}  // namespace monolcp
