#include "solver/side_problems.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/assembly.hpp"
#include "model/certificate.hpp"
#include "model/products.hpp"
#include "solver/strategy.hpp"

namespace monolcp {
namespace {

constexpr int most_refinements = 4;
constexpr int most_proximal_steps = 3;
/// An error below this share of the terms of y_i is rounding, which no correction can remove.
constexpr double rounding = 16 * machine_epsilon;

/// Shown each point of a side problem. Returns whether that has served its purpose.
using Use = std::function<bool(ConstSpan point)>;

/// A side problem is done once it has served, or is solved so accurately that it never will.
class SideJudge final : public Judge {
 public:
  SideJudge(Verifier& verifier, const Use& use, double tol)
      : verifier_(verifier), use_(use), tol_(tol) {}

  double residual(ConstSpan point) override {
    constexpr double accurate = 1e-12;
    has_served_ = has_served_ || use_(point);
    if (has_served_) return 0;
    const double residual = verifier_.residual(point);
    return residual <= accurate ? residual * tol_ : tol_ + residual * (1 - tol_);
  }
  bool is_certificate(ConstSpan /*v*/, double /*tol*/) override { return false; }
  double data_rounding() const override { return 0; }

 private:
  Verifier& verifier_;
  const Use& use_;
  double tol_;
  bool has_served_ = false;
};

/// Tries the shortcuts from `guess`, if there is one, and then the path. Returns the best point.
Vector solve_beside(Progress& main, std::string_view phase, const Lcp& side, ConstSpan unit,
                    const LinearSettings& settings, const PathFollowing::Plan& plan, Vector guess,
                    const Use& use) {
  Verifier verifier(side);
  SideJudge judge(verifier, use, main.options().tol);
  Progress progress(judge, unit, main, phase);
  Strategy strategy(side, verifier, progress, settings);
  if (!guess.empty()) strategy.finish(guess, {});
  if (!progress.is_solved()) strategy.follow_path(plan);
  return {progress.best().begin(), progress.best().end()};
}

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
  saddle.unit_guess.insert(saddle.unit_guess.end(), lcp.unit_guess.begin(), lcp.unit_guess.end());
  for (Index i = 0; i < n; ++i) {
    saddle.lower.push_back(lcp.lower[i] > -infinity ? 0 : -size * unit[i]);
    saddle.upper.push_back(lcp.upper[i] < infinity ? 0 : size * unit[i]);
  }
  return saddle;
}

/// Units in which each diagonal entry that is not 0 is 1, and each other row has an entry of 1
/// towards those. Unlike `unit`, they do not let a coupling outweigh a small curvature.
Vector units_from_diagonal(const Matrix& M, ConstSpan unit) {
  Vector guess(unit.size()), coupling(unit.size());
  copy_diagonal(M, guess);
  for (double& d : guess) d = d > 0 ? 1 / std::sqrt(d) : 0;
  for (int distance = 0; distance < 3; ++distance) {
    std::ranges::fill(coupling, 0.0);
    raise_to_row_maxima(M, guess, coupling);
    for (std::size_t i = 0; i < guess.size(); ++i) {
      if (guess[i] == 0 && coupling[i] > 0) guess[i] = 1 / coupling[i];
    }
  }
  for (std::size_t i = 0; i < guess.size(); ++i) guess[i] = guess[i] > 0 ? guess[i] : unit[i];
  return guess;
}

/// The problem for d in x + d.
Lcp correction_problem(const Lcp& lcp, ConstSpan x, double tol) {
  Lcp correction = lcp;
  Vector terms(x.size());
  multiply_add_exactly(lcp.M, x, Vector(x.size(), 0.0), lcp.q, correction.q);
  multiply_absolute(lcp.M, x, terms);
  for (Index i = 0; i < lcp.size(); ++i) {
    const double negligible = rounding * terms[i] + 1e-3 * tol * std::abs(lcp.q[i]);
    if (std::abs(correction.q[i]) <= negligible) correction.q[i] = 0;
    correction.lower[i] -= x[i];
    correction.upper[i] -= x[i];
  }
  return correction;
}

}  // namespace

Vector find_infeasibility(const Lcp& lcp, Judge& judge, Progress& progress,
                          const PathFollowing::Plan& plan) {
  const ConstSpan unit = progress.unit();
  const Lcp saddle = saddle_problem(lcp, unit, plan.start_factor * lcp.push(unit));
  Vector both_units(unit.begin(), unit.end()), certificate;
  both_units.insert(both_units.end(), unit.begin(), unit.end());
  solve_beside(progress, "feasibility", saddle, both_units, {}, plan, {}, [&](ConstSpan point) {
    certificate =
        extract_certificate(lcp, point.last(unit.size()), unit, judge, progress.options().tol);
    return !certificate.empty();
  });
  return certificate;
}

void refine_best_point(const Lcp& lcp, Progress& progress, const LinearSettings& settings) {
  Vector x(progress.best().begin(), progress.best().end()), corrected(x.size());
  Scales scales;
  scales.measure(lcp.M, corrected, units_from_diagonal(lcp.M, progress.unit()));
  double last_error = infinity;
  for (int round = 0; round < most_refinements && !progress.is_solved(); ++round) {
    Lcp correction = correction_problem(lcp, x, progress.options().tol);
    correction.unit_guess = scales.unit;
    const double error = correction.push(scales.unit);
    if (!(error > 0 && error < last_error / 10)) return;
    last_error = error;
    const auto correct = [&](ConstSpan d) {
      for (Index i = 0; i < lcp.size(); ++i) {
        corrected[i] = d[i] == correction.lower[i]   ? lcp.lower[i]
                       : d[i] == correction.upper[i] ? lcp.upper[i]
                                                     : x[i] + d[i];
      }
      lcp.project(corrected);
      progress.offer(corrected);
      return progress.is_solved();
    };
    const Vector d = solve_beside(progress, "refinement", correction, scales.unit, settings, {},
                                  Vector(x.size(), 0.0), correct);
    if (d.empty() || correct(d)) return;
    x = corrected;
  }
}

void solve_regularised(const Lcp& lcp, Progress& progress, const LinearSettings& settings,
                       double delta) {
  const ConstSpan unit = progress.unit();
  Lcp regularised = lcp;
  regularised.M = assemble(lcp.size(), lcp.M.is_sparse(), [&](auto add) {
    lcp.M.for_each(add);
    for (Index i = 0; i < lcp.size(); ++i) add(i, i, delta / (unit[i] * unit[i]));
  });
  Vector centre;
  for (int round = 0; round < most_proximal_steps && !progress.is_solved(); ++round) {
    for (std::size_t i = 0; i < centre.size(); ++i) {
      regularised.q[i] = lcp.q[i] - delta * centre[i] / (unit[i] * unit[i]);
    }
    centre = solve_beside(progress, "regularised", regularised, unit, settings, {}, centre,
                          [&](ConstSpan x) {
                            progress.offer(x);
                            return progress.is_solved();
                          });
  }
}

}  // namespace monolcp
