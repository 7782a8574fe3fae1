#pragma once

// Dense kernels shared by the dense and supernodal back ends.
//
// Both compute A = L D⁻¹ Uᵀ, where L and U are lower triangular and each has D on its diagonal.
// So U is to Aᵀ what L is to A: every kernel is written for L and applied again with the two
// exchanged, and a symmetric A, where U = L, needs the first application only.

#include <array>
#include <cstddef>

#include "monolcp/matrix.hpp"
#include "support/vector.hpp"

namespace monolcp {

/// The most columns in one panel.
inline constexpr Index panel_width = 128;
/// The size of the scratch array that the kernels need.
inline constexpr std::size_t panel_scratch = std::size_t{panel_width} * panel_width;

/// The corner of a column-major matrix.
struct Block {
  double* data;
  std::ptrdiff_t stride;

  double& operator()(std::ptrdiff_t i, std::ptrdiff_t j) const { return data[i + j * stride]; }
  Block at(std::ptrdiff_t i, std::ptrdiff_t j) const { return {data + i + j * stride, stride}; }
};

/// Neighbouring columns of L and of U, from the diagonal down. Entries above it mean nothing.
struct Panel {
  std::array<Block, 2> side;  ///< L, then U; the same block twice if A is symmetric.
  Index rows;
  Index cols;
  double* inverse_pivot;

  int sides() const { return side[0].data == side[1].data ? 1 : 2; }
  /// `count` columns from column `first` on.
  Panel columns(Index first, Index count) const {
    return {{side[0].at(first, first), side[1].at(first, first)},
            rows - first,
            count,
            inverse_pivot + first};
  }
};

/// Subtracts a factored panel's share from m × n entries of a later one: C −= L D⁻¹ Uᵀ on side 0,
/// or U D⁻¹ Lᵀ on side 1, taking m and n rows of the source from row `first` on. Only the entries
/// on and below C's diagonal are owed. n ≤ panel_width.
void subtract_update(const Panel& source, int side, Index first, Index m, Index n, Block C,
                     double* scratch);

/// Factors a panel that has had all its updates. Returns false at a zero or NaN pivot.
bool factor_panel(const Panel& panel, double* scratch);

/// Forward substitution with L D⁻¹: r has one entry for each row of the panel.
void solve_forward(const Panel& panel, double* r);
/// Back substitution with Uᵀ: the first `cols` entries of u are found from the rest.
void solve_backward(const Panel& panel, double* u);

}  // namespace monolcp
