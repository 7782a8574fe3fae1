#include "model/progress.hpp"

#include <cstdio>

#include "model/certificate.hpp"

namespace monolcp {
namespace {

void print_row(const Iteration& it) {
  if (it.number == 1) {
    std::fprintf(stderr, "%6s  %-14s %9s %9s %9s %9s %9s\n", "iter", "phase", "residual", "gap",
                 "mu", "step", "seconds");
  }
  std::fprintf(stderr, "%6d  %-14.*s %9.2e %9.2e %9.2e %9.3g %9.3f\n", it.number,
               static_cast<int>(it.phase.size()), it.phase.data(), it.residual, it.gap, it.mu,
               it.step, it.seconds);
}

}  // namespace

Progress::Progress(Judge& judge, ConstSpan unit, const Options& options, Runtime& runtime)
    : judge_(judge), unit_(unit), options_(options), runtime_(runtime) {}

Progress::Progress(Judge& judge, ConstSpan unit, Progress& main, std::string_view phase)
    : Progress(judge, unit, main.options_, main.runtime_) {
  main_ = &main;
  phase_ = phase;
}

void Progress::restart(int iteration_limit) {
  best_residual_ = infinity;
  certificate_.clear();
  iterations_ = 0;
  iteration_limit_ = iteration_limit;
}

double Progress::offer(ConstSpan x) {
  const double residual = judge_.residual(x);
  keep(x, residual);
  is_best_latest_ = residual == best_residual_;
  return residual;
}

void Progress::keep(ConstSpan x, double residual) {
  is_best_latest_ = false;
  if (residual <= best_residual_ && (residual < 1 || all_finite(x))) {
    best_.assign(x.begin(), x.end());
    best_residual_ = residual;
  }
}

void Progress::offer_ray(const Lcp& lcp, ConstSpan direction) {
  if (main_ == nullptr && certificate_.empty() && !is_solved()) {
    certificate_ = extract_certificate(lcp, direction, unit_, judge_);
  }
}

void Progress::begin_iteration() {
  if (main_ != nullptr) return main_->begin_iteration();
  runtime_.check();
  if (iterations_ >= iteration_limit_) throw Stop{Status::iteration_limit};
}

double Progress::end_iteration(Iteration iteration) {
  const double residual = offer(iteration.x);
  iteration.residual = residual;
  if (main_ != nullptr) {
    iteration.phase = phase_;
    iteration.x = main_->best_;
    iteration.residual = main_->best_residual_;
  }
  (main_ != nullptr ? main_ : this)->report(iteration);
  return residual;
}

void Progress::report(Iteration iteration) {
  iteration.number = ++iterations_;
  iteration.seconds = runtime_.seconds();
  if (options_.verbose) print_row(iteration);
  if (options_.callback && options_.callback(iteration)) throw Stop{Status::interrupted};
}

}  // namespace monolcp
