// The front door: validate, hand over to the engine, and explain the outcome.

#include "monolcp/solve.hpp"

#include "model/require.hpp"
#include "model/validation.hpp"
#include "solver/engine.hpp"
#include "solver/messages.hpp"

namespace monolcp {
namespace {

Lcp checked_lcp(const Problem& problem, const Options& options) {
  validate(options);
  validate(problem);
  return make_lcp(problem);
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  const auto began = Runtime::Clock::now();
  Engine engine(checked_lcp(problem, options), options);
  Result& result = engine.solve(problem.start, began);
  explain(result, options, engine.cause());
  return std::move(result);
}

struct Solver::State {
  State(const Problem& problem, const Options& options)
      : engine(checked_lcp(problem, options), options), start(problem.start) {
    start.reserve(problem.q.size());
    if (!problem.M.is_sparse()) engine.prepare_for_many_solves();
  }

  Engine engine;
  Vector start;
  /// The last result, if it is a solution and nothing has changed since.
  const Result* answer = nullptr;
};

Solver::Solver(const Problem& problem, const Options& options)
    : state_(std::make_unique<State>(problem, options)) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::set_q(std::span<const double> q) {
  Lcp& lcp = state_->engine.lcp();
  require_size("q", q, lcp.size());
  require_finite("q", q);
  lcp.q.assign(q.begin(), q.end());
  state_->answer = nullptr;
}

void Solver::set_bounds(std::span<const double> lower, std::span<const double> upper) {
  Lcp& lcp = state_->engine.lcp();
  require_bounds(lower, upper, lcp.size());
  lcp.set_bounds(lower, upper);
  state_->answer = nullptr;
}

void Solver::set_matrix(const Matrix& M) {
  const Index n = state_->engine.lcp().size();
  require(M.rows() == n && M.cols() == n, "the new M is {} by {}, but the problem has {} unknowns",
          M.rows(), M.cols(), n);
  require_finite("M", M);
  state_->answer = nullptr;
  state_->engine.set_matrix(M);
}

void Solver::set_start(std::span<const double> start) {
  if (!start.empty()) require_size("start", start, state_->engine.lcp().size());
  require_finite("start", start);
  state_->start.assign(start.begin(), start.end());
  state_->answer = nullptr;
}

const Result& Solver::solve() {
  if (state_->answer != nullptr) return *state_->answer;
  const Options& options = state_->engine.options();
  Result& result = state_->engine.solve(state_->start, Runtime::Clock::now());
  explain(result, options, state_->engine.cause());
  if (result.status == Status::solved) {
    state_->answer = &result;
    // A solution is on the boundary, where the barrier method cannot start.
    state_->start = result.x;
    if (options.method == Method::barrier) state_->start.clear();
  }
  return result;
}

}  // namespace monolcp
