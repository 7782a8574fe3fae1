#pragma once

#include "model/vector.hpp"
#include "monolcp/problem.hpp"

namespace monolcp {

/// A valid problem with its bounds spelt out: one for each unknown, and ±∞ where there is none.
struct Lcp {
  Matrix M;
  Vector q;
  Vector lower;
  Vector upper;

  Index size() const { return M.rows(); }
  /// An empty bound stands for its default.
  void set_bounds(ConstSpan new_lower, ConstSpan new_upper);
  /// Whether the bounds are 0 and +∞ throughout.
  bool is_standard() const;
  /// Moves each entry of x to the nearest value within its bounds.
  void project(Span x) const;
};

Lcp make_lcp(const Problem& problem);

}  // namespace monolcp
