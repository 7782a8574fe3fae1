#include "solver/multilevel.hpp"

#include <algorithm>
#include <cmath>

#include "linear/external.hpp"
#include "linear/structure.hpp"
#include "model/assembly.hpp"
#include "model/verifier.hpp"
#include "solver/policy.hpp"

namespace monolcp {
namespace {

using namespace policy;

bool is_diffusion(const Couplings& couplings) {
  return couplings.negative > diffusion_share * couplings.all;
}

bool is_symmetric(const Matrix& M) {
  std::vector<float> signs;
  Vector scratch(M.rows());
  find_row_signs(M, signs, scratch);
  return std::ranges::count(signs, 1) == M.rows();
}

Matrix stored_by_rows(const Matrix& M, bool symmetric) {
  if (M.order() == Order::row_major) return M;
  return symmetric ? M.transposed() : assemble(M.rows(), true, [&](auto add) { M.for_each(add); });
}

/// The problem for the mean of x over each aggregate.
///
/// PᵀMP is too stiff for that: it sees a smooth x as steps, with all of its change on the couplings
/// that are cut. Scaling the symmetric part of the couplings by their share undoes this.
Lcp coarsen(const Lcp& fine, const Hierarchy::Level& level, const Hierarchy::Level& next) {
  Vector galerkin(next.A.values().size(), 0.0);
  for (std::size_t p = 0; p < level.coarse_entry.size(); ++p) {
    galerkin[level.coarse_entry[p]] += fine.M.values()[p];
  }
  Vector values = galerkin;
  const auto starts = next.A.starts(), indices = next.A.indices();
  for (Index i = 0; i < next.size(); ++i) {
    for (Index p = starts[i]; p < next.diagonal[i]; ++p) {
      const Index j = indices[p];
      const auto row = indices.subspan(starts[j], starts[j + 1] - starts[j]);
      const auto found = std::ranges::lower_bound(row, i);
      if (found == row.end() || *found != i) continue;
      const auto mirror = starts[j] + (found - row.begin());
      const double excess = (1 - level.cut_share) * (galerkin[p] + galerkin[mirror]) / 2;
      values[p] -= excess;
      values[mirror] -= excess;
      values[next.diagonal[i]] += excess;
      values[next.diagonal[j]] += excess;
    }
  }

  const Vector zero(next.size(), 0.0);
  Lcp coarse{next.A.with_values(std::move(values)), zero, zero, zero};
  Vector members = zero;
  for (Index i = 0; i < level.size(); ++i) {
    const Index g = level.aggregate[i];
    members[g] += 1;
    coarse.q[g] += fine.q[i];
    coarse.lower[g] += fine.lower[i];
    coarse.upper[g] += fine.upper[i];
  }
  for (Index g = 0; g < next.size(); ++g) {
    coarse.lower[g] /= members[g];
    coarse.upper[g] /= members[g];
  }
  return coarse;
}

/// Each unknown keeps its aggregate's distance from the nearer bound.
Vector refine(const Lcp& coarse, ConstSpan coarse_x, const Lcp& fine,
              const Hierarchy::Level& level) {
  Vector x(fine.size());
  for (Index i = 0; i < fine.size(); ++i) {
    const Index g = level.aggregate[i];
    const double above = coarse_x[g] - coarse.lower[g], below = coarse.upper[g] - coarse_x[g];
    x[i] = smaller(above, below) > std::abs(coarse_x[g]) ? coarse_x[g]
           : above <= below                              ? fine.lower[i] + above
                                                         : fine.upper[i] - below;
  }
  fine.project(x);
  return x;
}

}  // namespace

bool Multilevel::suits(const Lcp& lcp, ConstSpan unit, Runtime& runtime) {
  if (lcp.size() < smallest_multilevel) return false;
  if (is_diffusion(measure_couplings(lcp.M, unit))) return true;
  if (lcp.size() < smallest_iterative || is_banded(lcp.M)) return false;
  runtime.check();
  const double factor_flops = order_for_low_fill(make_graph(lcp.M), 1, &runtime).flops();
  return factor_flops > dearest_factorisation * static_cast<double>(lcp.M.values().size());
}

bool Multilevel::outruns_sweeps(const Lcp& lcp, ConstSpan unit) {
  if (!lcp.M.is_sparse() || lcp.size() < smallest_multilevel) return false;
  const Couplings couplings = measure_couplings(lcp.M, unit);
  return is_diffusion(couplings) && couplings.negative > stiff_coupling;
}

Multilevel::Multilevel(const Lcp& lcp, Progress& progress)
    : lcp_(lcp),
      progress_(progress),
      is_symmetric_(is_symmetric(lcp.M)),
      is_banded_(is_banded(lcp.M)),
      by_rows_{stored_by_rows(lcp.M, is_symmetric_), {}, {}, {}},
      hierarchy_(by_rows_.M, progress.runtime()) {}

LinearSettings Multilevel::settings_for(std::size_t level) const {
  if (is_banded_ || hierarchy_.levels()[level].size() <= largest_factored_level) return {};
  return {.hierarchy = &hierarchy_, .level = level, .is_symmetric = is_symmetric_};
}

/// q and the bounds may have changed since the last solve.
void Multilevel::copy_vectors() {
  by_rows_.q = lcp_.q;
  by_rows_.lower = lcp_.lower;
  by_rows_.upper = lcp_.upper;
}

void Multilevel::guess_from_coarse_levels(Span x) {
  if (!is_diffusion(measure_couplings(lcp_.M, progress_.unit()))) return;
  copy_vectors();
  const Vector guess = solve_below(by_rows_, 0);
  if (all_finite(guess)) std::ranges::copy(guess, x.begin());
}

/// A start for the problem on `level`.
Vector Multilevel::solve_below(const Lcp& fine, std::size_t level) {
  const auto& levels = hierarchy_.levels();
  if (level + 1 == levels.size() || fine.size() <= coarsest_level) {
    Vector origin(fine.size(), 0.0);
    fine.project(origin);
    return origin;
  }
  const Lcp coarse = coarsen(fine, levels[level], levels[level + 1]);
  const Vector start = solve_below(coarse, level + 1);
  Verifier verifier(coarse);
  Progress progress(verifier, verifier.unit(), progress_.options(), progress_.runtime());
  LinearSystem system(coarse.M, progress_.runtime(), settings_for(level + 1));
  ActiveSet active_set(coarse, progress);
  active_set.approach(system, start, ActiveSet::Goal::active_set);
  steps_ += active_set.take_step_count();
  return refine(coarse, active_set.x(), fine, levels[level]);
}

void Multilevel::iterate(Span x) {
  if (is_banded_ || ExternalBackEnd::current() != nullptr) return;
  copy_vectors();
  if (!system_) system_.emplace(by_rows_.M, progress_.runtime(), settings_for(0));
  if (!active_set_) active_set_.emplace(by_rows_, progress_);
  active_set_->approach(
      *system_, x,
      lcp_.size() <= largest_exact ? ActiveSet::Goal::exact_solution : ActiveSet::Goal::solution);
  steps_ += active_set_->take_step_count();
  if (all_finite(active_set_->x())) std::ranges::copy(active_set_->x(), x.begin());
}

}  // namespace monolcp
