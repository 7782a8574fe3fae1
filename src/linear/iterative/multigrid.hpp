#pragma once

#include "linear/iterative/hierarchy.hpp"

namespace monolcp {

/// The parts of a multigrid preconditioner for A + Δ on each level k of a hierarchy: a forward
/// Gauss-Seidel sweep, a correction from the next level, and a backward sweep. With one level, that
/// is SSOR. Below, A = L + D + U, where L has the couplings to the unknowns that a forward sweep
/// over the stripes takes earlier.
class Multigrid {
 public:
  /// The levels must outlive this object.
  explicit Multigrid(std::span<const Hierarchy::Level> levels);

  /// A has the first level's pattern, and must stay as it is. An infinite shift holds an unknown.
  void set_up(const Matrix& A, ConstSpan shift);
  /// 0 for an unknown that is held.
  ConstSpan inverse_diagonal(std::size_t k) const { return stages_[k].inverse_diagonal.span(); }

  /// Solves (L + D)p = r, and gives the next level's share of r − Ap unless `coarse_r` is empty.
  void sweep_forward(std::size_t k, ConstSpan r, Span p, Span coarse_r) const;
  void add_coarse(std::size_t k, ConstSpan coarse_u, Span p) const;
  /// Improves p, and gives Ap for half a product.
  void sweep_backward(std::size_t k, ConstSpan r, Span p, Span Ap) const;

 private:
  struct Stage {
    const Hierarchy::Level* level;
    Buffer own_values;  ///< The first stage uses A's.
    const double* values = nullptr;
    Buffer inverse_diagonal;
  };
  class Rows;

  std::vector<Stage> stages_;
};

}  // namespace monolcp
