#pragma once

#include <vector>

#include "monolcp/matrix.hpp"
#include "support/runtime.hpp"
#include "support/vector.hpp"

namespace monolcp {

/// Ever coarser versions of a sparse matrix's pattern, made by merging strongly coupled unknowns in
/// fours (Notay's double pairwise aggregation). With P the 0-1 matrix of those aggregates, a
/// level's matrix is PᵀAP of the one before. It needs no grid, and follows jumps and directions in
/// the coefficients.
class Hierarchy {
 public:
  struct Level {
    Matrix A;                         ///< Stored by rows, with a diagonal entry in each.
    std::vector<Index> diagonal;      ///< Its place in each row.
    std::vector<Index> aggregate;     ///< Of each unknown, on the next level. Empty on the last.
    std::vector<Index> coarse_entry;  ///< The entry of the next level that each entry adds to.
    double cut_share = 1;             ///< Of the couplings, that between different aggregates.

    Index size() const { return A.rows(); }
  };

  /// A is sparse, stored by rows, and has a positive diagonal.
  Hierarchy(const Matrix& A, Runtime& runtime);

  const std::vector<Level>& levels() const { return levels_; }

 private:
  std::vector<Level> levels_;
};

/// The mean, over a sample of rows, of the entries off the diagonal in the given units. For a
/// diffusion the negative ones are nearly all, and sum to nearly 1.
struct Couplings {
  double negative = 0;
  double all = 0;

  bool is_diffusion() const { return negative > 0.75 * all; }
};
Couplings measure_couplings(const Matrix& A, ConstSpan unit);

}  // namespace monolcp
