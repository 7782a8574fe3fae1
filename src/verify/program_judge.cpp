#include "verify/program_judge.hpp"

#include <algorithm>
#include <cmath>

#include "support/precision.hpp"
#include "support/products.hpp"
#include "verify/certificate.hpp"

namespace monolcp::qp {
namespace {

/// Terms that cancel in a sum excuse only their rounding, so that a diverging x cannot pass.
constexpr double terms_share = 1e-6;

/// The rounding error of Aᵀλ may be a hundred times the tolerance, as real multipliers reach 1e8.
constexpr double rounding_share = machine_epsilon / 100;

/// The terms of Aᵀλ excuse an error only up to this many times the gradient.
constexpr double most_excuse = 1e3;

double ratio(double error, double scale) {
  if (error == 0) return 0;
  return error < scale ? error / scale : 1;
}

}  // namespace

void ProgramJudge::follow(bool has_new_matrices, double tol) {
  has_objective_ = !program_.P.values().empty() || max_abs(program_.c) > 0;
  no_multipliers_.assign(has_objective_ ? 0 : program_.rows(), 0.0);
  for (Vector* each : {&Px_, &reduced_cost_, &column_terms_, &idle_terms_})
    each->resize(program_.columns());
  for (Vector* each : {&Ax_, &row_terms_, &idle_multipliers_}) each->resize(program_.rows());
  if (has_new_matrices) floors_.take_matrices();
  floors_.take_vectors(tol);
}

double ProgramJudge::residual(ConstSpan point) { return measure(point).largest(); }

ConstSpan ProgramJudge::multipliers(ConstSpan point) const {
  return has_objective_ ? point.subspan(program_.columns(), program_.rows()) : no_multipliers_;
}

ProgramJudge::Measures ProgramJudge::measure(ConstSpan point) {
  const Program& p = program_;
  const Index n = p.columns(), m = p.rows();
  const ConstSpan x = point.first(n), lambda = multipliers(point);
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

  Floors& floor = floors_;
  floor.measure(x, Px_);
  double gap = 0, objective_terms = 0;
  for (Index i = 0; i < m; ++i) {
    const double b = clip(Ax_[i], p.row_lower[i], p.row_upper[i]);
    // The rounding of terms that have diverged is no excuse, and counts against x.
    const double terms = smaller(row_terms_[i], floor.most_terms(i));
    const double violation = std::abs(Ax_[i] - b) + machine_epsilon * (row_terms_[i] - terms);
    const double scale = std::abs(b) + terms_share * terms + floor.row(i);
    measures.primal = larger(measures.primal, ratio(violation, scale));
    idle_multipliers_[i] = 0;
    if (lambda[i] == 0) continue;
    const double slack = std::abs(Ax_[i] - (lambda[i] > 0 ? p.row_lower[i] : p.row_upper[i]));
    gap += std::abs(lambda[i]) * slack;
    idle_multipliers_[i] = lambda[i] * ratio(slack, scale + row_terms_[i]);
  }
  multiply_absolute(p.A.transposed(), idle_multipliers_, idle_terms_);
  for (Index j = 0; j < n; ++j) {
    if (x[j] < p.lower[j] || x[j] > p.upper[j]) measures.primal = 1;
    objective_terms += std::abs(p.c[j] * x[j]);
    const double z = std::abs(reduced_cost_[j]), size = std::abs(x[j]);
    const double distance = reduced_cost_[j] > 0 ? x[j] - p.lower[j] : p.upper[j] - x[j];
    const double scale =
        std::abs(p.c[j]) + column_terms_[j] + std::abs(Px_[j]) + floor.reduced_cost(j);
    // A multiplier is an error as far as its bound, or its row's, is slack. That is judged for each
    // variable alone, as a heavy cost elsewhere can hide it in the gap.
    const double idle = z * ratio(distance, size + floor.variable(j));
    measures.dual = larger(measures.dual, ratio(idle + idle_terms_[j], scale));
    // Multipliers that diverge must not pass on the strength of their size, or of its rounding.
    const double gradient = std::abs(p.c[j]) + larger(floor.gradient(j), floor.reduced_cost(j));
    const double hidden = larger(idle / most_excuse, rounding_share * column_terms_[j]);
    measures.dual = larger(measures.dual, ratio(hidden, gradient));
    const bool is_rounding = z <= 16 * machine_epsilon * scale;
    gap += z * smaller(distance, is_rounding ? size : size + floor.variable(j));
  }
  const double objective_size =
      smaller(std::abs(varying), std::abs(measures.objective)) + terms_share * objective_terms;
  measures.gap = ratio(gap, larger(objective_size, floor.objective()));
  return measures;
}

Vector ProgramJudge::infeasibility_in(ConstSpan v, double tol) {
  const Program& p = program_;
  const ConstSpan weights = v.subspan(p.columns(), p.rows());
  Vector part(v.size(), 0.0);
  std::copy(weights.begin(), weights.end(), part.begin() + p.columns());
  floors_.assume_most();
  double excused = 0;
  for (Index i = 0; i < p.rows(); ++i) {
    if (weights[i] == 0) continue;
    const double b = weights[i] > 0 ? p.row_lower[i] : p.row_upper[i];
    excused += std::abs(weights[i]) * (std::abs(b) + floors_.row(i));
  }
  return proves_infeasible(*conditions_, part, tol * excused)
             ? Vector(weights.begin(), weights.end())
             : Vector();
}

Vector ProgramJudge::descent_in(ConstSpan v, double tol) {
  const Index n = program_.columns();
  Vector part(v.begin(), v.begin() + n);
  part.resize(v.size(), 0.0);
  floors_.assume_most();
  double excused =
      0;  // The multipliers' terms are taken to be as large as the cost that they meet.
  for (Index j = 0; j < n; ++j) {
    excused += std::abs(v[j]) * (2 * std::abs(program_.c[j]) + floors_.reduced_cost(j));
  }
  part.resize(proves_infeasible(*conditions_, part, tol * excused) ? n : 0);
  return part;
}

double ProgramJudge::data_rounding() const {
  return has_objective_ ? evident_rounding(program_.given_P.values()) : 0;
}

}  // namespace monolcp::qp
