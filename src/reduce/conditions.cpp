#include "reduce/conditions.hpp"

#include "support/assembly.hpp"

namespace monolcp::qp {

Lcp optimality_conditions(const Program& program) {
  const Index n = program.columns(), m = program.rows();
  Lcp lcp{{}, program.c, {}};
  lcp.domain.assign(n, program.lower, program.upper);
  const auto add_unknown = [&](double q, Interval interval) {
    lcp.q.push_back(q);
    lcp.domain.push_back(interval);
  };
  std::vector<Index> ranges;
  Vector row_size(m, 0.0), unit_guess = program.unit_guess;
  raise_to_row_maxima(program.A, Vector(n, 1.0), row_size);
  for (Index i = 0; i < m; ++i) {
    const Interval row{program.row_lower[i], program.row_upper[i]};
    if (row_size[i] == 0) {  // Its value is 0, and only the nearer bound matters.
      const double b = row.origin();
      add_unknown(-b, {b < 0 ? -infinity : 0, b > 0 ? infinity : 0});
      continue;
    }
    const bool has_lower = row.lower > -infinity, has_upper = row.upper < infinity;
    const double b = has_lower ? row.lower : has_upper ? row.upper : 0;
    const bool is_range = has_lower && has_upper && !row.is_point();
    add_unknown(is_range ? 0 : -b, {has_upper ? -infinity : 0, has_lower ? infinity : 0});
    if (is_range) ranges.push_back(i);
  }
  for (const Index i : ranges) {
    add_unknown(0, {program.row_lower[i], program.row_upper[i]});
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
    for (Index k = 0; k < std::ssize(ranges); ++k) couple(ranges[k], n + m + k, -1);
  });
  lcp.M.assign(M, unit_guess);
  return lcp;
}

}  // namespace monolcp::qp
