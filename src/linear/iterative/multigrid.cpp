#include "linear/iterative/multigrid.hpp"

#include <algorithm>

namespace monolcp {

Multigrid::Multigrid(std::span<const Hierarchy::Level> levels) {
  for (const Hierarchy::Level& level : levels) {
    stages_.push_back({&level, Vector(stages_.empty() ? 0 : level.A.values().size()), nullptr,
                       Vector(level.size())});
  }
}

void Multigrid::set_up(const Matrix& A, ConstSpan shift) {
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
}

/// PᵀAP over the unknowns that are in.
void Multigrid::restrict_matrix(const Stage& fine, ConstSpan shift, Stage& coarse) {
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

MONOLCP_VECTORISED void Multigrid::sweep_forward(std::size_t k, ConstSpan r, Span p,
                                                 Span coarse_r) const {
  const Stage& stage = stages_[k];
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

void Multigrid::add_coarse(std::size_t k, ConstSpan coarse_u, Span p) const {
  const Stage& stage = stages_[k];
  for (Index i = 0; i < stage.level->size(); ++i) {
    p[i] += stage.inverse_diagonal[i] != 0 ? coarse_u[stage.level->aggregate[i]] : 0;
  }
}

MONOLCP_VECTORISED void Multigrid::sweep_backward(std::size_t k, ConstSpan r, Span p,
                                                  Span Ap) const {
  const Stage& stage = stages_[k];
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

}  // namespace monolcp
