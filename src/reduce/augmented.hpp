#pragma once

#include "problem/factored/forming.hpp"
#include "reduce/reduction.hpp"

namespace monolcp {

/// A factored problem with v = H⁻¹Jᵀx as free unknowns before x, and y = (Hv − Jᵀx, Jv + Rx + q).
/// It is as sparse as the data, and squares no condition number.
class Augmented final : public Reduction {
 public:
  explicit Augmented(const Lcp& lcp) : velocities_(lcp.M.factors()->velocities()) {
    Vector unit;
    for (const double mass : lcp.M.factors()->mass().diagonal())
      unit.push_back(1 / std::sqrt(mass));
    const ConstSpan weight = lcp.M.scales().force_weight();
    for (const double d : weight) unit.push_back(d > 0 ? d : 1);
    problem_.M.assign(augment(*lcp.M.factors()), unit);
  }

  /// Takes q and the domain as they now are.
  void follow(const Lcp& lcp) {
    problem_.q.assign(velocities_, 0.0);
    problem_.q.insert(problem_.q.end(), lcp.q.begin(), lcp.q.end());
    problem_.domain = lcp.domain.after_free_unknowns(velocities_);
    problem_.fit_units();
  }

  Image map_back(ConstSpan point) override { return {point.subspan(velocities_)}; }

 private:
  Index velocities_;
};

}  // namespace monolcp
