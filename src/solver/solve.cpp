// The front door: validate, run a method, and verify what it found.

#include "monolcp/solve.hpp"

#include "barrier/barrier.hpp"
#include "solver/messages.hpp"

namespace monolcp {
namespace {

constexpr int default_barrier_iterations = 10000;

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  Runtime runtime(options);
  validate(options);
  validate(problem);
  const Lcp lcp = make_lcp(problem);
  barrier::require_applicable(lcp, problem.start);

  Verifier verifier(lcp);
  Progress progress(verifier, options, runtime);
  progress.restart(options.max_iterations.value_or(default_barrier_iterations));
  // A relative residual never falls on the way to x = 0, so that answer is tried first.
  progress.offer(Vector(lcp.size(), 0.0));

  Result result;
  result.method = "barrier";
  try {
    if (!progress.is_solved()) {
      result.status = barrier::solve(lcp, problem.start, progress, result.safeguarded_steps);
    }
  } catch (const Stop& stop) {
    result.status = stop.status;
  }

  result.x.assign(progress.best().begin(), progress.best().end());
  result.residual = verifier.residual(result.x);
  result.y.assign(verifier.y().begin(), verifier.y().end());
  if (result.residual <= options.tol) result.status = Status::solved;
  result.iterations = progress.iterations();
  result.message = explain(result, options);
  result.seconds = runtime.seconds();
  return result;
}

}  // namespace monolcp
