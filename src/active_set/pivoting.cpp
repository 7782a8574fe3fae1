#include "active_set/pivoting.hpp"

#include <algorithm>
#include <cmath>

#include "model/pack.hpp"
#include "model/products.hpp"

namespace monolcp {
namespace {

/// A smaller entry of the tableau is rounding.
constexpr double smallest_pivot = 1e-11;
/// A y_i of the wrong sign is left alone below this share of the first and largest one.
constexpr double negligible = 1e-13;
constexpr int most_pivots_per_unknown = 5;

}  // namespace

Pivoting::Pivoting(const Lcp& lcp)
    : lcp_(lcp),
      stride_(whole_packs(lcp.size())),
      storage_(stride_ * (static_cast<int>(Array::tableau) + lcp.size())) {}

bool Pivoting::run(ConstSpan unit) {
  load(unit);
  const bool has_ended = drive_all();
  store_answer(unit);
  return has_ended;
}

MONOLCP_VECTORISED bool Pivoting::drive_all() {
  const double *input = array(Array::input), *output = array(Array::output);
  const double *lower = array(Array::lower), *upper = array(Array::upper);
  const double* is_free = array(Array::is_free);
  double* breach = array(Array::scratch);
  double size = 0;
  pivots_ = 0;
  for (int drives = 0; std::max(drives, pivots_) <= most_pivots_per_unknown * stride_; ++drives) {
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < stride_; ++i) {
      const double natural = clip(output[i], input[i] - upper[i], input[i] - lower[i]);
      breach[i] = (1 - is_free[i]) * std::abs(natural);
    }
    const Index worst = largest_in_scratch();
    size = larger(size, breach[worst]);
    if (breach[worst] <= negligible * size) return true;
    if (!drive(worst)) return false;
  }
  return false;
}

/// Returns false if nothing stops the unknown.
inline bool Pivoting::drive(Index driven) {
  double *input = array(Array::input), *output = array(Array::output);
  const double *lower = array(Array::lower), *upper = array(Array::upper);
  const double *is_free = array(Array::is_free), *effect = column(driven);
  double* urgency = array(Array::scratch);  // 1 / the step at which a free unknown meets a bound.
  const double direction = output[driven] < 0 ? 1 : -1;
  const double own_bound = direction > 0 ? upper[driven] : lower[driven];
  for (;;) {
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < stride_; ++i) {
      const double speed = is_free[i] * direction * effect[i];
      const double room = speed > 0 ? upper[i] - output[i] : output[i] - lower[i];
      urgency[i] = (std::abs(speed) > smallest_pivot ? std::abs(speed) : 0) / larger(room, 1e-290);
    }
    const Index blocker = largest_in_scratch();
    const double to_blocker = 1 / urgency[blocker];
    const double to_bound = std::abs(own_bound - input[driven]);
    const double to_zero =
        effect[driven] > smallest_pivot ? std::abs(output[driven]) / effect[driven] : infinity;
    const double step = smaller(smaller(to_blocker, to_bound), to_zero);
    if (!(step < infinity)) return false;
    for (std::ptrdiff_t i = 0; i < stride_; i += pack_size) {
      pack_at(output + i) += direction * step * pack_at(effect + i);
    }
    input[driven] = step == to_bound ? own_bound : input[driven] + direction * step;
    if (step == to_bound) return true;
    if (step == to_zero) {
      output[driven] = 0;
      pivot(driven);
      return true;
    }
    if (!(column(blocker)[blocker] > smallest_pivot)) return false;
    output[blocker] = direction * effect[blocker] > 0 ? upper[blocker] : lower[blocker];
    pivot(blocker);
  }
}

inline Index Pivoting::largest_in_scratch() const {
  const double* values = array(Array::scratch);
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::ptrdiff_t i = 0; i < stride_; ++i) largest = larger(largest, values[i]);
  Index place = 0;
  while (place + 1 < lcp_.size() && values[place] != largest) ++place;
  return place;
}

/// Exchanges the input and the output of unknown k.
inline void Pivoting::pivot(Index k) {
  const std::ptrdiff_t stride = stride_;
  const Index n = lcp_.size();
  double *tableau = array(Array::tableau), *pivot_column = column(k);
  double* row = array(Array::scratch);
  const double inverse = 1 / pivot_column[k];
  for (Index j = 0; j < n; ++j) row[j] = tableau[k + j * stride];
  for (std::ptrdiff_t i = 0; i < stride; i += pack_size) pack_at(pivot_column + i) *= inverse;
  row[k] = 0;
  for (Index j = 0; j < n; ++j) {
    const double multiple = row[j];
    if (multiple == 0) continue;
    double* target = tableau + j * stride;
    for (std::ptrdiff_t i = 0; i < stride; i += pack_size) {
      pack_at(target + i) -= multiple * pack_at(pivot_column + i);
    }
    target[k] = -multiple * inverse;
  }
  pivot_column[k] = inverse;
  std::swap(array(Array::input)[k], array(Array::output)[k]);
  array(Array::is_free)[k] = 1 - array(Array::is_free)[k];
  ++pivots_;
}

void Pivoting::load(ConstSpan unit) {
  const Index n = lcp_.size();
  std::fill(storage_.span().begin(), storage_.span().end(), 0.0);
  const Span x(array(Array::input), n), y(array(Array::output), n);
  lcp_.project(x);
  multiply_add(lcp_.M, x, lcp_.q, y);
  for (Index i = 0; i < n; ++i) {
    const double per_unit = 1 / unit[i];
    x[i] *= per_unit;
    y[i] *= unit[i];
    array(Array::lower)[i] = lcp_.lower[i] * per_unit;
    array(Array::upper)[i] = lcp_.upper[i] * per_unit;
  }
  double* tableau = array(Array::tableau);
  const std::ptrdiff_t stride = stride_;
  lcp_.M.for_each(
      [&](Index i, Index j, double value) { tableau[i + j * stride] = unit[i] * value * unit[j]; });
}

void Pivoting::refine(ConstSpan unit, ConstSpan y) {
  const Span output(array(Array::output), stride_);
  for (Index j = 0; j < lcp_.size(); ++j) {
    if (array(Array::is_free)[j] != 0)
      add_scaled(output, -unit[j] * y[j], {column(j), output.size()});
  }
  store_answer(unit);
}

void Pivoting::store_answer(ConstSpan unit) {
  for (Index i = 0; i < lcp_.size(); ++i) {
    const double x = array(array(Array::is_free)[i] != 0 ? Array::output : Array::input)[i];
    array(Array::answer)[i] = x <= array(Array::lower)[i] ? lcp_.lower[i]
                              : x >= array(Array::upper)[i]
                                  ? lcp_.upper[i]
                                  : clip(x * unit[i], lcp_.lower[i], lcp_.upper[i]);
  }
}

}  // namespace monolcp
