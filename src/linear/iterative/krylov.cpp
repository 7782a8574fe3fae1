#include "linear/iterative/krylov.hpp"

#include <algorithm>

#include "linear/iterative/multigrid.hpp"
#include "support/products.hpp"

namespace monolcp {
namespace {

/// A solve ends once the weighted residual has shrunk by this factor, or after this many steps.
constexpr double wanted_reduction = 0.2;
constexpr int most_steps = 25;
/// A coarse level skips its second step after a first that is this good.
constexpr double coarse_reduction = 0.4;
/// The work of a step on one level, in products with its matrix.
constexpr double products_per_step = 4;

/// Flexible conjugate gradients if A is symmetric, and else conjugate residuals. The coarse
/// correction of each level is two such steps on the next, which is Notay's K-cycle.
class Krylov final : public BackEnd {
 public:
  Krylov(std::span<const Hierarchy::Level> levels, bool is_symmetric, Runtime& runtime)
      : multigrid_(levels), levels_(levels), is_symmetric_(is_symmetric), runtime_(runtime) {
    for (const Hierarchy::Level& level : levels) {
      const auto zero = [&] { return Vector(level.size()); };
      states_.push_back(
          {states_.empty() ? Vector() : zero(), zero(), {zero(), zero()}, {zero(), zero()}});
    }
  }

  bool factor(const Matrix& A, ConstSpan shift) override {
    multigrid_.set_up(A, shift);
    return true;
  }

  void solve(Span r) override {
    iterate(0, r, most_steps, wanted_reduction);
    std::ranges::copy(states_[0].u, r.begin());
  }

  double flops() const override { return 2.0 * static_cast<double>(levels_[0].A.values().size()); }

 private:
  /// A vector of a level, and its product with that level's matrix.
  struct Direction {
    Vector p, Ap;
    double length = 0;  ///< ⟨p, Ap⟩ in the level's inner product.
  };
  struct State {
    Vector r, u;
    Direction now, before;
  };

  /// Sets level k's u, and leaves the residual in r.
  void iterate(std::size_t k, Span r, int steps, double reduction) {
    State& state = states_[k];
    auto &now = state.now, &before = state.before;
    const ConstSpan weight = multigrid_.inverse_diagonal(k);
    // ⟨d, v⟩ is pᵀv for conjugate gradients, and (Ap)ᵀD⁻¹v for conjugate residuals.
    const auto inner = [&](const Direction& d, ConstSpan v) {
      return is_symmetric_ ? dot(d.p, v) : weighted_dot(d.Ap, weight, v);
    };
    std::ranges::fill(state.u, 0.0);
    const double wanted = reduction * reduction * weighted_dot(r, weight, r);
    for (int step = 0; step < steps; ++step) {
      if (k == 0) runtime_.check();
      runtime_.spend(products_per_step * product_work(levels_[k].A));
      precondition(k, r, now);
      if (step > 0) {
        const double overlap = inner(before, now.Ap) / before.length;
        add_scaled(now.p, -overlap, before.p);
        add_scaled(now.Ap, -overlap, before.Ap);
      }
      now.length = inner(now, now.Ap);
      if (!(now.length > 0)) break;
      const double t = inner(now, r) / now.length;
      add_scaled(state.u, t, now.p);
      if (step + 1 == steps) break;
      add_scaled(r, -t, now.Ap);
      if (weighted_dot(r, weight, r) <= wanted) break;
      std::swap(now, before);
    }
  }

  void precondition(std::size_t k, ConstSpan r, Direction& direction) {
    const bool has_coarser = k + 1 < states_.size();
    multigrid_.sweep_forward(k, r, direction.p, has_coarser ? states_[k + 1].r : Span());
    if (has_coarser) {
      iterate(k + 1, states_[k + 1].r, 2, coarse_reduction);
      multigrid_.add_coarse(k, states_[k + 1].u, direction.p);
    }
    multigrid_.sweep_backward(k, r, direction.p, direction.Ap);
  }

  Multigrid multigrid_;
  std::span<const Hierarchy::Level> levels_;
  bool is_symmetric_;
  Runtime& runtime_;
  std::vector<State> states_;
};

}  // namespace

std::unique_ptr<BackEnd> make_krylov(std::span<const Hierarchy::Level> levels, bool is_symmetric,
                                     Runtime& runtime) {
  return std::make_unique<Krylov>(levels, is_symmetric, runtime);
}

}  // namespace monolcp
