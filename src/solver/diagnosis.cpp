#include "solver/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "model/assembly.hpp"
#include "model/certificate.hpp"
#include "solver/strategy.hpp"

namespace monolcp {
namespace {

/// An eigenvalue of (M + Mᵀ)/2 above minus this, in natural units, is put down to rounding.
constexpr double rounded_curvature = 1e-11;

/// Unknowns (x, v), with y = (−Mᵀv, Mx + q), and v at most `size` in natural units.
Lcp saddle_problem(const Lcp& lcp, ConstSpan unit, double size) {
  const Index n = lcp.size();
  Lcp saddle = lcp;
  saddle.M = assemble(2 * std::int64_t{n}, lcp.M.is_sparse(), [&](auto add) {
    lcp.M.for_each([&](Index i, Index j, double value) {
      add(n + i, j, value);
      add(j, n + i, -value);
    });
  });
  saddle.q.insert(saddle.q.begin(), n, 0.0);
  for (Index i = 0; i < n; ++i) {
    saddle.lower.push_back(lcp.lower[i] > -infinity ? 0 : -size * unit[i]);
    saddle.upper.push_back(lcp.upper[i] < infinity ? 0 : size * unit[i]);
  }
  return saddle;
}

/// The saddle problem is done once its v is a certificate, or once it is solved so accurately that
/// there is none.
class SaddleJudge final : public Judge {
 public:
  SaddleJudge(Verifier& saddle, const Lcp& lcp, Judge& main, ConstSpan unit, double tol)
      : saddle_(saddle), lcp_(lcp), main_(main), unit_(unit), tol_(tol) {}

  double residual(ConstSpan point) override {
    constexpr double accurate = 1e-12;
    if (certificate.empty())
      certificate = extract_certificate(lcp_, point.last(unit_.size()), unit_, main_);
    if (!certificate.empty()) return 0;
    const double residual = saddle_.residual(point);
    return residual <= accurate ? smaller(residual, tol_) : larger(residual, 2 * tol_);
  }
  bool is_certificate(ConstSpan /*v*/) override { return false; }

  Vector certificate;

 private:
  Verifier& saddle_;
  const Lcp& lcp_;
  Judge& main_;
  ConstSpan unit_;
  double tol_;
};

}  // namespace

Vector find_infeasibility(const Lcp& lcp, Judge& judge, Progress& progress,
                          const PathFollowing::Plan& plan) {
  const Lcp saddle =
      saddle_problem(lcp, progress.unit(), plan.start_factor * lcp.push(progress.unit()));
  Vector unit(progress.unit().begin(), progress.unit().end());
  unit.insert(unit.end(), progress.unit().begin(), progress.unit().end());
  Verifier verifier(saddle);
  SaddleJudge saddle_judge(verifier, lcp, judge, progress.unit(), progress.options().tol);
  Progress saddle_progress(saddle_judge, unit, progress, "feasibility");
  const LinearSettings settings;
  Strategy(saddle, verifier, saddle_progress, settings).follow_path(plan);
  return std::move(saddle_judge.certificate);
}

Vector find_negative_curvature(const Matrix& M, ConstSpan unit, Runtime& runtime) {
  const Index n = M.rows();
  const Matrix S = assemble(n, M.is_sparse(), [&](auto add) {
    M.for_each([&](Index i, Index j, double value) {
      add(i, j, unit[i] * value * unit[j]);
      add(j, i, unit[i] * value * unit[j]);
    });
  });
  LinearSystem system(S, runtime, {.may_pivot = false});
  Vector shift(n);
  const auto is_definite_with = [&](double tau) {
    shift.assign(n, tau);
    return system.factor(S, shift) && system.is_definite();
  };
  // Bisect for the least eigenvalue −τ; the entries of S are below 4 in size.
  double too_small = 2 * rounded_curvature, enough = 4.0 * n;
  if (is_definite_with(too_small)) return {};
  while (enough > 1.2 * too_small) {
    const double middle = std::sqrt(enough * too_small);
    (is_definite_with(middle) ? enough : too_small) = middle;
  }
  if (!is_definite_with(enough)) return {};

  // Inverse iteration, which favours that eigenvalue fivefold over any that is not negative.
  std::minstd_rand random;
  Vector w(n), v(n);
  for (double& entry : w) entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
  for (int iteration = 0; iteration < 30; ++iteration) {
    system.solve_roughly(w);
    normalise(w);
  }
  for (Index i = 0; i < n; ++i) v[i] = w[i] * unit[i];
  normalise(v);
  return proves_not_monotone(M, v) ? v : Vector{};
}

}  // namespace monolcp
