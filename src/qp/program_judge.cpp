#include "qp/program_judge.hpp"

#include <algorithm>
#include <cmath>

#include "model/certificate.hpp"
#include "model/products.hpp"

namespace monolcp::qp {
namespace {

/// The smallest size that is neither 0 nor infinite, in natural units.
double finest_detail(ConstSpan values, ConstSpan unit, bool is_force) {
  double finest = infinity;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double size = std::abs(values[i]) * (is_force ? unit[i] : 1 / unit[i]);
    if (size > 0) finest = smaller(finest, size);
  }
  return finest;
}

/// Terms that cancel in a sum excuse only their rounding, so that a diverging x cannot pass.
constexpr double terms_share = 1e-6;

/// The rounding error of Aᵀλ may be a hundred times the tolerance, as real multipliers reach 1e8.
constexpr double rounding_share = machine_epsilon / 100;

double ratio(double error, double scale) {
  if (error == 0) return 0;
  return error < scale ? error / scale : 1;
}

}  // namespace

ProgramJudge::ProgramJudge(const Program& program, double tol)
    : program_(program),
      tol_(tol),
      has_objective_(max_abs(program.c) > 0 || !program.P.values().empty()),
      no_multipliers_(has_objective_ ? 0 : program.rows(), 0.0),
      Px_(program.columns()),
      Ax_(program.rows()),
      row_terms_(program.rows()),
      reduced_cost_(program.columns()),
      column_terms_(program.columns()) {}

void ProgramJudge::attach(const Lcp& conditions, const Scales& scales) {
  conditions_ = &conditions;
  unit_ = scales.unit;
  force_weight_ = scales.unit;
  for (const Index i : scales.isolated) force_weight_[i] = 0;
  const Program& p = program_;
  const ConstSpan x_unit = force_weight_, lambda_unit = x_unit.subspan(p.columns());
  finest_bound_ =
      std::min({finest_detail(p.lower, x_unit, false), finest_detail(p.upper, x_unit, false),
                finest_detail(p.row_lower, lambda_unit, true),
                finest_detail(p.row_upper, lambda_unit, true)});
}

double ProgramJudge::residual(ConstSpan point) {
  const Measures measures = measure(point);
  return larger(larger(measures.primal, measures.dual), measures.gap);
}

ConstSpan ProgramJudge::multipliers(ConstSpan point) const {
  return has_objective_ ? point.subspan(program_.columns(), program_.rows()) : no_multipliers_;
}

ProgramJudge::Measures ProgramJudge::measure(ConstSpan point) {
  const Program& p = program_;
  const Index n = p.columns(), m = p.rows();
  const ConstSpan x = point.first(n), lambda = multipliers(point);
  const ConstSpan x_unit = unit_.first(n), lambda_unit = unit_.subspan(n, m);
  multiply(p.P, x, Px_);
  multiply(p.A, x, Ax_);
  multiply_absolute(p.A, x, row_terms_);
  multiply(p.A.transposed(), lambda, reduced_cost_);
  multiply_absolute(p.A.transposed(), lambda, column_terms_);
  for (Index j = 0; j < n; ++j) reduced_cost_[j] = Px_[j] + p.c[j] - reduced_cost_[j];
  const double varying = dot(x, Px_) / 2 + dot(p.c, x);
  Measures measures{.objective = varying + p.constant};
  if (!all_finite(point) || !all_finite(reduced_cost_) || !all_finite(Ax_)) {
    return {1, 1, 1, measures.objective};
  }

  // The sizes of x and of λ, in natural units. Either may be mere rounding where its optimum is 0,
  // and then borrows the other's, as far as the data allow.
  double primal_size = size_in_units(x, x_unit), dual_size = 0;
  for (Index j = 0; j < n; ++j) {
    dual_size = larger(dual_size, (std::abs(p.c[j]) + std::abs(Px_[j])) * force_weight_[j]);
  }
  if (dual_size == 0 || max_abs(p.c) == 0) dual_size = larger(dual_size, primal_size);
  primal_size = larger(primal_size, smaller(dual_size, finest_bound_));
  // An error whose own terms vanish is measured against these sizes, but never against more than 1
  // in the caller's units, or one huge variable or cost would hide the errors of all the others.
  const double one_cost = std::abs(p.weight);

  double gap = 0, objective_terms = 0;
  for (Index i = 0; i < m; ++i) {
    const double b = clip(Ax_[i], p.row_lower[i], p.row_upper[i]);
    const double scale =
        std::abs(b) + terms_share * row_terms_[i] + smaller(primal_size / lambda_unit[i], 1);
    measures.primal = larger(measures.primal, ratio(std::abs(Ax_[i] - b), scale));
    if (lambda[i] == 0) continue;
    gap += std::abs(lambda[i] * (Ax_[i] - (lambda[i] > 0 ? p.row_lower[i] : p.row_upper[i])));
  }
  for (Index j = 0; j < n; ++j) {
    if (x[j] < p.lower[j] || x[j] > p.upper[j]) measures.primal = 1;
    objective_terms += std::abs(p.c[j] * x[j]);
    const double z = std::abs(reduced_cost_[j]);
    const double distance = reduced_cost_[j] > 0 ? x[j] - p.lower[j] : p.upper[j] - x[j];
    const double terms = column_terms_[j] + std::abs(Px_[j]);
    const double error =
        ratio(z, std::abs(p.c[j]) + terms + smaller(dual_size / x_unit[j], smaller(one_cost, 1)));
    // Multipliers that diverge must not pass on the strength of their own rounding errors.
    measures.dual = larger(measures.dual, ratio(rounding_share * column_terms_[j],
                                                std::abs(p.c[j]) + dual_size / x_unit[j]));
    // A reduced cost is the multiplier of the bound that it points to, or else an error.
    if (distance == infinity || (error <= tol_ && distance > std::abs(x[j]))) {
      measures.dual = larger(measures.dual, error);
      gap += z * std::abs(x[j]);
    } else {
      gap += z * distance;
    }
  }
  const double objective_size =
      smaller(std::abs(varying), std::abs(measures.objective)) + terms_share * objective_terms;
  measures.gap = ratio(gap, larger(objective_size, smaller(one_cost, primal_size * dual_size)));
  return measures;
}

Vector ProgramJudge::infeasibility_in(ConstSpan v) const {
  const ConstSpan weights = v.subspan(program_.columns(), program_.rows());
  Vector part(v.size(), 0.0);
  std::copy(weights.begin(), weights.end(), part.begin() + program_.columns());
  return proves_infeasible(*conditions_, unit_, part) ? Vector(weights.begin(), weights.end())
                                                      : Vector();
}

Vector ProgramJudge::descent_in(ConstSpan v) const {
  Vector part(v.begin(), v.begin() + program_.columns());
  part.resize(v.size(), 0.0);
  part.resize(proves_infeasible(*conditions_, unit_, part) ? program_.columns() : 0);
  return part;
}

}  // namespace monolcp::qp
