#include "support/stripes.hpp"

namespace monolcp {

Index bandwidth(const Matrix& A) {
  if (!A.is_sparse()) return std::max(0, A.rows() - 1);
  const auto starts = A.starts(), indices = A.indices();
  return static_cast<Index>(reduce_parts<0>(A.rows(), [=](std::size_t begin, std::size_t end) {
    Index widest = 0;
    for (auto line = static_cast<Index>(begin); line < end; ++line) {
      if (starts[line] == starts[line + 1]) continue;
      widest =
          std::max({widest, line - indices[starts[line]], indices[starts[line + 1] - 1] - line});
    }
    return static_cast<double>(widest);
  }));
}

Stripes::Stripes(const Matrix& A) : size_(A.rows()), band_(size_) {
  constexpr std::int64_t shortest = 16384, bands_in_stripe = 12;
  if (size_ < 2 * shortest) return;
  band_ = bandwidth(A);
  const std::int64_t count = size_ / std::max(shortest, bands_in_stripe * band_);
  // In fours, so that two threads share each half of a sweep evenly.
  count_ = static_cast<Index>(std::clamp<std::int64_t>(count / 4 * 4, 1, most_parts));
}

}  // namespace monolcp
