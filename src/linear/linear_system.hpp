#pragma once

#include <functional>
#include <memory>

#include "linear/factorisation.hpp"
#include "linear/hierarchy.hpp"
#include "model/buffer.hpp"

namespace monolcp {

enum class BackEnd { automatic, dense, banded, simplicial, supernodal };

struct LinearSettings {
  BackEnd back_end = BackEnd::automatic;
  Index group = 1;  ///< Each run of this many unknowns is eliminated in its given order.
  bool may_pivot = true;
  /// If given, the back end is multigrid from this level on, and A must have that level's pattern.
  const Hierarchy* hierarchy = nullptr;
  std::size_t level = 0;
  bool is_symmetric = false;  ///< Known already, with a hierarchy.
  /// Puts another back end around, or in place of, the chosen one.
  std::function<std::unique_ptr<Factorisation>(std::unique_ptr<Factorisation>)> replace{};
};

/// Solves (A + Δ)u = r, where Δ = diag(shift) > 0, for one pattern of A and many shifts. It is all
/// that a method knows of linear algebra. An infinite shift_i fixes u_i = 0 and drops equation i.
///
/// Accuracy is ‖Δ^(−1/2)(r − (A + Δ)u)‖ / ‖Δ^(−1/2) r‖. It is the same in all units, and for a
/// monotone A its numerator bounds the error ‖Δ^(1/2)(u − u*)‖.
class LinearSystem {
 public:
  /// Chooses a back end from the matrix and analyses its pattern.
  LinearSystem(const Matrix& A, Runtime& runtime, const LinearSettings& settings = {});

  /// A has the pattern and the symmetry of the analysed matrix. It and the shift must stay as they
  /// are until the last solve. Returns false if the sum is singular.
  bool factor(const Matrix& A, ConstSpan shift);
  /// Refines until the accuracy is `wanted` or stops improving, and returns it. If it is still
  /// worse than `needed`, changes to a steadier back end if there is one, and tries again.
  double solve(ConstSpan r, Span u, double wanted, double needed);
  /// Replaces r by the solution, with no check. For a caller that refines by itself.
  void solve_roughly(Span r) { back_end_->solve(r); }

  /// Whether the factors are those of this very array of shifts, as it was when last factored.
  bool holds_factors_for(ConstSpan shift) const { return shift.data() == shift_.data(); }
  /// Takes new values on the same pattern. Returns false if their symmetry needs a new analysis.
  bool accept_new_values(const Matrix& A);
  /// Lets a symmetric or sign-symmetric matrix change to pivoting too. For those, a larger shift is
  /// normally the cheaper cure.
  void allow_pivoting() { wants_pivoting_ = true; }
  /// Whether the last factorisation shows that the symmetric A + Δ is positive definite.
  bool is_definite() const { return back_end_->has_positive_pivots(); }
  /// Floating-point operations in a factorisation with no infinite shift.
  double flops() const { return back_end_->flops(); }

 private:
  /// Each is for good, and returns whether the new back end has factors.
  bool switch_to_pivoting();
  bool switch_to_order_by_sign();
  double refine(ConstSpan r, Span u, double wanted);
  /// Leaves (A + Δ)u − r in `excess_` and returns its weighted norm.
  double measure_excess(ConstSpan r, ConstSpan u);

  Runtime& runtime_;
  std::vector<float> row_sign_;
  std::vector<float> new_row_sign_;
  std::unique_ptr<Factorisation> back_end_;
  bool can_reorder_ = false;
  bool can_pivot_ = false;
  bool wants_pivoting_ = false;
  const Matrix* matrix_ = nullptr;
  ConstSpan shift_;
  Vector excess_;
  Buffer refined_;
};

}  // namespace monolcp
