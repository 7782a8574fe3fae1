#pragma once

#include "model/judge.hpp"
#include "model/scaling.hpp"
#include "qp/conditions.hpp"

namespace monolcp::qp {

/// Judges a point (x, λ, …) of the optimality conditions in the program's own terms.
/// docs/programs.md gives the three measures.
class ProgramJudge final : public Judge {
 public:
  struct Measures {
    double primal = 0;
    double dual = 0;
    double gap = 0;
    double objective = 0;
  };

  /// The program must outlive the judge.
  ProgramJudge(const Program& program, double tol);
  /// To be called before any other. Both must outlive the judge.
  void attach(const Lcp& conditions, const Scales& scales);

  double residual(ConstSpan point) override;
  bool is_certificate(ConstSpan v) override {
    return !infeasibility_in(v).empty() || !descent_in(v).empty();
  }

  /// The point's λ, or 0 if there is no objective: that makes every feasible x optimal.
  ConstSpan multipliers(ConstSpan point) const;
  Measures measure(ConstSpan point);
  /// Px + c − Aᵀλ at the last point measured.
  const Vector& reduced_costs() const { return reduced_cost_; }
  /// The weights of the rows in a certificate, if they alone prove that no x is feasible.
  Vector infeasibility_in(ConstSpan v) const;
  /// The direction of x in a certificate, if it alone proves that the objective has no lower bound
  /// from any feasible x.
  Vector descent_in(ConstSpan v) const;

 private:
  const Program& program_;
  double tol_;
  bool has_objective_;
  Vector no_multipliers_;
  const Lcp* conditions_ = nullptr;
  ConstSpan unit_;
  Vector force_weight_;      ///< The unit, or 0 for an isolated unknown.
  double finest_bound_ = 0;  ///< The smallest bound or right-hand side but 0, in natural units.
  Vector Px_, Ax_, row_terms_, reduced_cost_, column_terms_;
};

}  // namespace monolcp::qp
