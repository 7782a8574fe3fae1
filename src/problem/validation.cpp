#include "problem/validation.hpp"

#include <cmath>

#include "monolcp/problem.hpp"
#include "support/require.hpp"
#include "support/vector.hpp"

namespace monolcp {

void require_size(std::string_view name, std::span<const double> values, Index n) {
  require(values.size() == n, "{} has {} entries, but M is {} by {}", name, values.size(), n, n);
}

void require_finite(std::string_view name, std::span<const double> values) {
  if (all_finite(values)) return;
  for (std::size_t i = 0; i < values.size(); ++i) {
    require(std::isfinite(values[i]), "{}[{}] is {}; it must be finite (indices count from 0)",
            name, i, values[i]);
  }
}

void require_finite(std::string_view name, const Matrix& matrix) {
  require(matrix.is_formed(), "{} must be a matrix with entries, dense or sparse", name);
  if (all_finite(matrix.values())) return;
  matrix.for_each([&](Index i, Index j, double value) {
    require(std::isfinite(value), "{}[{}, {}] is {}; it must be finite (indices count from 0)",
            name, i, j, value);
  });
}

void require_valid_m(const Matrix& M) {
  if (const LinearOperator* products = M.as_operator()) {
    return require_finite("the diagonal of M", products->diagonal);
  }
  require_finite("M", M);
}

void require_ordered(std::string_view lower_name, double lower, std::string_view upper_name,
                     double upper, std::size_t i) {
  require(lower < infinite_bound, "{}[{}] is {}; it must be a number below 1e20, or -inf",
          lower_name, i, lower);
  require(upper > -infinite_bound, "{}[{}] is {}; it must be a number above -1e20, or inf",
          upper_name, i, upper);
  require(lower <= upper, "{}[{}] is {}, which is above {}[{}] = {} (indices count from 0)",
          lower_name, i, lower, upper_name, i, upper);
}

void require_bounds(std::span<const double> lower, std::span<const double> upper, Index n) {
  if (lower.empty() && upper.empty()) return;
  if (!lower.empty()) require_size("lower", lower, n);
  if (!upper.empty()) require_size("upper", upper, n);
  for (Index i = 0; i < n; ++i) {
    require_ordered("lower", lower.empty() ? 0 : lower[i], "upper",
                    upper.empty() ? infinity : upper[i], i);
  }
}

void validate(const Problem& problem) {
  const Index n = problem.M.rows();
  require(problem.M.cols() == n, "M is {} by {}; it must be square", n, problem.M.cols());
  require_size("q", problem.q, n);
  if (!problem.start.empty()) require_size("start", problem.start, n);
  require_valid_m(problem.M);
  require_finite("q", problem.q);
  require_finite("start", problem.start);
  require_bounds(problem.lower, problem.upper, n);
}

}  // namespace monolcp
