#include "model/progress.hpp"

#include <cstdio>
#include <utility>

#include "model/certificate.hpp"

namespace monolcp {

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
  has_printed_ = false;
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
    certificate_ = extract_certificate(lcp, direction, unit_, judge_, options_.tol);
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

void Progress::mention(std::string_view phase) {
  if (!options_.verbose || main_ != nullptr) return;
  print_row({.phase = phase, .residual = best_residual_, .seconds = runtime_.seconds(), .x = {}});
}

/// A row with no number is not an iteration, and has no gap, μ or step.
void Progress::print_row(const Iteration& it) {
  if (!std::exchange(has_printed_, true)) {
    std::fprintf(stderr, "%6s  %-14s %9s %9s %9s %9s %9s\n", "iter", "phase", "residual", "gap",
                 "mu", "step", "seconds");
  }
  const auto width = static_cast<int>(it.phase.size());
  if (it.number == 0) {
    std::fprintf(stderr, "%6s  %-14.*s %9.2e %39.3f\n", "", width, it.phase.data(), it.residual,
                 it.seconds);
  } else {
    std::fprintf(stderr, "%6d  %-14.*s %9.2e %9.2e %9.2e %9.3g %9.3f\n", it.number, width,
                 it.phase.data(), it.residual, it.gap, it.mu, it.step, it.seconds);
  }
}

void Progress::report(Iteration iteration) {
  iteration.number = ++iterations_;
  iteration.seconds = runtime_.seconds();
  if (options_.verbose) print_row(iteration);
  if (options_.callback && options_.callback(iteration)) throw Stop{Status::interrupted};
}

}  // namespace monolcp
