#include <cmath>

#include "monolcp/qp.hpp"
#include "problem/validation.hpp"
#include "support/assembly.hpp"
#include "support/precision.hpp"
#include "support/products.hpp"
#include "support/require.hpp"
#include "support/vector.hpp"

namespace monolcp {
namespace {

void require_length(std::string_view name, std::size_t length, std::size_t wanted,
                    std::string_view of_what) {
  require(length == 0 || length == wanted, "{} has {} entries, but there are {} {}", name, length,
          wanted, of_what);
}

void require_range(std::string_view lower_name, const Vector& lower, std::string_view upper_name,
                   const Vector& upper, std::size_t count, std::string_view of_what) {
  require_length(lower_name, lower.size(), count, of_what);
  require_length(upper_name, upper.size(), count, of_what);
  for (std::size_t i = 0; i < count; ++i) {
    require_ordered(lower_name, lower.empty() ? -infinity : lower[i], upper_name,
                    upper.empty() ? infinity : upper[i], i);
  }
}

/// One triangle of P, as some solvers take it, would silently be another objective. The two may
/// differ as a product in single precision does, by a share of √(P_ii·P_jj).
void require_symmetric(const Matrix& P) {
  const double dust = 1e-9 * max_abs(P.values());
  Vector root(P.rows());
  copy_diagonal(P, root);
  for (double& entry : root) entry = std::sqrt(std::abs(entry));
  const Matrix skew = assemble(P.rows(), P.is_sparse(), [&](auto add) {
    P.for_each([&](Index i, Index j, double value) {
      if (i != j) add(std::min(i, j), std::max(i, j), i < j ? value : -value);
    });
  });
  skew.for_each([&](Index i, Index j, double difference) {
    require(std::abs(difference) <= larger(dust, 64 * single_rounding * root[i] * root[j]),
            "P[{0}, {1}] and P[{1}, {0}] differ by {2:g}; P must be symmetric, with both triangles",
            i, j, difference);
  });
}

}  // namespace

void validate(const QuadraticProgram& program) {
  const Matrix &P = program.P, &A = program.A;
  const std::size_t n = program.c.size(), m = A.rows();
  require(P.rows() == P.cols() && (P.rows() == 0 || P.rows() == n),
          "P is {} by {}, but c has {} entries", P.rows(), P.cols(), n);
  require(m == 0 || A.cols() == n, "A is {} by {}, but c has {} entries", m, A.cols(), n);
  require_finite("P", P);
  require_finite("A", A);
  require_finite("c", program.c);
  require(std::isfinite(program.constant), "the constant is {}; it must be finite",
          program.constant);
  require_symmetric(P);
  require_range("lower", program.lower, "upper", program.upper, n, "variables");
  require_range("row_lower", program.row_lower, "row_upper", program.row_upper, m, "rows");
  require_length("column_names", program.column_names.size(), n, "variables");
  require_length("row_names", program.row_names.size(), m, "rows");
}

}  // namespace monolcp
