#pragma once

#include "problem/lcp.hpp"
#include "support/stripes.hpp"

namespace monolcp {

/// Projected Gauss-Seidel: x_i ← nearest(x_i − unit_i²·y_i) for each i in turn, forwards and
/// backwards by turns. `M` has the problem's entries, in either order of storage, and y is Mx + q
/// before and after. Returns the largest change in the last sweep, in natural units.
double sweep(const Lcp& lcp, const Matrix& M, const Stripes& stripes, int sweeps, Span x, Span y);

/// If not, y is only a result of `sweep`.
inline bool sweep_needs_y(const Matrix& M) { return M.order() == Order::column_major; }

/// The obstacle of every method that sweeps.
inline const char* lacks_strong_diagonal(const Lcp& lcp) {
  return lcp.M.scales().has_strong_diagonal
             ? nullptr
             : "needs a positive diagonal that, after scaling, is the largest entry of each row";
}

}  // namespace monolcp
