// The front door: validate, and hand over to the engine.

#include "monolcp/solve.hpp"

#include <algorithm>

#include "problem/validation.hpp"
#include "solver/engine.hpp"
#include "support/require.hpp"
#include "verify/verifier.hpp"

namespace monolcp {
namespace {

Lcp checked_lcp(const Problem& problem, const Options& options) {
  validate(options);
  Workers workers(options.threads);
  const Workers::Use threads(workers);
  validate(problem);
  return make_lcp(problem);
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  const auto began = Runtime::Clock::now();
  Lcp lcp = checked_lcp(problem, options);
  Verifier verifier(lcp);
  return std::move(Engine(lcp, verifier, options).solve(problem.start, began));
}

struct Solver::State {
  State(const Problem& problem, const Options& options)
      : lcp(checked_lcp(problem, options)),
        verifier(lcp),
        engine(lcp, verifier, options),
        start(problem.start),
        keeps_start(options.method != Method::barrier) {
    start.reserve(problem.q.size());
    engine.prepare_for_many_solves();
  }

  Lcp lcp;
  Verifier verifier;
  Engine engine;
  Vector start;
  bool keeps_start;  ///< A solution is on the boundary, where the barrier method cannot start.
  /// The last result, if it is a solution and nothing has changed since.
  const Result* answer = nullptr;
};

Solver::Solver(const Problem& problem, const Options& options)
    : state_(std::make_unique<State>(problem, options)) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::set_q(std::span<const double> q) {
  Lcp& lcp = state_->lcp;
  require_size("q", q, lcp.size());
  require_finite("q", q);
  lcp.q.assign(q.begin(), q.end());
  state_->answer = nullptr;
}

void Solver::set_bounds(std::span<const double> lower, std::span<const double> upper) {
  Lcp& lcp = state_->lcp;
  require_bounds(lower, upper, lcp.size());
  lcp.domain.assign(lcp.size(), lower, upper);
  state_->answer = nullptr;
}

void Solver::set_matrix(const Matrix& M) {
  const Index n = state_->lcp.size();
  require(M.rows() == n && M.cols() == n, "the new M is {} by {}, but the problem has {} unknowns",
          M.rows(), M.cols(), n);
  require_valid_m(M);
  state_->answer = nullptr;
  const Matrix& old = state_->lcp.M.entries();
  const bool same_pattern = M.is_formed() && old.is_formed() &&
                            (!M.is_sparse() || M.order() == old.order()) &&
                            std::ranges::equal(M.starts(), old.starts()) &&
                            std::ranges::equal(M.indices(), old.indices());
  state_->lcp.M.assign(M);
  state_->engine.matrix_changed(same_pattern);
}

void Solver::set_start(std::span<const double> start) {
  if (!start.empty()) require_size("start", start, state_->lcp.size());
  require_finite("start", start);
  state_->start.assign(start.begin(), start.end());
  state_->answer = nullptr;
}

const Result& Solver::solve() {
  if (state_->answer != nullptr) return *state_->answer;
  Result& result = state_->engine.solve(state_->start, Runtime::Clock::now());
  if (result.status == Status::solved) {
    state_->answer = &result;
    state_->start = result.x;
    if (!state_->keeps_start) state_->start.clear();
  }
  return result;
}

}  // namespace monolcp
