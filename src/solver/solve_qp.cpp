// The front door for programs: solve the optimality conditions, and map the answer back.

#include "reduce/conditions.hpp"
#include "solver/diagnosis.hpp"
#include "solver/engine.hpp"
#include "solver/messages.hpp"
#include "support/assembly.hpp"
#include "support/precision.hpp"
#include "support/products.hpp"
#include "support/require.hpp"
#include "verify/program_judge.hpp"

namespace monolcp {
namespace {

/// A P from a file has often been rounded to five or six digits, and is then slightly indefinite.
/// The bounds may make up for this much curvature, in natural units.
constexpr double most_bound_curvature = 1e-3;
/// Where its digits do not show more, P may have had the rounding of sums in single precision.
constexpr double default_rounding = usual_rounding_growth * single_rounding;

/// P + D, with D_jj ≤ 2|z_j|/width_j. A move d_j off a bound with the multiplier z_j costs
/// |z_j d_j| ≥ D_jj d_j²/2, so if P + D is semidefinite, no feasible point is better than x.
/// D also has what makes up for an error of the share `rounding` in each entry of P.
Matrix curvature_within_bounds(const qp::Program& program, ConstSpan z, ConstSpan unit,
                               double rounding) {
  Vector terms(program.columns());
  multiply_absolute(program.P, unit, terms);
  return assemble(program.columns(), true, [&](auto add) {
    program.P.for_each(add);
    for (Index j = 0; j < program.columns(); ++j) {
      const double width = program.upper[j] - program.lower[j];
      const double most = most_bound_curvature / (unit[j] * unit[j]);
      add(j, j,
          (width > 0 ? smaller(2 * std::abs(z[j]) / width, most) : most) +
              rounding * terms[j] / unit[j]);
    }
  });
}

/// The optimality conditions also hold at a saddle point, so `solved` needs a convex objective, or
/// one that rounding within the tolerance keeps from being so. Far out, even that rounding can
/// make a saddle point.
void confirm_convex(const qp::Program& program, bool is_far_out, const Options& options,
                    Runtime::Clock::time_point began, QpResult& result) {
  if (program.P.values().empty()) return;
  Scales scales;
  scales.measure(program.P);
  Runtime runtime(options);
  runtime.restart_clock(began);
  const auto find_saddle = [&](double rounding) {
    return find_negative_curvature(
        curvature_within_bounds(program, result.bound_multipliers, scales.unit, rounding),
        scales.unit, runtime);
  };
  try {
    if (find_saddle(is_far_out ? 0 : smaller(options.tol, default_rounding)).empty()) return;
    const double rounding = larger(evident_rounding(program.given_P.values()), default_rounding);
    result.certificate = find_saddle(rounding);
    if (!result.certificate.empty()) {
      result.status = Status::not_monotone;
    } else if (is_far_out) {
      result.status = Status::stalled;
      result.message =
          "P is convex only up to its rounding, and x is so large that this may have made it a "
          "saddle point. Keep more digits of P, strengthen its diagonal a little, or bound x.";
    } else if (rounding > options.tol) {
      double enough = tolerance_for(options.tol);
      while (enough < rounding && !find_saddle(enough).empty()) enough *= 10;
      result.status = Status::stalled;
      result.message = fmt::format(
          "x meets the optimality conditions, but P is convex only up to its rounding, as from "
          "single precision or from printing. Pass tol={:g} to accept that, or keep more digits.",
          enough);
    }
  } catch (const Stop& stop) {
    result.status = stop.status;
    explain(result, options, {});
  }
}

/// The answer for the minimisation. `unbounded` here means only that there is no finite optimum.
QpResult solve_conditions(const qp::Program& program, const Options& options,
                          Runtime::Clock::time_point began, Tally& tally) {
  Lcp conditions = qp::optimality_conditions(program);
  qp::ProgramJudge judge(program, conditions, options.tol);
  Engine engine(conditions, judge, options);
  const Result& point = engine.solve({}, began, tally);
  tally = engine.tally();

  const Index n = program.columns();
  const qp::ProgramJudge::Measures measures = judge.measure(point.x);
  const ConstSpan multipliers = judge.multipliers(point.x);
  QpResult result{point,
                  measures.objective,
                  {multipliers.begin(), multipliers.end()},
                  judge.reduced_costs(),
                  measures.primal,
                  measures.dual,
                  measures.gap};
  result.x.resize(n);
  if (point.status == Status::infeasible) {
    result.certificate = judge.infeasibility_in(point.certificate, options.tol);
    if (result.certificate.empty()) {
      result.status = Status::unbounded;
      result.certificate = judge.descent_in(point.certificate, options.tol);
    }
  } else if (point.status == Status::not_monotone) {
    result.certificate.resize(n);  // vᵀMv involves only P.
  }
  if (point.status == Status::solved) {
    const bool is_far_out = judge.is_far_out(result.x);
    confirm_convex(program, is_far_out, options, began, result);
    if (is_far_out && result.status == Status::stalled && result.iterations == 0 &&
        options.method == Method::automatic) {
      Options proximal = options;  // Unlike a shortcut, path following keeps near the data.
      proximal.method = Method::path_following;
      return solve_conditions(program, proximal, began, tally);
    }
  }
  return result;
}

/// A direction of descent shows a program to be unbounded only if it has a feasible point.
void confirm_unbounded(qp::Program program, const Options& options,
                       Runtime::Clock::time_point began, Tally& tally, QpResult& result) {
  const qp::Program full = program;
  program.drop_objective();
  QpResult feasible = solve_conditions(program, options, began, tally);
  if (feasible.status == Status::solved) {
    feasible.status = Status::unbounded;
    feasible.certificate = result.certificate;
  }
  feasible.objective = full.objective(feasible.x);
  feasible.residual = feasible.dual_residual = feasible.gap = 1;
  result = std::move(feasible);
}

/// For the statuses that mean something else for a program than for an LCP.
void reword(QpResult& result, const QuadraticProgram& program) {
  if (result.status == Status::infeasible) {
    result.message = fmt::format(
        "There is no feasible point: no x within its bounds satisfies {}. The certificate has the "
        "weight of each row.",
        list_support("row", result.certificate, program.row_names));
  } else if (result.status == Status::unbounded) {
    result.message = fmt::format(
        "The objective is unbounded: from the feasible x it improves for ever along the "
        "certificate, which moves {}.",
        list_support("variable", result.certificate, program.column_names));
  } else if (result.status == Status::not_monotone) {
    result.message = fmt::format(
        "P is not {}: it curves the wrong way along the certificate, so x need not be optimal. "
        "Check the signs of P or, if it was rounded, strengthen its diagonal a little.",
        program.maximise ? "concave, as a maximisation needs" : "convex");
  }
}

}  // namespace

QpResult solve_qp(const QuadraticProgram& program, const Options& options) {
  const auto began = Runtime::Clock::now();
  validate(options);
  validate(program);
  require(options.method != Method::barrier,
          "the barrier method takes standard LCPs only; use the method auto for an LP or QP");
  qp::Program minimisation(program);
  minimisation.choose_units();
  Tally tally;
  QpResult result = solve_conditions(minimisation, options, began, tally);
  if (result.status == Status::unbounded)
    confirm_unbounded(minimisation, options, began, tally, result);

  result.objective /= minimisation.weight;
  for (double& multiplier : result.row_multipliers) multiplier /= minimisation.weight;
  for (double& multiplier : result.bound_multipliers) multiplier /= minimisation.weight;
  reword(result, program);
  result.seconds = std::chrono::duration<double>(Runtime::Clock::now() - began).count();
  return result;
}

}  // namespace monolcp
