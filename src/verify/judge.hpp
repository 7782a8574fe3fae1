#pragma once

#include "support/vector.hpp"

namespace monolcp {

class Verifier;

/// Decides what counts as an answer, from the caller's data alone. An LCP is judged by `Verifier`;
/// a problem that was turned into an LCP brings a judge in its own terms.
class Judge {
 public:
  virtual ~Judge() = default;

  /// How far x is from a solution, from 0 to 1. It is `solved` if this is within the tolerance.
  virtual double residual(ConstSpan x) = 0;
  /// Whether v proves that there is no solution, by so wide a margin that no point has a residual
  /// within `tol` either.
  virtual bool is_certificate(ConstSpan v, double tol) = 0;
  /// The relative error that the data evidently had from rounding before they came to us, or 0.
  virtual double data_rounding() const = 0;
  /// This judge, if the caller's problem is the LCP itself.
  virtual Verifier* as_verifier() { return nullptr; }
};

}  // namespace monolcp
