// Programs in a loop, and the shortcuts that stand before the general method.

#include "core/support.hpp"
#include "reduce/presolve.hpp"

namespace monolcp::testing {
namespace {

/// Each x_j is within 1 of the next. Up to 150 variables take the dual route.
QuadraticProgram chain_program(Index n) {
  std::vector<Index> rows, columns;
  Vector values;
  for (Index i = 0; i + 1 < n; ++i) {
    rows.insert(rows.end(), {i, i});
    columns.insert(columns.end(), {i, i + 1});
    values.insert(values.end(), {1, -1});
  }
  const Matrix P = Matrix::triplets(n, n, columns, columns, Vector(columns.size(), 1.0));
  return {P,
          Vector(n, 0.0),
          Matrix::triplets(n - 1, n, rows, columns, values),
          Vector(n - 1, -1.0),
          Vector(n - 1, 1.0),
          Vector(n, -4.0)};
}

TEST(QpSolver, FollowsItsDataAndAllocatesNothingOnceWarm) {
  for (const Index n : {20, 200}) {
    QuadraticProgram program = chain_program(n);
    QpSolver solver(program, {.threads = 1});
    for (int step = 0; step < 30; ++step) {
      for (Index j = 0; j < n; ++j) program.c[j] = 9 * std::sin(j + 0.002 * step);
      program.row_upper[0] = 1 + 0.001 * step;
      const std::size_t before = allocation_count();
      solver.set_c(program.c);
      solver.set_row_bounds(program.row_lower, program.row_upper);
      const QpResult& result = solver.solve();
      EXPECT_TRUE(step < 10 || allocation_count() == before) << n << ", step " << step;
      ASSERT_EQ(result.status, Status::solved);
      EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-7), solve_qp(program).x));
    }
    program.P = program.P.with_values(Vector(n, 7.0));
    solver.set_matrices(program.P, {});
    EXPECT_THAT(solver.solve().x, Pointwise(DoubleNear(1e-7), solve_qp(program).x));
  }
}

TEST(QpSolver, GivesTheVerdictsOfSingleSolvesAsBoundsComeAndGo) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    QuadraticProgram program = plant_program(seed, Disguise::none).plain;
    QpSolver solver(program);
    Random random(seed);
    for (int step = 0; step < 4; ++step) {
      const QpResult& result = solver.solve();
      const QpResult single = solve_qp(program);
      ASSERT_EQ(result.status, single.status) << seed << ", step " << step;
      if (single.status == Status::solved) {
        EXPECT_NEAR(result.objective, single.objective, 1e-6 * (1 + std::abs(single.objective)))
            << seed;
        EXPECT_TRUE(check_qp(program, result.x).valid) << seed;
      }
      program.row_lower = program.row_upper = {};
      surround(random, times(program.A, random.vector(program.A.cols(), -1, 1)), program.row_lower,
               program.row_upper);
      solver.set_row_bounds(program.row_lower, program.row_upper);
    }
  }
}

/// A singleton, a row that it makes forcing, a redundant row, and two that stay.
QuadraticProgram reducible_program() {
  return {
      .c = {-1, -2, 3, -1, -1},
      .A = {{2, 0, 0, 0, 0}, {1, 1, -1, 0, 0}, {0, 1, 1, 0, 0}, {1, 0, 1, 1, 2}, {0, 1, 0, 2, 1}},
      .row_lower = {2, -infinity, -5, -infinity, -infinity},
      .row_upper = {infinity, 0, 9, 5, 3},
      .lower = {0, 0, 0, 0, 0},
      .upper = {4, 4, 1, infinity, infinity}};
}

TEST(Presolve, MapsMultipliersBack) {
  const QuadraticProgram given = reducible_program();
  const qp::Program program(given);
  const qp::Presolve presolve(program);
  const QpResult rest = solve_qp(presolve.reduced());
  ASSERT_EQ(rest.x.size(), 2);
  const Vector x = presolve.restore_x(rest.x);
  EXPECT_THAT(x, Pointwise(DoubleNear(1e-9), Vector{1, 0, 1, 1, 1}));
  EXPECT_TRUE(check_qp(given, x, presolve.restore_multipliers(rest.row_multipliers, x)).valid);
}

TEST(Presolve, MapsCertificatesBack) {
  QuadraticProgram given = reducible_program();
  given.row_upper[3] = 1.5;  // Only rows 0 and 1 together rule this out.
  const qp::Program program(given);
  const qp::Presolve presolve(program);
  const Vector weights = presolve.restore_multipliers(solve_qp(presolve.reduced()).certificate);
  EXPECT_TRUE(weights[0] > 0 && weights[1] < 0 && weights[2] == 0 && weights[3] < 0);
  EXPECT_EQ(solve_qp(given).status, Status::infeasible);
}

}  // namespace
}  // namespace monolcp::testing
