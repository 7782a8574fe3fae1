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
  /// To be called after M or the contacts change.
  void fit_units() { M.share_units_within_contacts(domain); }
  /// As Operator::read_entries.
  bool read_entries(const Runtime& runtime);
  void evaluate(ConstSpan x, Span y) const { M.apply(x, q, y); }
  /// The size, in natural units, of the forces that push x off the point nearest 0: a first guess
  /// at how far it moves. Isolated unknowns aside, it is 0 only if that point is a solution.
  double push() const;
};

Lcp make_lcp(const Problem& problem);
/// The same, with an M that has entries. Throws std::invalid_argument, which names the `purpose`,
/// if there are too many to find.
Lcp make_formed_lcp(const Problem& problem, std::string_view purpose);

}  // namespace monolcp
