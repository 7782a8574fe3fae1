#include <math.h>
#include <monolcp/monolcp.h>
#include <stdio.h>
#include <string.h>

static int failures = 0;

#define EXPECT(condition) \
  if (!(condition)) ++failures, fprintf(stderr, "line %d: %s\n", __LINE__, monolcp_message(solver))

static int near(const double* v, double a, double b) {
  return fabs(v[0] - a) < 1e-12 && fabs(v[1] - b) < 1e-12;
}

static int scale(void* factor, const double* x, double* y) {
  for (int i = 0; i < 2; ++i) y[i] = *(double*)factor * x[i];
  return *(double*)factor == 0;
}

int main(void) {
  monolcp_solver* solver = monolcp_create(2);
  double x[2], y[2], v[2];
  EXPECT(strncmp(monolcp_version(), "1.", 2) == 0);
  EXPECT(monolcp_solve(solver, x, y) == MONOLCP_INVALID_INPUT);
  EXPECT(strstr(monolcp_message(solver), "M has not been set"));

  EXPECT(monolcp_set_matrix_dense(solver, (double[]){2, 1, 0, 2}, MONOLCP_ROW_MAJOR) == 0);
  EXPECT(monolcp_set_q(solver, (double[]){-4, -4}) == 0);
  EXPECT(monolcp_solve(solver, x, y) == MONOLCP_SOLVED && near(x, 1, 2) && near(y, 0, 0));
  EXPECT(monolcp_residual(solver) < 1e-14 && monolcp_certificate(solver, v) == 0);
  EXPECT(monolcp_set_bounds(solver, NULL, (double[]){9, 1}) == 0);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && near(x, 1.5, 1));

  /* Errors change nothing. */
  EXPECT(monolcp_set_q(solver, (double[]){NAN, 0}) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_q(solver, NULL) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_start(solver, (double[]){INFINITY, 0}) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_option(solver, "tol", "-1") == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_matrix_sparse(solver, (int32_t[]){0, 1, 2}, (int32_t[]){0, 2},
                                   (double[]){1, 1}, MONOLCP_COLUMN_MAJOR,
                                   0) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && near(x, 1.5, 1));
  EXPECT(monolcp_solve(NULL, x, y) == MONOLCP_INVALID_INPUT && monolcp_create(-1) == NULL);

  double factor = 8, failing = 0;
  EXPECT(monolcp_set_matrix_operator(solver, &factor, scale, NULL, NULL) == 0);
  EXPECT(monolcp_set_matrix_operator(solver, &failing, scale, NULL, NULL) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && near(x, 0.5, 0.5));

  /* Counted from 1, as in Julia and Fortran; this one has no solution. */
  EXPECT(monolcp_set_matrix_sparse(solver, (int32_t[]){1, 3, 5}, (int32_t[]){1, 2, 1, 2},
                                   (double[]){1, -1, -1, 1}, MONOLCP_COLUMN_MAJOR, 1) == 0);
  EXPECT(monolcp_set_bounds(solver, NULL, NULL) == 0);
  EXPECT(monolcp_set_option(solver, "method", "path-following") == 0);
  EXPECT(monolcp_solve(solver, NULL, NULL) == MONOLCP_INFEASIBLE && monolcp_iterations(solver) > 0);
  EXPECT(monolcp_certificate(solver, v) == 1 && v[0] > 0 && near(v, v[1], v[0]));

  /* Two contacts under one mass of 4, and then one. */
  const monolcp_matrix two = {2, 1, (double[]){1, 1}, NULL, NULL, MONOLCP_ROW_MAJOR, 0};
  const monolcp_matrix one = {1, 1, (double[]){1}, NULL, NULL, MONOLCP_ROW_MAJOR, 0};
  const monolcp_matrix mass = {1, 1, (double[]){4}, NULL, NULL, MONOLCP_ROW_MAJOR, 0};
  EXPECT(monolcp_velocity(solver, v) == 0 && monolcp_set_option(solver, "method", "auto") == 0);
  EXPECT(monolcp_set_matrix_factored(solver, &one, &mass, NULL) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_matrix_factored(solver, &two, &mass, (double[]){0.5, 0.5}) == 0);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && near(x, 4, 4));
  EXPECT(monolcp_resize(solver, 1, (int64_t[]){7}) == 0);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_matrix_factored(solver, &one, &mass, NULL) == 0);
  EXPECT(monolcp_set_q(solver, (double[]){-1}) == 0);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && fabs(x[0] - 4) < 1e-9);
  EXPECT(monolcp_velocity(solver, v) == 1 && fabs(v[0] - 1) < 1e-9);

  int32_t state = -1;
  EXPECT(monolcp_resize(solver, 2, NULL) == 0 && monolcp_set_q(solver, (double[]){-2, 3}) == 0);
  EXPECT(monolcp_set_matrix_dense(solver, (double[]){1, 0, 0, 1}, MONOLCP_ROW_MAJOR) == 0);
  EXPECT(monolcp_set_friction(solver, 1, &(monolcp_contact){0, 3, {0.5}}, MONOLCP_COULOMB) ==
         MONOLCP_INVALID_INPUT);
  EXPECT(monolcp_set_friction(solver, 1, &(monolcp_contact){0, 2, {0.5}}, MONOLCP_COULOMB) == 0);
  EXPECT(monolcp_solve(solver, x, NULL) == MONOLCP_SOLVED && near(x, 2, -1));
  EXPECT(monolcp_contact_states(solver, &state) == 1 && state == MONOLCP_SLIDING);
  monolcp_destroy(solver);
  return failures;
}
