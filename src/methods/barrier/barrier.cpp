#include "methods/barrier/barrier.hpp"

#include <cmath>

#include "methods/barrier/newton.hpp"
#include "methods/barrier/start.hpp"
#include "methods/barrier/step_rules.hpp"
#include "methods/common/block_pivoting.hpp"

namespace monolcp::barrier {
namespace {

/// The centred schedule cuts μ once λ ≤ 0.9. docs/proof.md needs a bound below 1.
constexpr double centred_decrement = 0.9 * 0.9;
/// A step is idle if it changes no entry of x or y by this share.
constexpr double negligible_change = 1e-13;
constexpr int most_idle_steps = 10;
/// The method has met rounding if μ falls by this factor while the residual does not halve.
constexpr double fruitless_cut = 1e-24;

/// Notices when more iterations will not help.
class StallDetector {
 public:
  bool has_stalled(double residual, double mu, double t, const Line& line) {
    const double change = t * larger(line.moments()[0].norm, line.moments()[1].norm);
    idle_steps_ = change > negligible_change ? 0 : idle_steps_ + 1;
    // The residual is capped at 1, so it shows no progress while x is still far too large.
    if (residual < residual_ / 2 || (residual >= 1 && line.decrement_squared() <= 1)) {
      residual_ = smaller(residual, residual_);
      mu_ = mu;
    }
    return idle_steps_ >= most_idle_steps || mu < fruitless_cut * mu_ || !std::isnormal(mu);
  }

 private:
  int idle_steps_ = 0;
  double residual_ = infinity;
  double mu_ = 0;
};

/// x ← x + td and y ← y + t·Md. Carrying y along keeps it positive where Mx + q would round to 0.
MONOLCP_VECTORISED void advance(Span x, Span y, double t, ConstSpan z, ConstSpan s) {
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] *= 1 + t * z[i];
    y[i] *= 1 + t * s[i];
  }
}

}  // namespace

void require_start(const Lcp& lcp, ConstSpan start) {
  if (start.empty()) return;
  Vector y(lcp.size());
  lcp.evaluate(start, y);
  require_strictly_feasible(start, y);
}

void iterate(const Lcp& lcp, Vector x, Monitor& monitor) {
  const Options& options = monitor.options();
  const Index n = lcp.size();
  Vector y(n);
  if (x.empty()) {
    x.resize(n);
    if (!find_start(lcp, monitor, x, y)) return;
  } else {
    lcp.evaluate(x, y);
  }

  Newton newton(lcp.M.entries(), monitor.runtime());
  StallDetector detector;
  const ConstSpan z = newton.z(), s = newton.s();
  bool is_new_mu = true;
  double mu = options.mu.value_or(dot(x, y) / n);
  while (options.epsilon > 0 || !monitor.is_solved()) {
    monitor.begin_iteration();
    if (!newton.find_direction(x, y, mu)) break;
    const Line line(x, y, mu, z, s);
    const auto [t, safeguarded] = choose_step(options.step, line);
    advance(x, y, t, z, s);
    monitor.tally().safeguarded_steps += safeguarded ? 1 : 0;
    const double residual =
        monitor.end_iteration({.phase = "barrier", .gap = dot(x, y), .mu = mu, .step = t, .x = x});

    // A step that only re-centres x leaves the gap alone, so the paper's rule says nothing there.
    if (is_new_mu && std::abs(line.gap_slope()) < options.epsilon) break;
    if (detector.has_stalled(residual, mu, t, line)) break;
    is_new_mu =
        options.schedule == Schedule::every_step || line.decrement_squared() <= centred_decrement;
    if (is_new_mu) mu *= options.rho;
  }
}

}  // namespace monolcp::barrier

constexpr monolcp::methods::Method monolcp::methods::barrier{
    "barrier",
    [](Workspace& workspace, Start& start) {
      Vector x = std::exchange(start.x, {});  // The method's memory is tight.
      if (!start.is_warm) x.clear();
      monolcp::barrier::iterate(workspace.lcp, std::move(x), workspace.monitor);
      finish(workspace, workspace.monitor.best(), {});
      return workspace.monitor.is_solved();
    },
    [](const Lcp& lcp) {
      return lcp.domain.is_orthant() ? nullptr : "needs the bounds lower = 0 and upper = inf";
    }};
