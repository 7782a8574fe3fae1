#include "linear/linear_system.hpp"

#include <algorithm>
#include <cmath>

#include "linear/structure.hpp"
#include "model/products.hpp"

namespace monolcp {
namespace {

/// A sparse matrix is factored as a dense one if it is this small or this full.
constexpr Index largest_always_dense = 32;
constexpr double smallest_dense_share = 0.3;
/// A band is used if it is this narrow, and the matrix fills this share of it.
constexpr Index widest_band = 16;
constexpr double smallest_band_share = 0.3;
/// The pivoting back ends are slower and cannot be interrupted, so they get only small work.
constexpr Index largest_sparse_pivoted_as_dense = 300;
constexpr double most_dense_pivoted_flops = 4e10;
constexpr double most_sparse_pivoted_flops = 2e8;

constexpr int most_refinements = 8;
/// Refinement ends when a step leaves more than this share of the error.
constexpr double slowest_refinement = 0.5;

BackEnd choose_back_end(const Matrix& A) {
  if (!A.is_sparse()) return BackEnd::dense;
  const double n = A.rows();
  const auto entries = static_cast<double>(A.values().size());
  const Index width = bandwidth(A);
  const bool is_small = n <= largest_always_dense;
  if (width <= (is_small ? 3 : widest_band) &&
      entries + n >= smallest_band_share * n * (2 * width + 1)) {
    return BackEnd::banded;
  }
  return is_small || entries >= smallest_dense_share * n * n ? BackEnd::dense : BackEnd::supernodal;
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
    : runtime_(runtime), may_switch_(settings.may_pivot), excess_(A.rows()), refined_(A.rows()) {
  find_row_signs(A, row_sign_, excess_);
  const BackEnd choice =
      settings.back_end == BackEnd::automatic ? choose_back_end(A) : settings.back_end;
  is_dense_ = choice == BackEnd::dense;
  if (is_dense_) {
    back_end_ = make_dense(A.rows(), row_sign_, runtime);
  } else if (choice == BackEnd::banded) {
    back_end_ = make_banded(A.rows(), bandwidth(A), row_sign_);
  } else {
    back_end_ = make_supernodal(A, settings.group, row_sign_, runtime);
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
  const double accuracy = refine(r, u, wanted);
  return accuracy > needed && switch_to_pivoting() ? refine(r, u, wanted) : accuracy;
}

bool LinearSystem::switch_to_pivoting() {
  const Index n = matrix_->rows();
  const bool as_dense = is_dense_ || n <= largest_sparse_pivoted_as_dense;
  const double flops = back_end_->flops();
  if (!may_switch_ || flops > (as_dense ? most_dense_pivoted_flops : most_sparse_pivoted_flops)) {
    return false;
  }
  runtime_.check();
  auto pivoted = as_dense ? make_dense_pivoted(n) : make_sparse_pivoted(n, flops);
  if (!pivoted->factor(*matrix_, shift_)) return false;
  back_end_ = std::move(pivoted);
  may_switch_ = false;
  return true;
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
