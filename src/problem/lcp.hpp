#pragma once

#include "monolcp/problem.hpp"
#include "problem/domain.hpp"
#include "problem/operator.hpp"

namespace monolcp {

/// A valid problem: find x in the domain such that y = Mx + q is complementary to it.
struct Lcp {
  Operator M;
  Vector q;
  Domain domain;

  Index size() const { return M.size(); }
  /// The natural units of x.
  ConstSpan unit() const { return M.scales().unit; }
  void evaluate(ConstSpan x, Span y) const { M.apply(x, q, y); }
  /// The size, in natural units, of the forces that push x off the point nearest 0: a first guess
  /// at how far it moves. Isolated unknowns aside, it is 0 only if that point is a solution.
  double push() const;
};

Lcp make_lcp(const Problem& problem);

}  // namespace monolcp
