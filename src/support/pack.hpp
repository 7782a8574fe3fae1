#pragma once

#include <cstddef>

namespace monolcp {

/// Eight doubles that the compiler keeps in one, two or four registers, as the processor allows.
/// For short loops, where the set-up of an automatically vectorised one would outweigh its work.
using Pack = double __attribute__((vector_size(64), aligned(8), may_alias));
inline constexpr std::ptrdiff_t pack_size = 8;

inline Pack& pack_at(double* first) { return *reinterpret_cast<Pack*>(first); }
inline const Pack& pack_at(const double* first) { return *reinterpret_cast<const Pack*>(first); }

constexpr std::ptrdiff_t whole_packs(std::ptrdiff_t count) {
  return (count + pack_size - 1) / pack_size * pack_size;
}

}  // namespace monolcp
