#include "linear/tiled/tiling.hpp"

#include <algorithm>

#include "support/lines.hpp"

namespace monolcp {
namespace {

/// Entries this close may belong to one body, whose zeros were dropped.
constexpr Index largest_gap = 3;
constexpr Index smallest_body = 3;

}  // namespace

/// A row is passed over if it begins and ends as the last did, as in one contact.
void Tiling::count_crossings(const Matrix& A) {
  std::span<const Index> last;
  for (Index i = 0; i < A.rows(); ++i) {
    const auto row = indices_of_line(A, i);
    if (row.size() < 2 ||
        (row.size() == last.size() && row.front() == last.front() && row.back() == last.back()))
      continue;
    last = row;
    // Each run of close entries adds 1 where it begins and takes it away where it ends.
    ++crossings_[row.front() + 1];
    for (std::size_t p = 1; p < row.size(); ++p) {
      if (row[p] - row[p - 1] <= largest_gap) continue;
      --crossings_[row[p - 1] + 1];
      ++crossings_[row[p] + 1];
    }
    --crossings_[row.back() + 1];
  }
}

void Tiling::cut(const Matrix& J, const Matrix& H, Index slot) {
  const Index size = J.cols();
  crossings_.assign(size + 1, 0);
  count_crossings(J);
  count_crossings(H);
  for (Index j = 1; j <= size; ++j) crossings_[j] += crossings_[j - 1];
  places_.resize(size);
  firsts_.assign(1, 0);
  for (Index first = 0; first < size; first = firsts_.back()) {
    // The first clean cut, which keeps islands apart; or else the last of the cheapest.
    const Index last = std::min(first + slot, size);
    Index end = std::min(first + smallest_body, last);
    for (Index other = end + 1; other <= last && crossings_[end] > 0; ++other) {
      if (crossings_[other] <= crossings_[end] || end - first <= slot / 2) end = other;
    }
    for (Index j = first; j < end; ++j)
      places_[j] = static_cast<std::uint32_t>(count()) * slot + j - first;
    firsts_.push_back(end);
  }
}

}  // namespace monolcp
