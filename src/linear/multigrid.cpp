// Notay's K-cycle on aggregates. Each level takes flexible Krylov steps (conjugate gradients if A
// is symmetric, else conjugate residuals), preconditioned by a forward Gauss-Seidel sweep, two such
// steps on the next level, and a backward sweep. With one level that is CG with SSOR.

#include "linear/multigrid.hpp"

#include <algorithm>
#include <cmath>

namespace monolcp {
namespace {

/// A solve ends once the weighted residual has shrunk by this factor, or after this many steps.
constexpr double wanted_reduction = 0.2;
constexpr int most_steps = 25;
/// A coarse level skips its second step after a first that is this good.
constexpr double coarse_reduction = 0.4;

/// A vector of a level, and its product with that level's matrix.
struct Direction {
  Vector p, Ap;
  double length = 0;  ///< ⟨p, Ap⟩ in the level's inner product.
};

/// A level's part of (A + Δ)u = r. An unknown that is taken out has an inverse diagonal of 0.
struct Stage {
  const Hierarchy::Level* level;
  Vector own_values;  ///< The first stage uses A's.
  const double* values = nullptr;
  Vector inverse_diagonal;
  Vector r, u;
  Direction now, before;
};

class Multigrid final : public Factorisation {
 public:
  Multigrid(const Hierarchy& hierarchy, std::size_t first, bool is_symmetric, Runtime& runtime)
      : is_symmetric_(is_symmetric), runtime_(runtime) {
    for (std::size_t k = first; k < hierarchy.levels().size(); ++k) {
      const Hierarchy::Level& level = hierarchy.levels()[k];
      const auto zero = [&] { return Vector(level.size()); };
      stages_.push_back({&level,
                         Vector(k == first ? 0 : level.A.values().size()),
                         nullptr,
                         zero(),
                         k == first ? Vector() : zero(),
                         zero(),
                         {zero(), zero()},
                         {zero(), zero()}});
    }
  }

  bool factor(const Matrix& A, ConstSpan shift) override {
    for (std::size_t k = 0; k < stages_.size(); ++k) {
      Stage& stage = stages_[k];
      stage.values = k == 0 ? A.values().data() : stage.own_values.data();
      for (Index i = 0; i < stage.level->size(); ++i) {
        const double diagonal = stage.values[stage.level->diagonal[i]] + (k == 0 ? shift[i] : 0);
        stage.inverse_diagonal[i] = diagonal > 0 ? 1 / diagonal : 0;
      }
      if (k + 1 < stages_.size())
        restrict_matrix(stage, k == 0 ? shift : ConstSpan(), stages_[k + 1]);
    }
    return true;
  }

  void solve(Span r) override {
    iterate(0, r, most_steps, wanted_reduction);
    std::ranges::copy(stages_[0].u, r.begin());
  }

  double flops() const override {
    return 2.0 * static_cast<double>(stages_[0].level->A.values().size());
  }

 private:
  /// PᵀAP over the unknowns that are in.
  static void restrict_matrix(const Stage& fine, ConstSpan shift, Stage& coarse) {
    const Hierarchy::Level& level = *fine.level;
    const Index *starts = level.A.starts().data(), *indices = level.A.indices().data();
    std::ranges::fill(coarse.own_values, 0.0);
    for (Index i = 0; i < level.size(); ++i) {
      if (fine.inverse_diagonal[i] == 0) continue;
      for (Index p = starts[i]; p < starts[i + 1]; ++p) {
        if (fine.inverse_diagonal[indices[p]] != 0)
          coarse.own_values[level.coarse_entry[p]] += fine.values[p];
      }
      if (!shift.empty()) coarse.own_values[level.coarse_entry[level.diagonal[i]]] += shift[i];
    }
  }

