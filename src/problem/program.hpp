#pragma once

#include "monolcp/qp.hpp"
#include "support/vector.hpp"

namespace monolcp::qp {

/// A bound or a cost below this share of the others may be a 0 that was computed with rounding.
inline constexpr double dust_share = 1e-12;

/// A valid program as a minimisation, with a full P and A and every bound spelt out.
struct Program {
  explicit Program(const QuadraticProgram& given);

  Index columns() const { return A.cols(); }
  Index rows() const { return A.rows(); }
  double objective(ConstSpan x) const;
  /// Guesses the natural units, and scales the objective so that in them the multipliers are about
  /// as large as x.
  void choose_units();
  /// Leaves the question of whether any x is feasible.
  void drop_objective();
  void scale_objective(double factor);

  double weight = 1;  ///< This objective over the given one: ± a power of two.
  Matrix given_P;     ///< Whose digits show how it was rounded.
  Matrix P;
  Vector c;
  double constant;
  Matrix A;
  Vector row_lower, row_upper, lower, upper;
  Vector unit_guess;  ///< For x and λ; may be empty.
};

}  // namespace monolcp::qp
