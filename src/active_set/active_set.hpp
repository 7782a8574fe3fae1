#pragma once

#include <cstdint>
#include <vector>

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
  };

  /// Both must outlive this object.
  ActiveSet(const Lcp& lcp, Progress& progress);

  /// Starts from x and its y, which say what to hold; an empty y stands for Mx + q. Hands what it
  /// finds to `progress`. Returns whether it reached a point with nothing left to swap.
  bool run(LinearSystem& system, ConstSpan x, ConstSpan y, const Plan& plan);
  /// The last point, within the bounds.
  ConstSpan x() const { return x_; }
  /// Since the last call.
  int take_step_count();

  /// Solves the last partition from scratch in twice the working precision, as x + tail. Returns
  /// false unless that converges fast, which shows that its size is not an accident of rounding.
  bool find_witness(LinearSystem& system, Vector& x, Vector& tail);

 private:
  enum class State : std::uint8_t { free, at_lower, at_upper };
  /// In natural units.
  struct Errors {
    double equations;  ///< The largest |y_i| of a free unknown.
    double signs;      ///< The largest breach of a bound, or of the sign of y at a bound.
    double size;       ///< The largest |x_i|.
  };

  void guess_states(ConstSpan y);
  bool factor(LinearSystem& system, double regularisation);
  void hold_at_bounds();
  Errors solve_free_unknowns(LinearSystem& system);
  Errors measure() const;
  Index swap_states(double threshold);
  void snap(double threshold);

  const Lcp& lcp_;
  Progress& progress_;
  std::vector<State> state_;
  Vector x_;
  Vector y_;
  Vector dx_;
  Vector shift_;
  int steps_ = 0;
};

}  // namespace monolcp
