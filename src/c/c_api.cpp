#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <new>
#include <optional>
#include <stdexcept>

#include "monolcp/monolcp.h"
#include "monolcp/solve.hpp"
#include "problem/validation.hpp"
#include "support/require.hpp"

using monolcp::Index;
using monolcp::Matrix;
using monolcp::require;

static_assert(MONOLCP_SOLVED == static_cast<int>(monolcp::Status::solved) &&
              MONOLCP_NO_INTERIOR == static_cast<int>(monolcp::Status::no_interior));

struct monolcp_solver {
  Index n = 0;
  monolcp::Problem problem{};
  monolcp::Options options{};
  /// Made by the first solve, and again after a change of options.
  std::optional<monolcp::Solver> solver{};
  monolcp::Result result{};
  /// Fixed in size, so that reporting a lack of memory needs none.
  std::array<char, 1024> message{};

  void say(const char* text) { std::snprintf(message.data(), message.size(), "%s", text); }

  std::vector<double> copy(const double* values) const {
    return values == nullptr ? std::vector<double>() : std::vector<double>(values, values + n);
  }

  void set_matrix(const Matrix& M) {
    monolcp::require_valid_m(M);
    if (solver) solver->set_matrix(M);
    problem.M = M;
  }
};

namespace {

/// The one place where exceptions become codes. `action` may return a status.
template <class Action>
int guarded(monolcp_solver* self, const Action& action) noexcept {
  if (self == nullptr) return MONOLCP_INVALID_INPUT;
  try {
    if constexpr (std::is_void_v<decltype(action())>) {
      action();
      return 0;
    } else {
      return action();
    }
  } catch (const std::invalid_argument& error) {
    self->say(error.what());
    return MONOLCP_INVALID_INPUT;
  } catch (const std::bad_alloc&) {
    self->say("out of memory");
  } catch (const std::length_error&) {
    self->say("out of memory");
  } catch (...) {
    self->say("an internal error; please report it");
    return MONOLCP_INTERNAL_ERROR;
  }
  self->solver.reset();  // It may hold half of an update.
  return MONOLCP_OUT_OF_MEMORY;
}

monolcp::Order to_order(int order) {
  require(order == MONOLCP_COLUMN_MAJOR || order == MONOLCP_ROW_MAJOR,
          "the order is {}; it must be MONOLCP_COLUMN_MAJOR or MONOLCP_ROW_MAJOR", order);
  return order == MONOLCP_ROW_MAJOR ? monolcp::Order::row_major : monolcp::Order::column_major;
}

std::vector<Index> from_base(const int32_t* indices, std::size_t count, int32_t base) {
  std::vector<Index> shifted(indices, indices + count);
  for (Index& index : shifted) index = std::max(index, -1) - base;
  return shifted;
}

}  // namespace

const char* monolcp_version() { return MONOLCP_VERSION; }

monolcp_solver* monolcp_create(int32_t n) {
  return n < 0 ? nullptr : new (std::nothrow) monolcp_solver{n};
}

void monolcp_destroy(monolcp_solver* solver) { delete solver; }

int monolcp_set_option(monolcp_solver* solver, const char* name, const char* value) {
  return guarded(solver, [&] {
    require(name != nullptr && value != nullptr, "an option's name or value is NULL");
    set_option(solver->options, name, value);
    solver->solver.reset();
  });
}

int monolcp_set_matrix_dense(monolcp_solver* solver, const double* values, int order) {
  return guarded(solver, [&] {
    const Index n = solver->n;
    require(values != nullptr || n == 0, "the values of M are NULL");
    solver->set_matrix(
        Matrix::dense(n, n, {values, values + static_cast<std::size_t>(n) * n}, to_order(order)));
  });
}

int monolcp_set_matrix_sparse(monolcp_solver* solver, const int32_t* starts, const int32_t* indices,
                              const double* values, int order, int32_t base) {
  return guarded(solver, [&] {
    const Index n = solver->n;
    require(base == 0 || base == 1, "the base is {}; it must be 0 or 1", base);
    require(starts != nullptr, "the starts of M are NULL");
    require(starts[0] == base && std::is_sorted(starts, starts + n + 1),
            "the starts of M must rise from the base, {}", base);
    const std::size_t count = starts[n] - base;
    require(count == 0 || (indices != nullptr && values != nullptr),
            "the indices or values of M are NULL");
    solver->set_matrix(Matrix::compressed(n, n, from_base(starts, n + std::size_t{1}, base),
                                          from_base(indices, count, base), {values, values + count},
                                          to_order(order)));
  });
}

int monolcp_set_matrix_operator(monolcp_solver* solver, void* context, monolcp_product multiply,
                                monolcp_product multiply_transposed, const double* diagonal) {
  const auto wrap = [context](monolcp_product product) -> monolcp::LinearOperator::Product {
    if (product == nullptr) return {};
    return [=](std::span<const double> x, std::span<double> y) {
      const int code = product(context, x.data(), y.data());
      require(code == 0, "the operator's function returned {}", code);
    };
  };
  return guarded(solver, [&] {
    solver->set_matrix(monolcp::LinearOperator{solver->n, wrap(multiply), wrap(multiply_transposed),
                                               solver->copy(diagonal)});
  });
}

int monolcp_set_q(monolcp_solver* solver, const double* q) {
  return guarded(solver, [&] {
    require(q != nullptr || solver->n == 0, "q is NULL");
    const std::span values(q, solver->n);
    monolcp::require_finite("q", values);
    solver->problem.q.assign(values.begin(), values.end());
    if (solver->solver) solver->solver->set_q(values);
  });
}

int monolcp_set_bounds(monolcp_solver* solver, const double* lower, const double* upper) {
  return guarded(solver, [&] {
    std::vector<double> low = solver->copy(lower), high = solver->copy(upper);
    monolcp::require_bounds(low, high, solver->n);
    if (solver->solver) solver->solver->set_bounds(low, high);
    solver->problem.lower = std::move(low);
    solver->problem.upper = std::move(high);
  });
}

int monolcp_set_start(monolcp_solver* solver, const double* start) {
  return guarded(solver, [&] {
    std::vector<double> values = solver->copy(start);
    monolcp::require_finite("start", values);
    if (solver->solver) solver->solver->set_start(values);
    solver->problem.start = std::move(values);
  });
}

int monolcp_solve(monolcp_solver* solver, double* x, double* y) {
  return guarded(solver, [&] {
    require(solver->problem.M.rows() == solver->n, "M has not been set");
    require(std::ssize(solver->problem.q) == solver->n, "q has not been set");
    if (!solver->solver) solver->solver.emplace(solver->problem, solver->options);
    const monolcp::Result& result = solver->result = solver->solver->solve();
    if (x != nullptr) std::copy(result.x.begin(), result.x.end(), x);
    if (y != nullptr) std::copy(result.y.begin(), result.y.end(), y);
    solver->say(result.message.c_str());
    return static_cast<int>(result.status);
  });
}

const char* monolcp_message(const monolcp_solver* solver) {
  return solver == nullptr ? "the solver is NULL" : solver->message.data();
}

double monolcp_residual(const monolcp_solver* solver) {
  return solver == nullptr ? NAN : solver->result.residual;
}

int monolcp_iterations(const monolcp_solver* solver) {
  return solver == nullptr ? 0 : solver->result.iterations;
}

int monolcp_certificate(const monolcp_solver* solver, double* v) {
  if (solver == nullptr || solver->result.certificate.empty()) return 0;
  if (v != nullptr) std::ranges::copy(solver->result.certificate, v);
  return 1;
}
