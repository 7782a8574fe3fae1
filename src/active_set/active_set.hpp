#pragma once

#include "linear/linear_system.hpp"
#include "model/lcp.hpp"
#include "model/progress.hpp"

namespace monolcp {

/// Block active-set steps: hold some unknowns at their bounds, solve y = 0 for the rest, and swap
/// every unknown that then breaks its bound or its sign. From a good guess this ends in a step or
/// two with an answer that is exact to rounding. It can also cycle, so it is only ever tried.
class ActiveSet {
 public:
  struct Plan {
    int most_steps;
    /// Gives up after this many steps that swap no fewer unknowns than an earlier one.
    int patience;
    /// δ in (M_FF + δ/unit²)dx = −y_F. Repeating that solve removes the bias; a singular M_FF then
    /// gives the solution nearest the guess, with rounding errors of ε/δ along its null space.
    double regularisation;
    /// Gauss-Seidel sweeps after each step, while the steps go well. They need a strong diagonal.
    int sweeps = 0;
  };

  /// Both must outlive this object.
  ActiveSet(const Lcp& lcp, Progress& progress);

  /// Starts from x and its y, which say what to hold; an empty y stands for Mx + q. Hands what it
  /// finds to `progress`. Returns whether it reached a point with nothing left to swap.
  bool run(LinearSystem& system, ConstSpan x, ConstSpan y, const Plan& plan);
  enum class Goal { active_set, solution, exact_solution };
  /// Steps whose solves may be rough: sweep, correct the unknowns that are off their bounds, and
  /// project. Ends at the goal, or when progress is poor. It needs a strong diagonal.
  void approach(LinearSystem& system, ConstSpan x, Goal goal);
  /// For a singular M, where plain steps cycle: one step each on M + δ/unit², with δ falling from
  /// 0.1, which softens every constraint and then stiffens it. Returns whether the swaps ended, so
  /// that a `run` from `x()` should finish.
  bool stiffen_gradually(LinearSystem& system);
  bool is_factored(const LinearSystem& system) const { return system.holds_factors_for(shift_); }
  /// The last point, within the bounds.
  ConstSpan x() const { return x_; }
  /// Since the last call.
  int take_step_count();

  /// The least solution x of the last partition's equations, by proximal steps from 0 in twice the
  /// working precision. `drift` is the part of it that grew with each step, as no x meets them.
  bool find_witness(LinearSystem& system, Vector& x, Vector& drift);

 private:
  /// In natural units.
  struct Errors {
    double equations;  ///< The largest |y_i| of a free unknown.
    double signs;      ///< The largest breach of a bound, or of the sign of y at a bound.
    double size;       ///< The largest |x_i|.
  };

  void guess_sides(ConstSpan y);
  void hold_where_pressed();
  bool factor(LinearSystem& system, double regularisation);
  Index update_shift(double regularisation);
  bool move_to_bounds();
  Errors solve_free_unknowns(LinearSystem& system);
  Errors measure() const;
  Index swap_sides(double threshold);
  void snap(double threshold);

  const Lcp& lcp_;
  Progress& progress_;
  Vector side_;  ///< +1 if held at the lower bound, −1 at the upper, and 0 if free.
  Vector x_;
  Vector y_;
  Vector dx_;
  Vector shift_;
  Index shift_changes_ = 0;  ///< In the last call to `factor`.
  int steps_ = 0;
};

}  // namespace monolcp
