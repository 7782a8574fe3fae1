#pragma once

#include "problem/scales.hpp"
#include "support/products.hpp"

namespace monolcp {

/// The M of a problem: its products, its scales, and what a product costs. Code that needs more
/// than products says so by asking for `entries`.
class Operator {
 public:
  Operator() = default;
  /// See Scales::measure for the guess.
  explicit Operator(const Matrix& entries, ConstSpan unit_guess = {}) {
    assign(entries, unit_guess);
  }
  /// Allocates nothing if the size stays.
  void assign(const Matrix& entries, ConstSpan unit_guess = {}) {
    entries_ = entries;
    scales_.measure(entries, unit_guess);
  }

  Index size() const { return entries_.rows(); }
  /// y = Mx + b.
  void apply(ConstSpan x, ConstSpan b, Span y) const { multiply_add(entries_, x, b, y); }
  /// The same for x + tail, in twice the working precision.
  void apply_exactly(ConstSpan x, ConstSpan tail, ConstSpan b, Span y) const {
    multiply_add_exactly(entries_, x, tail, b, y);
  }
  /// y = |M||x|. The rounding error of Mx is a few ε of it.
  void measure_terms(ConstSpan x, Span y) const { multiply_absolute(entries_, x, y); }
  double product_work() const { return monolcp::product_work(entries_); }

  const Scales& scales() const { return scales_; }
  const Matrix& entries() const { return entries_; }

 private:
  Matrix entries_;
  Scales scales_;
};

}  // namespace monolcp
