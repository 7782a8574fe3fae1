#pragma once

#include <utility>

#include "monolcp/matrix.hpp"
#include "support/parts.hpp"

namespace monolcp {

/// The largest |i − j| over the stored entries.
Index bandwidth(const Matrix& A);

/// Cuts the unknowns of a sparse matrix into runs, each much longer than its band is wide. No two
/// even stripes are then coupled, nor two odd ones. So a sweep that takes the even ones first can
/// use threads, and still be Gauss-Seidel. A small matrix, or one with a wide band, is one stripe.
class Stripes {
 public:
  struct Stripe {
    Index number, begin, end;
    Index inner_begin, inner_end;  ///< Between these, no unknown is coupled to another stripe.
  };

  Stripes() = default;
  explicit Stripes(const Matrix& A);

  /// Makes it safe, too, for unknowns this far apart to write to one place.
  void allow_reach(Index reach) {
    if (reach > size_ / count_ / 2) count_ = 1;
  }

  Index count() const { return count_; }
  Stripe operator[](Index k) const {
    const auto start = [&](Index j) { return static_cast<Index>(part_start(j, count_, size_)); };
    const Index begin = start(k), end = start(k + 1);
    return {k, begin, end, k > 0 ? begin + band_ : begin, k + 1 < count_ ? end - band_ : end};
  }

  /// Calls visit(stripe) for all at once.
  template <class Visit>
  void each(const Visit& visit) const {
    in_parallel(count_, [&](std::size_t k) { visit((*this)[static_cast<Index>(k)]); });
  }

  /// The same for the even ones and then the odd ones, or the other way round.
  template <class Visit>
  void in_order(bool forwards, const Visit& visit) const {
    for (const Index parity : {forwards ? 0 : 1, forwards ? 1 : 0}) {
      in_parallel((count_ + 1 - parity) / 2,
                  [&](std::size_t k) { visit((*this)[2 * static_cast<Index>(k) + parity]); });
    }
  }

  /// Two passes for the memory traffic of one. lead(stripe, begin, end) gets runs of unknowns in
  /// the order of a sweep. trail(stripe, begin, end) gets each once `lead` has passed all its
  /// neighbours, mostly while it is still in the cache.
  template <class Lead, class Trail>
  void sweep(bool forwards, const Lead& lead, const Trail& trail) const {
    constexpr Index run = 2048;
    in_order(forwards, [&](const Stripe& s) {
      Index done = forwards ? s.inner_begin : s.inner_end;
      for (Index passed = 0; passed < s.end - s.begin; passed += run) {
        if (forwards) {
          const Index end = s.end - s.begin - passed > run ? s.begin + passed + run : s.end;
          lead(s, s.begin + passed, end);
          const Index ready = end == s.end ? s.inner_end : std::max(done, end - band_);
          trail(s, std::exchange(done, ready), ready);
        } else {
          const Index begin = std::max(s.begin, s.end - passed - run);
          lead(s, begin, s.end - passed);
          const Index ready =
              begin == s.begin ? s.inner_begin : begin + std::min(done - begin, band_);
          trail(s, ready, std::exchange(done, ready));
        }
      }
    });
    if (count_ == 1) return;
    in_order(true, [&](const Stripe& s) {
      trail(s, s.begin, s.inner_begin);
      trail(s, s.inner_end, s.end);
    });
  }

 private:
  Index size_ = 0, band_ = 0, count_ = 1;
};

}  // namespace monolcp
