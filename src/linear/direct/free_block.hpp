#pragma once

#include <vector>

#include "monolcp/matrix.hpp"
#include "support/vector.hpp"

namespace monolcp {

/// The unknowns with a finite shift, numbered consecutively, so that only they are factored.
class FreeBlock {
 public:
  explicit FreeBlock(Index n) : place_(n), packed_(n) { members_.reserve(n); }

  void select(ConstSpan shift) {
    members_.clear();
    for (Index i = 0; i < static_cast<Index>(shift.size()); ++i) {
      place_[i] = shift[i] < infinity ? size() : -1;
      if (place_[i] >= 0) members_.push_back(i);
    }
  }

  Index size() const { return static_cast<Index>(members_.size()); }
  /// The unknown that is k-th in the block.
  Index member(Index k) const { return members_[k]; }
  /// Where unknown i is in the block, or −1.
  Index place(Index i) const { return place_[i]; }

  /// The block's entries of r, each times its factor if there are any.
  template <class Factors>
  double* pack(ConstSpan r, const Factors& factor) {
    for (Index k = 0; k < size(); ++k) {
      packed_[k] = r[members_[k]] * (factor.empty() ? 1 : factor[members_[k]]);
    }
    return packed_.data();
  }
  /// The way back, with zeros outside the block.
  void unpack(Span u) const {
    for (std::size_t i = 0; i < u.size(); ++i) u[i] = place_[i] < 0 ? 0 : packed_[place_[i]];
  }

 private:
  std::vector<Index> members_;
  std::vector<Index> place_;
  Vector packed_;
};

}  // namespace monolcp
