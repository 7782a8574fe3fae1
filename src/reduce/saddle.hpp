#pragma once

#include "reduce/reduction.hpp"
#include "support/assembly.hpp"

namespace monolcp {

/// The saddle point of min_v max_x vᵀ(Mx + q), for x in the domain and v in a box of the directions
/// in which that never ends: unknowns (x, v), with y = (−Mᵀv, Mx + q). It is monotone whatever M is
/// and always has a solution, whose v proves infeasibility if anything does.
class Saddle final : public Reduction {
 public:
  /// v is at most `size` in natural units.
  Saddle(const Lcp& lcp, double size) {
    const Index n = lcp.size();
    const Matrix& M = lcp.M.entries();
    Vector unit;
    for (int half = 0; half < 2; ++half)
      unit.insert(unit.end(), lcp.unit().begin(), lcp.unit().end());
    const Matrix skew = assemble(2 * std::int64_t{n}, M.is_sparse(), [&](auto add) {
      M.for_each([&](Index i, Index j, double value) {
        add(n + i, j, value);
        add(j, n + i, -value);
      });
    });
    problem_ = {Operator(skew, unit), lcp.q, lcp.domain};
    problem_.q.insert(problem_.q.begin(), n, 0.0);
    for (Index i = 0; i < n; ++i) {
      const Interval open = lcp.domain[i].recession();
      problem_.domain.push_back({open.nearest(-size * unit[i]), open.nearest(size * unit[i])});
    }
  }

  Image map_back(ConstSpan point) override { return {{}, point.last(point.size() / 2)}; }
};

}  // namespace monolcp
