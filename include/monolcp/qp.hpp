#pragma once

#include <string>
#include <vector>

#include "monolcp/options.hpp"
#include "monolcp/problem.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// Minimise xᵀPx/2 + cᵀx + constant, with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper.
/// An empty bound is infinite; so, unlike in a Problem, x is free unless it is bounded.
struct QuadraticProgram {
  Matrix P{};  ///< Symmetric, with both triangles. 0 by 0 for a linear program.
  std::vector<double> c;
  Matrix A{};  ///< 0 by 0 if there are no rows.
  std::vector<double> row_lower{};
  std::vector<double> row_upper{};
  std::vector<double> lower{};
  std::vector<double> upper{};
  double constant = 0;
  bool maximise = false;  ///< Then the objective must be concave.
  /// Optional; used in messages.
  std::vector<std::string> row_names{};
  std::vector<std::string> column_names{};
};

/// `residual` is the largest of the three relative errors.
///
/// If `infeasible`, the certificate has a weight for each row. If `unbounded`, x is feasible and
/// the certificate is a direction from it. If `not_monotone`, it is a direction in which the
/// objective curves the wrong way.
struct QpResult : Outcome {
  double objective = 0;
  /// Px + c = Aᵀ·row_multipliers + bound_multipliers. Each is the rate at which the optimum changes
  /// with its active bound: when minimising, ≥ 0 at a lower bound and ≤ 0 at an upper one.
  std::vector<double> row_multipliers;
  std::vector<double> bound_multipliers;
  double primal_residual = 0;
  double dual_residual = 0;
  double gap = 0;
};

/// Throws std::invalid_argument, naming the field and the entry, unless the sizes agree, the data
/// are finite, P is symmetric and no lower bound is above its upper bound.
void validate(const QuadraticProgram& program);

/// Solves the program's optimality conditions as a monotone LCP, and verifies the answer.
QpResult solve_qp(const QuadraticProgram& program, const Options& options = {});

}  // namespace monolcp
