#include "linear/iterative/multigrid.hpp"

namespace monolcp {

using Stripe = Stripes::Stripe;

/// The rows of one stage in one stripe. The even stripes come first, so at a stripe's edges the
/// order of a sweep is not that of the indices.
class Multigrid::Rows {
 public:
  Rows(const Stage& stage, const Stripe& stripe, ConstSpan p)
      : inverse(stage.inverse_diagonal.data()),
        starts_(stage.level->starts.data()),
        indices_(stage.level->indices.data()),
        diagonal_(stage.level->diagonal.data()),
        values_(stage.values),
        p_(p.data()),
        stripe_(stripe),
        is_odd_(stripe.number % 2 == 1) {}

  /// sum − (Lp)_i. The nearest neighbour, whose p is the newest, comes last.
  double minus_earlier(Index i, double sum) const {
    if (is_odd_ && i >= stripe_.inner_end) sum = minus(sum, own_end(i), starts_[i + 1]);
    return minus(sum, !is_odd_ && i < stripe_.inner_begin ? own_begin(i) : starts_[i],
                 diagonal_[i]);
  }
  /// sum − (Up)_i.
  double minus_later(Index i, double sum) const {
    if (!is_odd_ && i < stripe_.inner_begin) sum = minus(sum, starts_[i], own_begin(i));
    const Index end = is_odd_ && i >= stripe_.inner_end ? own_end(i) : starts_[i + 1];
    for (Index e = end - 1; e > diagonal_[i]; --e) sum -= values_[e] * p_[indices_[e]];
    return sum;
  }

  void read_ahead_of(Index i, bool forwards) const {
    read_ahead(values_ + starts_[i], forwards);
    read_ahead(indices_ + starts_[i], forwards);
  }

  const double* inverse;  ///< Of the diagonal; 0 where an unknown is held.

 private:
  double minus(double sum, Index begin, Index end) const {
    for (Index e = begin; e < end; ++e) sum -= values_[e] * p_[indices_[e]];
    return sum;
  }
  /// The entries of row i that lie within the stripe.
  Index own_begin(Index i) const {
    Index e = starts_[i];
    while (indices_[e] < stripe_.begin) ++e;
    return e;
  }
  Index own_end(Index i) const {
    Index e = starts_[i + 1];
    while (indices_[e - 1] >= stripe_.end) --e;
    return e;
  }

  const Index *starts_, *indices_, *diagonal_;
  const double *values_, *p_;
  Stripe stripe_;
  bool is_odd_;
};

Multigrid::Multigrid(std::span<const Hierarchy::Level> levels) {
  for (const Hierarchy::Level& level : levels) {
    stages_.push_back({&level, Buffer(stages_.empty() ? 0 : level.indices.size()), nullptr,
                       Buffer(level.size())});
  }
}

void Multigrid::set_up(const Matrix& A, ConstSpan shift) {
  for (std::size_t k = 0; k < stages_.size(); ++k) {
    Stage& stage = stages_[k];
    const Hierarchy::Level& level = *stage.level;
    stage.values = k == 0 ? A.values().data() : stage.own_values.data();
    const auto invert = [&](const Stripe&, Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        const double added = k == 0 ? shift[i] : 0;
        const double diagonal = added < infinity ? stage.values[level.diagonal[i]] + added : 0;
        stage.inverse_diagonal[i] = diagonal > 0 ? 1 / diagonal : 0;
      }
    };
    // PᵀAP over the unknowns that are in.
    const auto restrict_rows = [&](const Stripe&, Index begin, Index end) {
      if (k + 1 == stages_.size()) return;
      const Stage& coarse = stages_[k + 1];
      for (Index i = begin; i < end; ++i) {
        if (stage.inverse_diagonal[i] == 0) continue;
        double* row = &coarse.own_values[coarse.level->starts[level.aggregate[i]]];
        for (Index p = level.starts[i]; p < level.starts[i + 1]; ++p) {
          if (stage.inverse_diagonal[level.indices[p]] != 0)
            row[level.coarse_entry[p]] += stage.values[p];
        }
        if (k == 0) row[level.coarse_entry[level.diagonal[i]]] += shift[i];
      }
    };
    if (k + 1 < stages_.size()) fill(stages_[k + 1].own_values.span(), 0);
    level.stripes.sweep(true, invert, restrict_rows);
  }
}

void Multigrid::sweep_forward(std::size_t k, ConstSpan r, Span p, Span coarse_r) const {
  const Stage& stage = stages_[k];
  const auto solve_lower = [&](const Stripe& stripe, Index first, Index last) {  // (L + D)p = r
    run_vectorised(
        [=, rows = Rows(stage, stripe, p)](Index begin, Index end) {
          for (Index i = begin; i < end; ++i) {
            if (rows.inverse[i] != 0) rows.read_ahead_of(i, true);
            p[i] = rows.inverse[i] == 0 ? 0 : rows.minus_earlier(i, r[i]) * rows.inverse[i];
          }
        },
        first, last);
  };
  const auto restrict_residual = [&](const Stripe& stripe, Index first, Index last) {
    if (coarse_r.empty()) return;
    const Index* aggregate = stage.level->aggregate.data();
    run_vectorised(
        [=, rows = Rows(stage, stripe, p)](Index begin, Index end) {
          for (Index i = begin; i < end; ++i) {  // Pᵀ(r − Ap) = −PᵀUp
            if (rows.inverse[i] != 0) coarse_r[aggregate[i]] += rows.minus_later(i, 0);
          }
        },
        first, last);
  };
  fill(coarse_r, 0);
  stage.level->stripes.sweep(true, solve_lower, restrict_residual);
}

void Multigrid::add_coarse(std::size_t k, ConstSpan coarse_u, Span p) const {
  const double* inverse = stages_[k].inverse_diagonal.data();
  const Index* aggregate = stages_[k].level->aggregate.data();
  in_parts(p.size(), [=](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (inverse[i] != 0) p[i] += coarse_u[aggregate[i]];
    }
  });
}

void Multigrid::sweep_backward(std::size_t k, ConstSpan r, Span p, Span Ap) const {
  const Stage& stage = stages_[k];
  const auto solve_upper = [&](const Stripe& stripe, Index first, Index last) {
    run_vectorised(
        [=, rows = Rows(stage, stripe, p)](Index begin, Index end) {
          for (Index i = end - 1; i >= begin; --i) {  // (D + U)p′ = r − Lp, which is kept in Ap
            if (rows.inverse[i] == 0) continue;
            rows.read_ahead_of(i, false);
            Ap[i] = rows.minus_earlier(i, r[i]);
            p[i] = rows.minus_later(i, Ap[i]) * rows.inverse[i];
          }
        },
        first, last);
  };
  const auto complete_product = [&](const Stripe& stripe, Index first, Index last) {
    run_vectorised(
        [=, rows = Rows(stage, stripe, p)](Index begin, Index end) {
          for (Index i = begin; i < end; ++i) {  // Ap′ = (D + U)p′ + Lp′
            Ap[i] = rows.inverse[i] == 0 ? 0 : -rows.minus_earlier(i, -Ap[i]);
          }
        },
        first, last);
  };
  stage.level->stripes.sweep(false, solve_upper, complete_product);
}

}  // namespace monolcp
