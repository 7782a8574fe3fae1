#include "monolcp/check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linear/structure.hpp"
#include "methods/common/block_pivoting.hpp"
#include "problem/validation.hpp"
#include "solver/diagnosis.hpp"
#include "support/require.hpp"
#include "verify/verifier.hpp"

namespace monolcp {
namespace {

std::string describe_worst_entry(const Lcp& lcp, ConstSpan x, ConstSpan y) {
  const ConstSpan unit = lcp.unit();
  for (const Cone& cone : lcp.domain.cones()) {
    std::vector<Index> own(cone.size);
    std::iota(own.begin(), own.end(), cone.first);
    if (lcp.domain.part(own).is_in_cones(x.subspan(cone.first, cone.size))) continue;
    return fmt::format("the contact that begins at x[{}] is outside its cone", cone.first);
  }
  Vector force(y.begin(), y.end());
  lcp.domain.set_residual_forces(x, force, unit, 2);
  Index worst = 0;
  double worst_error = -1;
  for (Index i = 0; i < lcp.size(); ++i) {
    if (!(x[i] >= lcp.domain[i].lower && x[i] <= lcp.domain[i].upper && std::isfinite(x[i]))) {
      return fmt::format("x[{}] = {} is not within its bounds, {} to {}", i, x[i],
                         lcp.domain[i].lower, lcp.domain[i].upper);
    }
    const double natural = lcp.domain[i].residual(x[i], unit[i] * unit[i] * force[i]);
    if (std::abs(natural) / unit[i] > worst_error) {
      worst_error = std::abs(natural) / unit[i];
      worst = i;
    }
  }
  return fmt::format("the worst entry is x[{0}] = {1:g} with y[{0}] = {2:g} and bounds {3} to {4}",
                     worst, x[worst], y[worst], lcp.domain[worst].lower, lcp.domain[worst].upper);
}

void count_bounds(const Lcp& lcp, Inspection& report) {
  for (Index i = 0; i < lcp.size(); ++i) {
    const bool has_lower = lcp.domain[i].lower > -infinity,
               has_upper = lcp.domain[i].upper < infinity;
    if (has_lower && has_upper) {
      ++(lcp.domain[i].lower == lcp.domain[i].upper ? report.fixed : report.boxed);
    } else {
      ++(has_lower ? report.lower_only : has_upper ? report.upper_only : report.free);
    }
  }
}

}  // namespace

Verdict check(const Problem& problem, std::span<const double> x, const Options& options) {
  validate(options);
  validate(problem);
  require_size("x", x, problem.M.rows());
  Lcp lcp = make_lcp(problem);
  Verifier verifier(lcp);
  // A solve that cannot meet the tolerance by products goes by the entries too.
  if (!lcp.M.has_entries() && verifier.residual(x) > options.tol &&
      (verifier.residual(x) < 1e3 * options.tol || verifier.forgiving_residual(x) <= options.tol))
    lcp.read_entries(Runtime(Options{}));
  if (lcp.M.has_entries() && lcp.domain.is_box() && verifier.residual(x) > options.tol &&
      verifier.forgiving_residual(x) <= options.tol) {
    // Only rounding is against x. A finish from it shows whether the data call for its size.
    const Options unlimited{.tol = options.tol, .threads = options.threads};
    Runtime runtime(unlimited);
    Monitor monitor(lcp, verifier, unlimited, runtime);
    Workspace workspace(lcp, monitor);
    finish(workspace, x, {});
  }
  const double residual = verifier.residual(x);
  if (residual <= options.tol) return {true, residual, "The solution is verified."};
  return {false, residual,
          fmt::format("Not a solution to the tolerance {:g}: {} (indices count from 0).",
                      options.tol, describe_worst_entry(lcp, x, verifier.y()))};
}

Verdict check_infeasible(const Problem& problem, std::span<const double> certificate,
                         const Options& options) {
  validate(options);
  validate(problem);
  require_size("the certificate", certificate, problem.M.rows());
  const bool is_factored = problem.M.as_factored() != nullptr;
  const Lcp lcp =
      is_factored ? make_lcp(problem) : make_formed_lcp(problem, "checking a certificate");
  Verifier verifier(lcp);
  const Options unlimited{.threads = options.threads};
  Runtime runtime(unlimited);
  if (!verifier.is_certificate(certificate, 0)) {
    return {false, 1, "The certificate does not prove that there is no solution."};
  }
  if (!verifier.is_certificate(certificate, options.tol)) {
    return {false, 1,
            fmt::format("The certificate shows a conflict, but one within the tolerance {:g}.",
                        options.tol)};
  }
  if (!is_factored && may_be_definite(lcp.M.entries(), certificate, lcp.unit(), runtime)) {
    return {false, 1, "M is too ill-conditioned for double precision to confirm the certificate."};
  }
  return {true, 0, "The certificate is verified: there is no solution."};
}

Inspection inspect(const Problem& problem) {
  validate(problem);
  const Lcp lcp = make_formed_lcp(problem, "inspecting a problem");
  const Matrix& M = lcp.M.entries();
  Inspection report;
  report.size = lcp.size();
  report.sparse = M.is_sparse();
  M.for_each([&](Index i, Index j, double value) {
    if (value == 0) return;
    const double size = std::abs(value);
    report.smallest_entry = report.nonzeros++ == 0 ? size : smaller(report.smallest_entry, size);
    report.largest_entry = larger(report.largest_entry, size);
    report.bandwidth = std::max(report.bandwidth, std::abs(i - j));
  });
  count_bounds(lcp, report);

  Vector scratch(lcp.size());
  std::vector<float> signs;
  find_row_signs(M, signs, scratch);
  report.symmetry = std::ranges::count(signs, 1) == lcp.size() ? "symmetric"
                    : signs.empty()                            ? "unsymmetric"
                                                               : "sign-symmetric";
  const Scales& scales = lcp.M.scales();
  Vector unit = scales.unit;
  const std::vector<Index>& isolated = scales.isolated;
  if (std::ssize(isolated) == lcp.size()) return report;
  const double smallest_unit = std::ranges::min(unit);
  for (const Index i : isolated) unit[i] = smallest_unit;
  report.unit_spread = std::ranges::max(unit) / smallest_unit;
  const Options options;
  Runtime runtime(options);
  report.certificate = find_negative_curvature(M, unit, runtime);
  report.monotone = report.certificate.empty();
  return report;
}

}  // namespace monolcp