  /// Sets the stage's u, and leaves the residual in r.
  void iterate(std::size_t k, Span r, int steps, double reduction) {
    Stage& stage = stages_[k];
    auto &now = stage.now, &before = stage.before;
    // ⟨d, v⟩ is pᵀv for conjugate gradients, and (Ap)ᵀD⁻¹v for conjugate residuals.
    const auto inner = [&](const Direction& d, ConstSpan v) {
      return is_symmetric_ ? dot(d.p, v) : weighted_dot(d.Ap, stage.inverse_diagonal, v);
    };
    std::ranges::fill(stage.u, 0.0);
    const double wanted = reduction * reduction * weighted_dot(r, stage.inverse_diagonal, r);
    for (int step = 0; step < steps; ++step) {
      if (k == 0) runtime_.check();
      precondition(k, r, now);
      if (step > 0) {
        const double overlap = inner(before, now.Ap) / before.length;
        add_scaled(now.p, -overlap, before.p);
        add_scaled(now.Ap, -overlap, before.Ap);
      }
      now.length = inner(now, now.Ap);
      if (!(now.length > 0)) break;
      const double t = inner(now, r) / now.length;
      add_scaled(stage.u, t, now.p);
      if (step + 1 == steps) break;
      add_scaled(r, -t, now.Ap);
      if (weighted_dot(r, stage.inverse_diagonal, r) <= wanted) break;
      std::swap(now, before);
    }
  }

  /// With A = L + D + U. The sweeps give the residual and Ap for half a product each.
  MONOLCP_VECTORISED static void sweep_forward(const Stage& stage, ConstSpan r, Span p,
                                               Span coarse_r) {
    const Hierarchy::Level& level = *stage.level;
    const Index *starts = level.A.starts().data(), *indices = level.A.indices().data();
    const Index* diagonal = level.diagonal.data();
    const double *values = stage.values, *inverse = stage.inverse_diagonal.data();
    const Index n = level.size();
    for (Index i = 0; i < n; ++i) {  // (L + D)p = r
      double sum = 0;
      if (inverse[i] != 0) {
        sum = r[i];
        for (Index e = starts[i]; e < diagonal[i]; ++e) sum -= values[e] * p[indices[e]];
      }
      p[i] = sum * inverse[i];
    }
    if (coarse_r.empty()) return;
    std::fill(coarse_r.begin(), coarse_r.end(), 0.0);
    for (Index i = 0; i < n; ++i) {  // Pᵀ(r − Ap) = −PᵀUp
      if (inverse[i] == 0) continue;
      double sum = 0;
      for (Index e = diagonal[i] + 1; e < starts[i + 1]; ++e) sum += values[e] * p[indices[e]];
      coarse_r[level.aggregate[i]] -= sum;
    }
  }

  MONOLCP_VECTORISED static void sweep_backward(const Stage& stage, ConstSpan r, Span p, Span Ap) {
    const Hierarchy::Level& level = *stage.level;
    const Index *starts = level.A.starts().data(), *indices = level.A.indices().data();
    const Index* diagonal = level.diagonal.data();
    const double *values = stage.values, *inverse = stage.inverse_diagonal.data();
    for (Index i = level.size() - 1; i >= 0; --i) {  // (D + U)p′ = r − Lp, which is kept in Ap
      if (inverse[i] == 0) continue;
      double sum = r[i];
      for (Index e = starts[i]; e < diagonal[i]; ++e) sum -= values[e] * p[indices[e]];
      Ap[i] = sum;
      for (Index e = starts[i + 1] - 1; e > diagonal[i]; --e) sum -= values[e] * p[indices[e]];
      p[i] = sum * inverse[i];
    }
    for (Index i = 0; i < level.size(); ++i) {  // Ap′ = (D + U)p′ + Lp′
      double sum = 0;
      if (inverse[i] != 0) {
        sum = Ap[i];
        for (Index e = starts[i]; e < diagonal[i]; ++e) sum += values[e] * p[indices[e]];
      }
      Ap[i] = sum;
    }
  }

  void precondition(std::size_t k, ConstSpan r, Direction& direction) {
    Stage& stage = stages_[k];
    const bool has_coarser = k + 1 < stages_.size();
    sweep_forward(stage, r, direction.p, has_coarser ? stages_[k + 1].r : Span());
    if (has_coarser) {
      Stage& coarse = stages_[k + 1];
      iterate(k + 1, coarse.r, 2, coarse_reduction);
      for (Index i = 0; i < stage.level->size(); ++i) {
        direction.p[i] += stage.inverse_diagonal[i] != 0 ? coarse.u[stage.level->aggregate[i]] : 0;
      }
    }
    sweep_backward(stage, r, direction.p, direction.Ap);
  }

  bool is_symmetric_;
  Runtime& runtime_;
  std::vector<Stage> stages_;
};

}  // namespace

std::unique_ptr<Factorisation> make_multigrid(const Hierarchy& hierarchy, std::size_t first,
                                              bool is_symmetric, Runtime& runtime) {
  return std::make_unique<Multigrid>(hierarchy, first, is_symmetric, runtime);
}

}  // namespace monolcp
