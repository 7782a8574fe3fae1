#include "model/scaling.hpp"

#include <algorithm>
#include <cmath>

#include "model/products.hpp"

namespace monolcp {

void find_units(const Matrix& M, Span unit, std::vector<Index>& isolated, Span scratch) {
  constexpr int most_passes = 20;  // Each pass halves the exponent of the imbalance.
  constexpr double tolerated_imbalance = 1.5;

  // A full diagonal gives a start that is the same in all units, and final for a symmetric M.
  copy_diagonal(M, unit);
  if (all_positive(unit)) {
    for (double& d : unit) d = 1 / std::sqrt(d);
  } else {
    const double largest = max_abs(M.values());
    std::fill(unit.begin(), unit.end(), largest > 0 ? 1 / std::sqrt(largest) : 1.0);
  }

  // Ruiz's iteration: d_i ← d_i / √(largest entry in row and column i of DMD).
  for (int pass = 0; pass < most_passes; ++pass) {
    std::fill(scratch.begin(), scratch.end(), 0.0);
    raise_to_row_maxima(M, unit, scratch);
    raise_to_row_maxima(M.transposed(), unit, scratch);
    bool balanced = true;
    isolated.clear();
    for (std::size_t i = 0; i < unit.size(); ++i) {
      if (scratch[i] == 0) isolated.push_back(static_cast<Index>(i));
      scratch[i] = scratch[i] > 0 ? scratch[i] * unit[i] : 1;
      balanced &= scratch[i] < tolerated_imbalance && scratch[i] > 1 / tolerated_imbalance;
    }
    if (balanced) break;
    for (std::size_t i = 0; i < unit.size(); ++i) unit[i] /= std::sqrt(scratch[i]);
  }
  for (const Index i : isolated) unit[i] *= 1e40;
}

}  // namespace monolcp
