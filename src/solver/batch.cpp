#include "monolcp/batch.hpp"

#include <algorithm>

#include "monolcp/qp.hpp"
#include "monolcp/solve.hpp"
#include "support/require.hpp"
#include "support/workers.hpp"

namespace monolcp {
namespace {

/// A batch with one M is cut into at most this many runs, each with a solver of its own. The cut
/// does not depend on the threads, so neither do the results.
constexpr std::size_t most_runs = 128;

/// Calls solve_run(k, options) for each k, with the options of one single-threaded solve.
template <class SolveRun>
void run_across_threads(std::size_t runs, const Options& options, const SolveRun& solve_run) {
  validate(options);
  require(!options.callback && !options.verbose, "a batch takes neither a callback nor verbose");
  Workers workers(options.threads);
  std::atomic<bool> is_interrupted = false;
  // Only the calling thread may ask the caller; the others hear of it through the flag.
  workers.while_waiting = [&] {
    if (options.interrupt && !is_interrupted && options.interrupt()) is_interrupted = true;
  };
  workers.for_each(runs, true, [&](std::size_t k, int worker) {
    Options single = options;
    single.threads = 1;
    single.interrupt = [&workers, &is_interrupted, worker] {
      if (worker == 0) workers.while_waiting();
      return is_interrupted || workers.failed();
    };
    solve_run(k, single);
  });
}

template <class Action>
void naming_the_problem(std::size_t k, const Action& action) {
  try {
    action();
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("problem {} of the batch: {}", k, error.what()));
  }
}

}  // namespace

std::vector<Result> solve_batch(std::span<const Problem> problems, const Options& options) {
  std::vector<Result> results(problems.size());
  run_across_threads(problems.size(), options, [&](std::size_t k, const Options& single) {
    naming_the_problem(k, [&] { results[k] = solve(problems[k], single); });
  });
  return results;
}

std::vector<QpResult> solve_qp_batch(std::span<const QuadraticProgram> programs,
                                     const Options& options) {
  std::vector<QpResult> results(programs.size());
  run_across_threads(programs.size(), options, [&](std::size_t k, const Options& single) {
    naming_the_problem(k, [&] { results[k] = solve_qp(programs[k], single); });
  });
  return results;
}

std::vector<Result> solve_batch(const Problem& problem, std::span<const std::vector<double>> qs,
                                const Options& options) {
  Problem shared = problem;
  shared.q.assign(problem.M.rows(), 0.0);
  validate(shared);
  std::vector<Result> results(qs.size());
  const std::size_t length = 1 + qs.size() / most_runs;
  const std::size_t runs = (qs.size() + length - 1) / length;
  run_across_threads(runs, options, [&](std::size_t run, const Options& single) {
    Solver solver(shared, single);
    for (std::size_t k = run * length; k < std::min(qs.size(), (run + 1) * length); ++k) {
      naming_the_problem(k, [&] {
        solver.set_q(qs[k]);
        solver.set_start(shared.start);
        results[k] = solver.solve();
      });
    }
  });
  return results;
}

}  // namespace monolcp
