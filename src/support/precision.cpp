#include "support/precision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

namespace monolcp {
namespace {

constexpr std::size_t most_samples = 200;
/// Fewer numbers than this may have been typed by hand, and be meant exactly.
constexpr std::size_t fewest_samples = 4;
constexpr int fewest_digits = 5;
constexpr int most_digits = 12;

int significant_bits(double value) {
  constexpr std::uint64_t leading_bit = std::uint64_t{1} << 52U;
  return 53 - std::countr_zero(std::bit_cast<std::uint64_t>(value) | leading_bit);
}

/// Of the shortest decimal that reads back as the value.
int significant_digits(double value) {
  std::string text = fmt::format("{}", value);
  text.resize(std::min(text.size(), text.find('e')));
  std::erase(text, '.');
  return static_cast<int>(text.find_last_of("123456789") - text.find_first_of("123456789")) + 1;
}

/// The greatest length of the values, if a quarter of them come within `slack` of it, or else 0.
int common_length(ConstSpan values, int (*length_of)(double), int slack) {
  std::vector<int> lengths(values.size());
  std::ranges::transform(values, lengths.begin(), length_of);
  std::ranges::sort(lengths);
  return lengths[3 * (lengths.size() - 1) / 4] + slack >= lengths.back() ? lengths.back() : 0;
}

}  // namespace

double evident_rounding(ConstSpan values, ConstSpan more_values) {
  // Entries such as ±1 are exact in any form, and say nothing of it.
  const auto is_telling = [](double value) { return significant_bits(value) > 8; };
  Vector sample;
  for (const ConstSpan part : {values, more_values}) {
    if (sample.size() >= fewest_samples) break;
    const std::size_t stride = 1 + std::ranges::count_if(part, is_telling) / most_samples;
    for (std::size_t seen = 0; const double value : part) {
      if (is_telling(value) && seen++ % stride == 0) sample.push_back(value);
    }
  }
  if (sample.size() < fewest_samples) return 0;
  const int bits = common_length(sample, significant_bits, 3);
  if (bits > 20 && bits <= 24) return single_rounding;
  const int digits = common_length(sample, significant_digits, 1);
  return digits >= fewest_digits && digits <= most_digits ? 5 * std::pow(10, -digits) : 0;
}

}  // namespace monolcp
