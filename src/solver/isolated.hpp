#pragma once

#include <array>
#include <cmath>

#include "model/lcp.hpp"

namespace monolcp {

/// An unknown whose row and column are empty has no scale for a method to work with, and needs
/// none: the sign of q_i says where it is. While this object lives, the bounds fix it there.
class FixedIsolated {
 public:
  FixedIsolated(Lcp& lcp, std::span<const Index> unknowns) : lcp_(lcp), unknowns_(unknowns) {
    for (const Index i : unknowns) bounds_.push_back({lcp.lower[i], lcp.upper[i]});
    for (const Index i : unknowns) {
      const double value = lcp.forced_value(i, 0);
      lcp.lower[i] = lcp.upper[i] =
          std::isfinite(value) ? value : clip(0, lcp.lower[i], lcp.upper[i]);
    }
  }
  ~FixedIsolated() {
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      lcp_.lower[unknowns_[k]] = bounds_[k][0];
      lcp_.upper[unknowns_[k]] = bounds_[k][1];
    }
  }
  FixedIsolated(const FixedIsolated&) = delete;
  FixedIsolated& operator=(const FixedIsolated&) = delete;

 private:
  Lcp& lcp_;
  std::span<const Index> unknowns_;
  std::vector<std::array<double, 2>> bounds_;
};

}  // namespace monolcp
