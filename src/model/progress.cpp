#include "model/progress.hpp"

#include <cstdio>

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

Progress::Progress(Verifier& verifier, const Options& options, Runtime& runtime)
    : verifier_(verifier), options_(options), runtime_(runtime) {}

void Progress::restart(int iteration_limit) {
  best_residual_ = infinity;
  iterations_ = 0;
  iteration_limit_ = iteration_limit;
}

double Progress::offer(ConstSpan x) {
  const double residual = verifier_.residual(x);
  if (residual <= best_residual_ && (residual < 1 || all_finite(x))) {
    best_.assign(x.begin(), x.end());
    best_residual_ = residual;
  }
  return residual;
}

void Progress::begin_iteration() {
  runtime_.check();
  if (iterations_ >= iteration_limit_) throw Stop{Status::iteration_limit};
}

double Progress::end_iteration(Iteration iteration) {
  iteration.number = ++iterations_;
  iteration.residual = offer(iteration.x);
  iteration.seconds = runtime_.seconds();
  if (options_.verbose) print_row(iteration);
  if (options_.callback && options_.callback(iteration)) throw Stop{Status::interrupted};
  return iteration.residual;
}

}  // namespace monolcp
