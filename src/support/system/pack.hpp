#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace monolcp {

/// Eight doubles that the compiler keeps in one, two or four registers, as the processor allows.
/// For short loops, where the set-up of an automatically vectorised one would outweigh its work.
/// It is a typedef because Clang ignores the alignment in an alias.
typedef double Pack __attribute__((vector_size(64), aligned(8), may_alias));
inline constexpr std::ptrdiff_t pack_size = 8;

inline Pack& pack_at(double* first) { return *reinterpret_cast<Pack*>(first); }
inline const Pack& pack_at(const double* first) { return *reinterpret_cast<const Pack*>(first); }

inline double total(const Pack& pack) {
  const auto four = __builtin_shufflevector(pack, pack, 0, 1, 2, 3) +
                    __builtin_shufflevector(pack, pack, 4, 5, 6, 7);
  const auto two =
      __builtin_shufflevector(four, four, 0, 1) + __builtin_shufflevector(four, four, 2, 3);
  return two[0] + two[1];
}

using Four = float __attribute__((vector_size(16)));

inline float total(Four four) {
  const Four two = four + __builtin_shufflevector(four, four, 2, 3, 2, 3);
  return two[0] + two[1];
}

/// The totals of four.
inline void store_totals(const Pack (&packs)[4], double* totals) {
  const auto pairs = [](const Pack& a, const Pack& b, Pack& sum) {
    sum = __builtin_shufflevector(a, b, 0, 8, 2, 10, 4, 12, 6, 14) +
          __builtin_shufflevector(a, b, 1, 9, 3, 11, 5, 13, 7, 15);
  };
  Pack first, second;
  pairs(packs[0], packs[1], first);
  pairs(packs[2], packs[3], second);
  const Pack both = __builtin_shufflevector(first, second, 0, 1, 8, 9, 4, 5, 12, 13) +
                    __builtin_shufflevector(first, second, 2, 3, 10, 11, 6, 7, 14, 15);
  const auto four = __builtin_shufflevector(both, both, 0, 1, 2, 3) +
                    __builtin_shufflevector(both, both, 4, 5, 6, 7);
  std::memcpy(totals, &four, sizeof four);
}

/// sum += |term|.
inline void add_size(const Pack& term, Pack& sum) {
  using Bits = std::int64_t __attribute__((vector_size(64)));
  sum += reinterpret_cast<Pack>(reinterpret_cast<Bits>(term) & INT64_MAX);
}

/// 1 in the lanes from `begin` up to `end`, and 0 in the others.
inline void set_lanes(int begin, int end, Pack& mask) {
  static constexpr double step[2 * pack_size] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
  mask = pack_at(step + pack_size - begin) - pack_at(step + pack_size - end);
}

constexpr std::ptrdiff_t whole_packs(std::ptrdiff_t count) {
  return (count + pack_size - 1) / pack_size * pack_size;
}

}  // namespace monolcp
