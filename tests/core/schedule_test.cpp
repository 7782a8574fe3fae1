// Each method alone, what it reports, and what a limit leaves.

#include "core/support.hpp"
#include "support/assembly.hpp"

namespace monolcp::testing {
namespace {

constexpr std::array named_methods{std::pair{Method::principal_pivoting, "principal-pivoting"},
                                   std::pair{Method::gauss_seidel, "gauss-seidel"},
                                   std::pair{Method::multilevel, "multilevel"},
                                   std::pair{Method::active_set, "active-set"},
                                   std::pair{Method::continuation, "continuation"},
                                   std::pair{Method::first_order, "first-order"}};

/// Options that record each report.
Options recording(std::vector<Iteration>& reports, Options options = {}) {
  options.callback = [&reports](const Iteration& iteration) {
    reports.push_back(iteration);
    return false;
  };
  return options;
}

TEST(Schedule, EachMethodSolvesAloneAndReportsUnderItsOwnName) {
  const Problem problem = families::obstacle(26);
  const Vector x = solve(problem).x;
  for (const auto& [method, name] : named_methods) {
    Options options{.tol = method == Method::first_order ? 1e-12 : 1e-8,
                    .max_iterations = 0};  // That limits the interior-point methods alone.
    set_option(options, "method", name);
    EXPECT_EQ(options.method, method);
    std::vector<Iteration> reports;
    const Result result = solve(problem, recording(reports, options));
    EXPECT_EQ(result.status, Status::solved) << name;
    EXPECT_EQ(result.method, name);
    EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-9), x));
    EXPECT_EQ(result.x, solve(problem, options).x) << "listening changed " << name;
    ASSERT_GT(reports.size(), 1) << name;
    for (std::size_t k = 0; k < reports.size(); ++k) {
      EXPECT_EQ(reports[k].number, k + 1);
      EXPECT_EQ(reports[k].phase, name);
      EXPECT_EQ(reports[k].x.size(), x.size());
    }
    EXPECT_GT(reports.front().gap, 0) << name;
    EXPECT_LT(reports.back().residual, 1e-3 * reports.front().residual) << name;
  }
}

TEST(Schedule, NoMethodAloneGivesAWrongVerdict) {
  for (const auto& [method, name] : named_methods) {
    int right = 0;
    for (unsigned seed = 0; seed < 200; ++seed) {
      const Planted planted = plant(seed);
      try {
        const Outcome outcome = judge(planted, solve(planted.problem, {.method = method}));
        EXPECT_NE(outcome, Outcome::wrong) << name << seed;
        right += outcome == Outcome::right ? 1 : 0;
      } catch (const std::invalid_argument& refusal) {
        EXPECT_THAT(refusal.what(), HasSubstr(std::string(name) + " method needs"));
      }
    }
    EXPECT_GT(right, 10) << name;
  }
}

TEST(Schedule, AMethodThatDoesNotApplySaysWhy) {
  const auto expect_refusal = [](const Problem& problem, Method method, const char* words) {
    EXPECT_THAT([&] { solve(problem, {.method = method}); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(words)));
  };
  expect_refusal({{{0, 1}, {-1, 0}}, {-1, 1}}, Method::gauss_seidel, "positive diagonal");
  expect_refusal(families::dense_definite(5), Method::multilevel, "sparse M");
  expect_refusal(families::tridiagonal(6000), Method::principal_pivoting, "5000 unknowns");
}

TEST(Schedule, AMethodThatMakesSlowProgressSoonYieldsToPathFollowing) {
  // A plate on an obstacle: block steps keep improving, but move its edge a cell at a time.
  const Problem membrane = families::obstacle(40);
  const Matrix& L = membrane.M;
  const Matrix M = assemble(L.rows(), true, [&](auto add) {
    L.for_each([&](Index i, Index k, double left) {
      for (Index p = L.starts()[k]; p < L.starts()[k + 1]; ++p)
        add(i, L.indices()[p], left * L.values()[p]);
    });
  });
  const Problem plate{M, Vector(1600, 1e-4), Random(0).vector(1600, -0.051, -0.05)};
  const Result result = solve(plate);
  EXPECT_EQ(result.status, Status::solved);
  EXPECT_EQ(result.method, "path-following");
  EXPECT_LT(result.active_set_steps, solve(plate, {.method = Method::active_set}).active_set_steps);
  EXPECT_LT(result.active_set_steps, result.iterations);
}

TEST(Limits, KeepTheProgressOfEveryLevel) {
  const Problem problem = families::obstacle(100);
  int polls = 0, limit = -1;
  const Options options{.interrupt = [&] { return ++polls == limit; }};
  const Vector x = solve(problem, options).x;
  const int all_polls = polls;
  for (const auto& [share, closeness] : {std::pair{0.55, 0.5}, {0.7, 0.05}}) {
    polls = 0;
    limit = static_cast<int>(share * all_polls);
    Result stopped = solve(problem, options);
    EXPECT_EQ(stopped.status, Status::interrupted);
    add_scaled(stopped.x, -1, x);
    EXPECT_LT(max_abs(stopped.x), closeness * max_abs(x)) << share;
  }
}

TEST(Limits, KeepAStartThatIsBetterThanAllThatFollowed) {
  Problem problem = families::paper1();
  problem.start = {0, 4, 3};
  const Result result = solve(problem, {.method = Method::path_following, .max_iterations = 1});
  EXPECT_EQ(result.status, Status::solved);
  EXPECT_EQ(result.x, problem.start);
}

TEST(Limits, LeaveNoCountsForTheNextSolve) {
  const Problem problem = families::obstacle(60);
  bool stops = true;
  Solver solver(problem,
                {.callback = [&](const Iteration& it) { return stops && it.number == 3; }});
  EXPECT_EQ(solver.solve().status, Status::interrupted);
  stops = false;
  EXPECT_EQ(solver.solve().active_set_steps, solve(problem).active_set_steps);
}

TEST(Limits, TheCallbackCountsOnWhileUnboundednessIsConfirmed) {
  std::vector<Iteration> reports;
  const QpResult result =
      solve_qp({.c = {-1, -1}, .A = {{1, -1}}, .row_lower = {1}, .row_upper = {2}},
               recording(reports, {.method = Method::path_following}));
  EXPECT_EQ(result.status, Status::unbounded);
  ASSERT_EQ(reports.size(), result.iterations);
  for (std::size_t k = 0; k < reports.size(); ++k) EXPECT_EQ(reports[k].number, k + 1);
}

}  // namespace
}  // namespace monolcp::testing
