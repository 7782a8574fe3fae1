#pragma once

#include "problem/program.hpp"
#include "problem/scales.hpp"

namespace monolcp::qp {

/// The sizes that an error is set against where its own terms vanish.
///
/// Each is the least of three: what the size of x, or of the gradient, gives such a quantity in
/// natural units; the same in the caller's units of x; and 1. So an error is negligible only if it
/// is so by every account, and neither small units nor one huge variable or cost can hide it.
class Floors {
 public:
  /// `scales` are those of the optimality conditions. Both must outlive this object.
  Floors(const Program& program, const Scales& scales) : program_(program), scales_(scales) {}
  /// Both are to be called before use, and again when what they name changes; the second after the
  /// first. They allocate nothing after the first time.
  void take_matrices();
  void take_vectors(double tol);

  /// Sets the floors for this x.
  void measure(ConstSpan x, ConstSpan Px);
  /// Sets the highest floors that a point can have, unless it is far beyond what the data force.
  void assume_most();

  /// Whether x is far beyond what the data force.
  bool is_far_out(ConstSpan x) const;

  /// The largest terms that row i can have unless x has diverged.
  double most_terms(Index i) const;
  double row(Index i) const;
  double variable(Index j) const;
  double reduced_cost(Index j) const;
  double objective() const;
  /// The natural size of entry j of the gradient, which is not capped.
  double gradient(Index j) const { return dual_size_ / unit_[j]; }

 private:
  /// The size of x in one set of units, which the data keep within limits: x may be mere rounding
  /// where its optimum is 0, and may diverge where there is none.
  struct Size {
    double most = 0;    ///< The largest datum: a bound, or c_j/P_jj.
    double least = 0;   ///< The smallest that is not dust beside it.
    double detail = 0;  ///< The smallest that is above the tolerance beside it.
    double forced = 0;  ///< How far the bounds and the costs push x from 0.
    double now = 0;

    double reach() const;
  };
  template <class ColumnWeight, class RowWeight>
  Size limits(const ColumnWeight& per_column, const RowWeight& per_row, double isolated_weight);
  void measure_gradient(ConstSpan Px);

  const Program& program_;
  const Scales& scales_;
  double tol_ = 0;
  ConstSpan unit_, force_weight_;
  Vector per_size_, per_cost_;  ///< What turns x_j and c_j into natural units.
  Vector row_size_, diagonal_, data_;
  Size natural_, given_;
  double curvature_ = 0;  ///< The largest entry of P, in natural units.
  double dual_size_ = 0;
  double largest_gradient_ = 0;
  double largest_row_ = 0;
};

}  // namespace monolcp::qp
