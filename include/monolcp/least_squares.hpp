#pragma once

#include <vector>

#include "monolcp/matrix.hpp"
#include "monolcp/options.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// Minimise ‖Ax − b‖ with lower ≤ x ≤ upper.
struct LeastSquares {
  Matrix A;  ///< Dense, sparse, or an operator with a transpose.
  std::vector<double> b;
  std::vector<double> lower{};  ///< Empty: all 0.
  std::vector<double> upper{};  ///< Empty: all +∞.
};

/// The error in x follows the condition number of A, not its square. The result's y is the
/// gradient Aᵀ(Ax − b), and its v is Ax.
Result least_squares(const LeastSquares& problem, const Options& options = {});

}  // namespace monolcp
