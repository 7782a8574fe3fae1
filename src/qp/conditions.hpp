#pragma once

#include "model/lcp.hpp"
#include "monolcp/qp.hpp"

namespace monolcp::qp {

/// A bound or a cost below this share of the others may be a 0 that was computed with rounding.
inline constexpr double dust_share = 1e-12;

/// A valid program as a minimisation, with a full P and A and every bound spelt out.
struct Program {
  explicit Program(const QuadraticProgram& given);

  Index columns() const { return A.cols(); }
  Index rows() const { return A.rows(); }
  bool is_range(Index i) const {
    return -infinity < row_lower[i] && row_lower[i] < row_upper[i] && row_upper[i] < infinity;
  }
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

/// The optimality conditions, as a monotone LCP in (x, λ, r), where r has the values of the rows
/// that have two different bounds:
///
///     y_x = Px + c − Aᵀλ     x within its bounds
///     y_λ = Ax − b           λ ≥ 0 for a lower bound b, λ ≤ 0 for an upper one, free for both
///     y_λ = Ax − r           λ free, for a range, and
///     y_r = λ                r within the row's bounds.
Lcp optimality_conditions(const Program& program);

}  // namespace monolcp::qp
