#pragma once

#include "problem/lcp.hpp"
#include "verify/floors.hpp"
#include "verify/judge.hpp"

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

    double largest() const { return larger(larger(primal, dual), gap); }
  };

  /// All must outlive the judge. It needs the conditions only for certificates.
  ProgramJudge(const Program& program, const Scales& scales, const Lcp* conditions = nullptr)
      : program_(program), conditions_(conditions), floors_(program, scales) {}
  /// To be called before use, and after each change in the program.
  void follow(bool has_new_matrices, double tol);

  double residual(ConstSpan point) override;
  bool is_certificate(ConstSpan v, double tol) override {
    return !infeasibility_in(v, tol).empty() || !descent_in(v, tol).empty();
  }
  double data_rounding() const override;

  /// The point's λ, or 0 if there is no objective: that makes every feasible x optimal.
  ConstSpan multipliers(ConstSpan point) const;
  Measures measure(ConstSpan point);
  bool is_far_out(ConstSpan x) const { return floors_.is_far_out(x); }
  /// Px + c − Aᵀλ at the last point measured.
  const Vector& reduced_costs() const { return reduced_cost_; }
  /// The weights of the rows in a certificate, if they alone prove that no x is feasible.
  Vector infeasibility_in(ConstSpan v, double tol);
  /// The direction of x in a certificate, if it alone proves that the objective has no lower bound
  /// from any feasible x.
  Vector descent_in(ConstSpan v, double tol);

 private:
  const Program& program_;
  bool has_objective_ = true;
  Vector no_multipliers_;
  const Lcp* conditions_;
  Floors floors_;
  Vector Px_, Ax_, row_terms_, reduced_cost_, column_terms_;
  Vector idle_multipliers_, idle_terms_;
};

}  // namespace monolcp::qp
