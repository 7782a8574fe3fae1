#include "linear/linear_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linear/external.hpp"
#include "linear/multigrid.hpp"
#include "linear/structure.hpp"
#include "model/products.hpp"

namespace monolcp {
namespace {

/// A sparse matrix is factored as a dense one if it is this small or this full.
constexpr Index largest_always_dense = 32;
constexpr double smallest_dense_share = 0.3;
/// Dense panels pay once the factor has this many flops for each of its entries.
constexpr double smallest_supernodal_density = 30;
/// The steadier order is used if it costs no more than this many times the flops, plus this many.
constexpr double dearest_reordering = 20;
constexpr double negligible_flops = 1e7;
/// The pivoting back end is dense and cannot be interrupted, so it gets only small matrices.
constexpr Index largest_sparse_pivoted = 600;
constexpr Index largest_dense_pivoted = 3000;

constexpr int most_refinements = 8;
/// Refinement ends when a step leaves more than this share of the error.
constexpr double slowest_refinement = 0.5;

/// `automatic` stands for a general sparse back end, which is chosen after ordering.
BackEnd choose_back_end(const Matrix& A) {
  if (!A.is_sparse()) return BackEnd::dense;
  const double n = A.rows();
  const auto entries = static_cast<double>(A.values().size());
  const bool is_small = n <= largest_always_dense;
  if (is_banded(A) && (!is_small || bandwidth(A) <= 3)) return BackEnd::banded;
  return is_small || entries >= smallest_dense_share * n * n ? BackEnd::dense : BackEnd::automatic;
}

std::unique_ptr<Factorisation> make_sparse(const Matrix& A, const Graph& graph, Ordering ordering,
                                           BackEnd choice, RowSigns row_sign, Runtime& runtime) {
  runtime.check();
  const bool is_thin = ordering.flops() < smallest_supernodal_density * ordering.entries() &&
                       ordering.entries() < std::numeric_limits<Index>::max();
  if (choice == BackEnd::simplicial || (choice == BackEnd::automatic && is_thin)) {
    return make_simplicial(A, graph, std::move(ordering), row_sign, runtime);
  }
  return make_supernodal(A, graph, ordering, row_sign, runtime);
}

MONOLCP_VECTORISED double weighted_norm(ConstSpan r, ConstSpan shift) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < r.size(); ++i) sum += r[i] * (r[i] / shift[i]);
  return std::sqrt(sum);
}

/// excess = Δu − r, where ∞·0 counts as 0.
MONOLCP_VECTORISED void start_excess(ConstSpan shift, ConstSpan u, ConstSpan r, Span excess) {
#pragma omp simd
  for (std::size_t i = 0; i < r.size(); ++i) {
    excess[i] = (shift[i] < infinity ? shift[i] : 0) * u[i] - r[i];
  }
}

}  // namespace

LinearSystem::LinearSystem(const Matrix& A, Runtime& runtime, const LinearSettings& settings)
    : runtime_(runtime), excess_(A.rows()), refined_(A.rows()) {
  if (settings.hierarchy != nullptr) {
    back_end_ = make_multigrid(*settings.hierarchy, settings.level, settings.is_symmetric, runtime);
    return;
  }
  find_row_signs(A, row_sign_, excess_);
  if (!A.is_sparse()) new_row_sign_.reserve(A.rows());
  if (const ExternalBackEnd* external = ExternalBackEnd::current(); external && A.rows() > 0) {
    const Ordering ordering = order_for_low_fill(make_graph(A), settings.group, &runtime);
    back_end_ = external->make(A, ordering, row_sign_, runtime);
    return;
  }
  const BackEnd choice =
      settings.back_end == BackEnd::automatic ? choose_back_end(A) : settings.back_end;
  can_pivot_ =
      settings.may_pivot &&
      A.rows() <= (choice == BackEnd::dense ? largest_dense_pivoted : largest_sparse_pivoted);
  wants_pivoting_ = row_sign_.empty();
  if (choice == BackEnd::dense) {
    back_end_ = make_dense(A.rows(), row_sign_, runtime);
  } else if (choice == BackEnd::banded) {
    back_end_ = make_banded(A.rows(), bandwidth(A), row_sign_);
  } else {
    const Graph graph = make_graph(A);
    back_end_ = make_sparse(A, graph, order_for_low_fill(graph, settings.group, &runtime), choice,
                            row_sign_, runtime);
    can_reorder_ =
        settings.may_pivot && settings.group == 1 && std::ranges::count(row_sign_, -1) > 0;
  }
  if (settings.replace) back_end_ = settings.replace(std::move(back_end_));
}

bool LinearSystem::accept_new_values(const Matrix& A) {
  shift_ = {};
  find_row_signs(A, new_row_sign_, excess_);
  return new_row_sign_ == row_sign_;
}

bool LinearSystem::factor(const Matrix& A, ConstSpan shift) {
  matrix_ = &A;
  shift_ = {};  // In case the factorisation is stopped.
  const bool is_sound = back_end_->factor(A, shift);
  shift_ = shift;
  if (is_sound || switch_to_pivoting()) return true;
  shift_ = {};
  return false;
}

double LinearSystem::solve(ConstSpan r, Span u, double wanted, double needed) {
  if (shift_.size() != r.size()) return infinity;  // A change of back end has failed.
  const double accuracy = refine(r, u, wanted);
  if (accuracy <= needed || !(switch_to_pivoting() || switch_to_order_by_sign())) return accuracy;
  return refine(r, u, wanted);
}

bool LinearSystem::switch_to_pivoting() {
  if (!wants_pivoting_ || !std::exchange(can_pivot_, false)) return false;
  back_end_ = make_dense_pivoted(matrix_->rows());
  can_reorder_ = false;
  return factor(*matrix_, shift_);
}

bool LinearSystem::switch_to_order_by_sign() {
  if (!std::exchange(can_reorder_, false)) return false;
  runtime_.check();
  const Graph graph = make_graph(*matrix_);
  Ordering ordering = order_by_sign(graph, row_sign_, &runtime_);
  if (ordering.flops() > dearest_reordering * back_end_->flops() + negligible_flops) return false;
  back_end_ =
      make_sparse(*matrix_, graph, std::move(ordering), BackEnd::automatic, row_sign_, runtime_);
  return factor(*matrix_, shift_);
}

double LinearSystem::measure_excess(ConstSpan r, ConstSpan u) {
  start_excess(shift_, u, r, excess_);
  add_product(*matrix_, u, excess_);
  const double norm = weighted_norm(excess_, shift_);
  return std::isnan(norm) ? infinity : norm;
}

double LinearSystem::refine(ConstSpan r, Span u, double wanted) {
  std::copy(r.begin(), r.end(), u.begin());
  back_end_->solve(u);
  const double size = weighted_norm(r, shift_);
  double error = measure_excess(r, u);
  for (int k = 0; k < most_refinements && error > wanted * size && error < infinity; ++k) {
    back_end_->solve(excess_);
    const Span next = refined_.span();
    for (std::size_t i = 0; i < u.size(); ++i) next[i] = u[i] - excess_[i];
    const double refined = measure_excess(r, next);
    if (refined < error) std::copy(next.begin(), next.end(), u.begin());
    const bool is_slow = refined > slowest_refinement * error;
    error = smaller(error, refined);
    if (is_slow) break;
  }
  return error == 0 || error == infinity ? error : error / size;
}

}  // namespace monolcp
