#include "methods/common/monitor.hpp"

#include <algorithm>
#include <cstdio>

#include "verify/certificate.hpp"
#include "verify/verifier.hpp"

namespace monolcp {
namespace {

/// The size of q and of the distance from 0 to the domain, in natural units.
MONOLCP_VECTORISED double measure_data(const Lcp& lcp) {
  const ConstSpan unit = lcp.unit(), weight = lcp.M.scales().force_weight(), q = lcp.q;
  const ConstSpan lower = lcp.domain.lower(), upper = lcp.domain.upper();
  double size = 0;
#pragma omp simd reduction(max : size)
  for (std::size_t i = 0; i < q.size(); ++i) {
    size =
        larger(size, weight[i] * std::abs(q[i]) + std::abs(clip(0, lower[i], upper[i])) / unit[i]);
  }
  return size;
}

void print_row(const Iteration& it) {
  if (it.number == 1) {
    std::fprintf(stderr, "%6s  %-18s %9s %9s %9s %9s %9s\n", "iter", "phase", "residual", "gap",
                 "mu", "step", "seconds");
  }
  std::fprintf(stderr, "%6d  %-18.*s %9.2e %9.2e %9.2e %9.3g %9.3f\n", it.number,
               static_cast<int>(it.phase.size()), it.phase.data(), it.residual, it.gap, it.mu,
               it.step, it.seconds);
}

}  // namespace

void tell_caller(const Options& options, const Iteration& iteration) {
  if (options.verbose) print_row(iteration);
  if (options.callback && options.callback(iteration)) throw Stop{Status::interrupted};
}

Monitor::Monitor(const Lcp& lcp, Judge& judge, const Options& options, Runtime& runtime)
    : lcp_(lcp), judge_(judge), options_(options), runtime_(runtime), tol_(options.tol) {}

Monitor::Monitor(const Lcp& lcp, Judge& judge, double tol, Monitor& outer, std::string_view phase,
                 std::function<void(ConstSpan)> pass_back)
    : Monitor(lcp, judge, outer.options_, outer.runtime_) {
  tol_ = tol;
  outer_ = &outer;
  phase_ = phase;
  pass_back_ = std::move(pass_back);
}

void Monitor::restart(int iteration_limit, const Tally& tally) {
  tol_ = options_.tol;
  best_residual_ = infinity;
  certificate_.clear();
  tally_ = tally;
  data_size_ = 0;
  failure_ = Status::stalled;
  iteration_limit_ = iteration_limit;
}

double Monitor::offer(ConstSpan x) {
  if (pass_back_) pass_back_(x);
  const double residual = judge_.residual(x);
  keep(x, residual);
  is_best_latest_ = residual == best_residual_;
  return residual;
}

void Monitor::keep(ConstSpan x, double residual) {
  is_best_latest_ = false;
  if (residual <= best_residual_ && (residual < 1 || all_finite(x))) {
    assign(best_, x);
    best_residual_ = residual;
  }
}

void Monitor::rejudge() {
  best_residual_ = judge_.residual(best_);
  data_size_ = 0;
}

void Monitor::offer_ray(ConstSpan direction) {
  if (!pass_back_ && !is_done()) {
    certificate_ = extract_certificate(lcp_, direction, judge_, tol_);
  }
}

void Monitor::begin_iteration() {
  if (outer_ != nullptr) return outer_->begin_iteration();
  runtime_.check();
  if (tally_.iterations >= iteration_limit_) throw Stop{Status::iteration_limit};
}

double Monitor::end_iteration(Iteration iteration) {
  iteration.residual = offer(iteration.x);
  end_unjudged_iteration(iteration);
  return iteration.residual;
}

void Monitor::end_unjudged_iteration(const Iteration& iteration) {
  ++tally().iterations;
  report(iteration);
}

double Monitor::scale_of_errors(const Domain::Distance& distance) {
  if (data_size_ == 0) data_size_ = measure_data(lcp_);
  // As in the verifier, a diverging x must not make its error look small.
  return smaller(distance.size, data_size_);
}

void Monitor::end_round(ConstSpan x, const Domain::Distance& distance) {
  if (!is_watched()) return;
  const double scale = scale_of_errors(distance);
  const double estimate = distance.error == 0 ? 0 : smaller(distance.error / scale, 1);
  report({.phase = phase_, .residual = estimate, .gap = distance.gap, .step = 1, .x = x});
}

void Monitor::end_round(ConstSpan x) {
  if (!is_watched()) return;
  const Verifier* last_judge =
      is_best_latest_ && std::ranges::equal(x, best_) ? verifier() : nullptr;
  if (last_judge != nullptr) {  // The verifier has just done the work.
    const double gap = lcp_.domain.measure(x, last_judge->y(), lcp_.unit()).gap;
    return report({.phase = phase_, .residual = best_residual_, .gap = gap, .step = 1, .x = x});
  }
  shown_x_.assign(x.begin(), x.end());
  shown_y_.resize(x.size());
  lcp_.domain.project(shown_x_);
  lcp_.evaluate(shown_x_, shown_y_);
  end_round(shown_x_, shown_y_);
}

void Monitor::report(Iteration iteration) {
  if (!is_watched()) return;
  for (const Monitor* outer = outer_; outer != nullptr; outer = outer->outer_) {
    iteration.phase = phase_;
    iteration.x = outer->best_;
    iteration.residual = outer->best_residual_;
  }
  iteration.number = ++tally().reports;
  iteration.seconds = runtime_.seconds();
  tell_caller(options_, iteration);
}

}  // namespace monolcp
