#include "model/lcp.hpp"

#include <algorithm>
#include <cmath>

#include "model/products.hpp"

namespace monolcp {

void Lcp::set_bounds(ConstSpan new_lower, ConstSpan new_upper) {
  lower.assign(size(), 0.0);
  upper.assign(size(), infinity);
  std::transform(new_lower.begin(), new_lower.end(), lower.begin(),
                 [](double bound) { return bound > -infinite_bound ? bound : -infinity; });
  std::transform(new_upper.begin(), new_upper.end(), upper.begin(),
                 [](double bound) { return bound < infinite_bound ? bound : infinity; });
}

bool Lcp::is_standard() const {
  return std::all_of(lower.begin(), lower.end(), [](double bound) { return bound == 0; }) &&
         std::all_of(upper.begin(), upper.end(), [](double bound) { return bound == infinity; });
}

double Lcp::push(ConstSpan unit) const {
  Vector x(size(), 0.0), y(size());
  project(x);
  multiply_add(M, x, q, y);
  double largest = 0;
  for (Index i = 0; i < size(); ++i) {
    const double move = clip(unit[i] * unit[i] * y[i], x[i] - upper[i], x[i] - lower[i]);
    if (move != 0) largest = larger(largest, std::abs(move) / unit[i]);
  }
  return largest;
}

void Lcp::project(Span x) const {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = clip(x[i], lower[i], upper[i]);
}

Lcp make_lcp(const Problem& problem) {
  Lcp lcp{problem.M, problem.q, {}, {}};
  lcp.set_bounds(problem.lower, problem.upper);
  return lcp;
}

}  // namespace monolcp
