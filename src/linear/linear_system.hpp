#pragma once

#include <memory>

#include "linear/factorisation.hpp"
#include "model/buffer.hpp"

namespace monolcp {

enum class BackEnd { automatic, dense, banded, supernodal };

struct LinearSettings {
  BackEnd back_end = BackEnd::automatic;
  Index group = 1;  ///< Each run of this many unknowns is eliminated in its given order.
};

/// Solves (A + Δ)u = r, where Δ = diag(shift) > 0, for one pattern of A and many shifts. It is all
/// that a method knows of linear algebra. An infinite shift_i fixes u_i = 0 and drops equation i.
///
/// Accuracy is ‖Δ^(−1/2)(r − (A + Δ)u)‖ / ‖Δ^(−1/2) r‖. It is the same in all units, and for a
/// monotone A its numerator bounds the error ‖Δ^(1/2)(u − u*)‖.
class LinearSystem {
 public:
  /// Chooses a back end from the matrix and analyses its pattern.
  LinearSystem(const Matrix& A, Runtime& runtime, LinearSettings settings = {});

  /// A has the pattern and the symmetry of the analysed matrix. It and the shift must stay as they
  /// are until the last solve. Returns false if the sum is singular.
  bool factor(const Matrix& A, ConstSpan shift);
  /// Refines until the accuracy is `wanted` or stops improving, and returns it. If it is still
  /// worse than `needed`, changes to a back end that pivots, for good, and tries again.
  double solve(ConstSpan r, Span u, double wanted, double needed);

 private:
  bool switch_to_pivoting();
  double refine(ConstSpan r, Span u, double wanted);
  /// Leaves (A + Δ)u − r in `excess_` and returns its weighted norm.
  double measure_excess(ConstSpan r, ConstSpan u);

  Runtime& runtime_;
  std::vector<float> row_sign_;
  std::unique_ptr<Factorisation> back_end_;
  bool is_dense_ = false;
  bool is_pivoting_ = false;
  const Matrix* matrix_ = nullptr;
  ConstSpan shift_;
  Vector excess_;
  Buffer refined_;
};

}  // namespace monolcp
