#include "qp/conditions.hpp"

#include <algorithm>
#include <cmath>

#include "model/assembly.hpp"
#include "model/products.hpp"

namespace monolcp::qp {
namespace {

Matrix zero_matrix(Index rows, Index cols) { return Matrix::triplets(rows, cols, {}, {}, {}); }

/// Of the sizes of the values that are finite and not zero; 0 if there are none.
class GeometricMean {
 public:
  void add(double value) {
    if (!std::isnormal(value)) return;
    exponents_ += std::ilogb(value);
    ++count_;
  }
  double value() const { return count_ > 0 ? std::exp2(exponents_ / count_) : 0; }

 private:
  double exponents_ = 0;
  double count_ = 0;
};

Vector spell_out(const Vector& bound, Index size, double missing) {
  Vector full(size, missing);
  std::transform(bound.begin(), bound.end(), full.begin(),
                 [&](double value) { return std::abs(value) < infinite_bound ? value : missing; });
  return full;
}

}  // namespace

Program::Program(const QuadraticProgram& given) : c(given.c), constant(given.constant) {
  const auto n = static_cast<Index>(c.size());
  P = assemble(n, true, [&](auto add) {
    given.P.for_each([&](Index i, Index j, double value) {
      if (value == 0) return;
      add(i, j, value / 2);
      add(j, i, value / 2);
    });
  });
  if (given.maximise) scale_objective(-1);
  A = given.A.rows() == 0 ? zero_matrix(0, n) : given.A;
  row_lower = spell_out(given.row_lower, rows(), -infinity);
  row_upper = spell_out(given.row_upper, rows(), infinity);
  lower = spell_out(given.lower, n, -infinity);
  upper = spell_out(given.upper, n, infinity);
}

double Program::objective(ConstSpan x) const {
  Vector Px(x.size());
  multiply(P, x, Px);
  return dot(x, Px) / 2 + dot(c, x) + constant;
}

void Program::scale_objective(double factor) {
  Vector values(P.values().begin(), P.values().end());
  for (double& entry : values) entry *= factor;
  P = P.with_values(std::move(values));
  for (double& entry : c) entry *= factor;
  constant *= factor;
  weight *= factor;
}

void Program::balance_objective() {
  // One pass of scaling: rows, then columns, to a largest entry of 1.
  Vector row_scale(rows(), 0.0), column_size(columns(), 0.0);
  raise_to_row_maxima(A, Vector(columns(), 1.0), row_scale);
  for (double& entry : row_scale) entry = entry > 0 ? 1 / std::sqrt(entry) : 0;
  raise_to_row_maxima(A.transposed(), row_scale, column_size);
  GeometricMean primal, dual, curvature;
  for (Index i = 0; i < rows(); ++i) primal.add(row_scale[i] * clip(0, row_lower[i], row_upper[i]));
  Vector diagonal(columns());
  copy_diagonal(P, diagonal);
  for (Index j = 0; j < columns(); ++j) {
    if (column_size[j] == 0) continue;
    dual.add(c[j] / column_size[j]);
    curvature.add(diagonal[j] / (column_size[j] * column_size[j]));
  }
  for (Index j = 0; j < columns() && primal.value() == 0; ++j) {
    primal.add(column_size[j] * lower[j]);
    primal.add(column_size[j] * upper[j]);
  }
  // λ ≈ Px + c.
  const double ratio = curvature.value() + (primal.value() > 0 ? dual.value() / primal.value() : 0);
  if (std::isnormal(ratio)) scale_objective(std::ldexp(1.0, -std::ilogb(ratio)));
}

void Program::drop_objective() {
  P = zero_matrix(columns(), columns());
  c.assign(columns(), 0.0);
  constant = 0;
}

Lcp optimality_conditions(const Program& program) {
  const Index n = program.columns(), m = program.rows();
  Lcp lcp{{}, program.c, program.lower, program.upper};
  const auto add_unknown = [&](double q, double lower, double upper) {
    lcp.q.push_back(q);
    lcp.lower.push_back(lower);
    lcp.upper.push_back(upper);
  };
  std::vector<Index> ranges;
  for (Index i = 0; i < m; ++i) {
    const bool has_lower = program.row_lower[i] > -infinity;
    const bool has_upper = program.row_upper[i] < infinity;
    const double b = has_lower ? program.row_lower[i] : has_upper ? program.row_upper[i] : 0;
    add_unknown(program.is_range(i) ? 0 : -b, has_upper ? -infinity : 0, has_lower ? infinity : 0);
    if (program.is_range(i)) ranges.push_back(i);
  }
  for (const Index i : ranges) add_unknown(0, program.row_lower[i], program.row_upper[i]);

  lcp.M = assemble(std::ssize(lcp.q), true, [&](auto add) {
    const auto couple = [&](Index row, Index column, double value) {
      if (value == 0) return;
      add(n + row, column, value);
      add(column, n + row, -value);
    };
    program.P.for_each(add);
    program.A.for_each(couple);
    for (Index k = 0; k < std::ssize(ranges); ++k) couple(ranges[k], n + m + k, -1);
  });
  return lcp;
}

}  // namespace monolcp::qp
