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
  Vector unit_guess{};  ///< Optional: see Scales::measure.

  Index size() const { return M.rows(); }
  /// An empty bound stands for its default.
  void set_bounds(ConstSpan new_lower, ConstSpan new_upper);
  /// Whether the bounds are 0 and +∞ throughout.
  bool is_standard() const;
  /// Where x_i must be if y_i = q_i: at a bound, which may be infinite, or else nearest to `guess`.
  double forced_value(Index i, double guess) const {
    return q[i] > 0 ? lower[i] : q[i] < 0 ? upper[i] : clip(guess, lower[i], upper[i]);
  }
  /// The size, in the given units, of the forces that push x off the point nearest 0 within the
  /// bounds: a first guess at how far it moves. It is 0 only if that point is a solution.
  double push(ConstSpan unit) const;
  /// Moves each entry of x to the nearest value within its bounds.
  void project(Span x) const;
};

Lcp make_lcp(const Problem& problem);

}  // namespace monolcp
