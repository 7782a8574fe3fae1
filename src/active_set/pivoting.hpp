#pragma once

#include "model/buffer.hpp"
#include "model/lcp.hpp"

namespace monolcp {

/// Principal pivoting on a dense tableau, for small problems. It changes one unknown at a time, for
/// n² operations each, and never lets the free block become singular. So it needs no factorisation
/// or analysis, and redundant constraints do it no harm.
///
/// It drives the worst held unknown towards y_i = 0, keeping y = 0 on the free ones. A free unknown
/// that reaches a bound on the way is held there. That lowers xᵀMx/2 + qᵀx if M is symmetric, and
/// so ends; otherwise it may cycle, and is only a try.
class Pivoting {
 public:
  /// The problem must outlive this object.
  explicit Pivoting(const Lcp& lcp);

  /// Starts from the point nearest 0. Returns whether it found nothing left to drive.
  bool run(ConstSpan unit);
  /// One step of iterative refinement, given y = Mx + q.
  void refine(ConstSpan unit, ConstSpan y);
  /// Within the bounds.
  ConstSpan x() const { return {array(Array::answer), lcp_.q.size()}; }
  int pivots() const { return pivots_; }

 private:
  /// In natural units. Each unknown has an *input*, which is x_i if it is held and y_i = 0 if it is
  /// free, and an *output*, which is the other. The tableau is ∂output/∂input.
  enum class Array { input, output, lower, upper, is_free, scratch, answer, tableau };
  double* array(Array which) const { return storage_.data() + static_cast<int>(which) * stride_; }
  double* column(Index j) const { return array(Array::tableau) + j * stride_; }

  void load(ConstSpan unit);
  bool drive_all();
  bool drive(Index driven);
  Index largest_in_scratch() const;
  void pivot(Index k);
  void store_answer(ConstSpan unit);

  const Lcp& lcp_;
  std::ptrdiff_t stride_;
  Buffer storage_;
  int pivots_ = 0;
};

}  // namespace monolcp
