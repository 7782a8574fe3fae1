#pragma once

#include "model/buffer.hpp"
#include "model/judge.hpp"
#include "model/lcp.hpp"
#include "model/scaling.hpp"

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
/// end of its uncertainty, so that a diverging x cannot pass by luck. Only once a witness has shown
/// that the data call for terms that large is y_i taken at the better end.
class Verifier final : public Judge {
 public:
  /// The problem must outlive the verifier, which follows changes to q and the bounds.
  explicit Verifier(const Lcp& lcp);
  /// To be called after a change to M's values.
  void measure_matrix() { scales_.measure(lcp_.M, y_, lcp_.unit_guess); }

  double residual(ConstSpan x) override;
  bool is_certificate(ConstSpan v, double tol) override;
  double data_rounding() const override;

  /// The residual if rounding were forgiven, which says whether a witness is worth finding.
  double forgiving_residual(ConstSpan x);
  /// From now on forgives the rounding of y_i where (|M||x|)_i is not much above that of the
  /// witness: the least solution on some active set, less the part `drift` that never settled.
  void hear_witness(ConstSpan witness, ConstSpan drift);
  /// To be called when the problem changes.
  void forget_witness() { trusted_terms_.clear(); }

  /// Mx + q at the x of the last call to `residual`.
  ConstSpan y() const { return y_; }
  const Scales& scales() const { return scales_; }
  ConstSpan unit() const { return scales_.unit; }

 private:
  struct Measure;
  Measure measure(ConstSpan x, Span y) const;
  double residual_with_rounding(ConstSpan x, bool forgive_all);
  double empty_row_scale() const;

  const Lcp& lcp_;
  Scales scales_;
  Vector y_;
  Buffer uncertain_y_;
  Vector trusted_terms_;
};

}  // namespace monolcp
