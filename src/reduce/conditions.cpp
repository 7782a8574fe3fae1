#include "reduce/conditions.hpp"

#include <algorithm>

#include "support/assembly.hpp"

namespace monolcp::qp {

bool Conditions::follow(const Program& program, bool has_new_matrices) {
  const Index n = program.columns(), m = program.rows();
  lcp.q = program.c;
  lcp.domain.assign(n, program.lower, program.upper);
  const auto add_unknown = [&](double q, Interval interval) {
    lcp.q.push_back(q);
    lcp.domain.push_back(interval);
  };
  if (has_new_matrices) {
    row_size_.assign(m, 0.0);
    raise_to_row_maxima(program.A, Vector(n, 1.0), row_size_);
  }
  last_ranges_ = ranges_;
  ranges_.clear();
  for (Index i = 0; i < m; ++i) {
    const Interval row{program.row_lower[i], program.row_upper[i]};
    if (row_size_[i] == 0) {  // Its value is 0, and only the nearer bound matters.
      const double b = row.origin();
      add_unknown(-b, {b < 0 ? -infinity : 0, b > 0 ? infinity : 0});
      continue;
    }
    const bool has_lower = row.lower > -infinity, has_upper = row.upper < infinity;
    const double b = has_lower ? row.lower : has_upper ? row.upper : 0;
    const bool is_range = has_lower && has_upper && !row.is_point();
    add_unknown(is_range ? 0 : -b, {has_upper ? -infinity : 0, has_lower ? infinity : 0});
    if (is_range) ranges_.push_back(i);
  }
  for (const Index i : ranges_) add_unknown(0, {program.row_lower[i], program.row_upper[i]});
  if (!has_new_matrices && ranges_ == last_ranges_) return false;
  assemble_matrix(program);
  return true;
}

void Conditions::to_point(const Program& program, ConstSpan x, ConstSpan multipliers,
                          Vector& point) {
  point.assign(lcp.size(), 0.0);
  std::ranges::copy(x, point.begin());
  std::ranges::copy(multipliers, point.begin() + program.columns());
  Ax_.resize(program.rows());
  multiply(program.A, x, Ax_);
  for (std::size_t k = 0; k < ranges_.size(); ++k)
    point[point.size() - ranges_.size() + k] = Ax_[ranges_[k]];
}

void Conditions::assemble_matrix(const Program& program) {
  const Index n = program.columns(), m = program.rows();
  Vector unit_guess = program.unit_guess;
  for (const Index i : ranges_) {
    if (!unit_guess.empty()) unit_guess.push_back(1 / unit_guess[n + i]);
  }
  const Matrix M = assemble(std::ssize(lcp.q), true, [&](auto add) {
    const auto couple = [&](Index row, Index column, double value) {
      if (value == 0) return;
      add(n + row, column, value);
      add(column, n + row, -value);
    };
    program.P.for_each(add);
    program.A.for_each(couple);
    for (Index k = 0; k < std::ssize(ranges_); ++k) couple(ranges_[k], n + m + k, -1);
  });
  lcp.M.assign(M, unit_guess);
}

}  // namespace monolcp::qp
