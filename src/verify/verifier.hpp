#pragma once

#include "problem/lcp.hpp"
#include "support/buffer.hpp"
#include "verify/judge.hpp"

namespace monolcp {

/// The one judge of `solved`. It sees the caller's data and x, and nothing that a method claims.
///
/// The residual starts from the natural residual clip(w_i·y_i, x_i − upper_i, x_i − lower_i), which
/// is zero exactly at a solution. Its largest entry is divided by the smaller of the size of x and
/// the size of the data, so that neither a diverging x nor a huge idle q_i can hide an error. That
/// is done twice, and the larger result counts:
///  - in the caller's units of x, with w_i = 1 / max_j |M_ij|;
///  - in the natural units d, with w_i = d_i², so that no unknown hides behind its small unit.
/// The result is capped at 1, which is also the residual of an x outside its bounds.
///
/// Where x is so much larger than the data that rounding in Mx + q matters, y is taken at the worse
/// end of its uncertainty, so that a diverging x cannot pass by luck. Only once a minimum-norm
/// solution has shown that the data call for terms that large is y_i taken at the better end.
class Verifier final : public Judge {
 public:
  /// The problem must outlive the verifier, which follows its changes.
  explicit Verifier(const Lcp& lcp);

  double residual(ConstSpan x) override;
  bool is_certificate(ConstSpan v, double tol) override;
  double data_rounding() const override;
  Verifier* as_verifier() override { return this; }

  /// The residual if rounding were forgiven, which says whether that is all that is left.
  double forgiving_residual(ConstSpan x);
  /// From now on forgives the rounding of y_i where (|M||x|)_i is not much above that of the
  /// minimum-norm solution on some active set, less the part `drift` that never settled.
  void trust_terms_of(ConstSpan least, ConstSpan drift);
  /// To be called when the problem changes.
  void trust_nothing() { trusted_terms_.clear(); }

  /// Mx + q at the x of the last call to `residual`.
  ConstSpan y() const { return y_.span(); }
  /// H⁻¹Jᵀx there, if M has factors.
  ConstSpan v() const { return v_; }

 private:
  struct Measure;
  /// Sets y and v. Returns whether x and y are finite, and x is in the cones.
  bool evaluate(ConstSpan x);
  Measure measure(ConstSpan x, Span y) const;
  double residual_with_rounding(ConstSpan x, bool forgive_all);
  bool limit_size_of_q();
  double empty_row_scale() const;

  const Lcp& lcp_;
  const Scales& scales_;
  Buffer y_, uncertain_y_;
  Vector v_, selector_, trusted_terms_;
  mutable Vector forces_;
  double most_q_ = infinity;
};

}  // namespace monolcp
