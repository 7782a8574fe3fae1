#pragma once

#include "problem/lcp.hpp"
#include "problem/program.hpp"

namespace monolcp::qp {

/// The optimality conditions, as a monotone LCP in (x, λ, r), where r has the values of the rows
/// that have two different bounds:
///
///     y_x = Px + c − Aᵀλ     x within its bounds
///     y_λ = Ax − b           λ ≥ 0 for a lower bound b, λ ≤ 0 for an upper one, free for both
///     y_λ = Ax − r           λ free, for a range, and
///     y_r = λ                r within the row's bounds.
class Conditions {
 public:
  /// Takes the program as it now is. Returns whether the LCP's M has changed. If not, it allocates
  /// nothing.
  bool follow(const Program& program, bool has_new_matrices);
  /// The point of the LCP for this x and these multipliers, which may be empty.
  void to_point(const Program& program, ConstSpan x, ConstSpan multipliers, Vector& point);

  Lcp lcp;

 private:
  void assemble_matrix(const Program& program);

  Vector row_size_, Ax_;
  std::vector<Index> ranges_, last_ranges_;
};

}  // namespace monolcp::qp
