#include "problem/lcp.hpp"

namespace monolcp {

double Lcp::push() const {
  Vector x(size()), y(size());
  domain.set_to_origin(x);
  evaluate(x, y);
  for (const Index i : M.scales().isolated) y[i] = 0;
  return domain.measure(x, y, unit()).error;
}

Lcp make_lcp(const Problem& problem) {
  Lcp lcp{Operator(problem.M), {}, {}};
  assign(lcp.q, problem.q);
  lcp.domain.assign(lcp.size(), problem.lower, problem.upper);
  return lcp;
}

}  // namespace monolcp
