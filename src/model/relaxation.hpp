#pragma once

#include "model/lcp.hpp"

namespace monolcp {

/// Projected Gauss-Seidel: x_i ← clip(x_i − unit_i²·y_i) for each i in turn, forwards and backwards
/// by turns. y is Mx + q before and after. Returns the largest change in the last sweep, in
/// natural units. A sweep costs at most one product with M.
double relax(const Lcp& lcp, ConstSpan unit, int sweeps, Span x, Span y);

/// If not, y is only a result of `relax`.
inline bool relax_needs_y(const Lcp& lcp) { return lcp.M.order() == Order::column_major; }

}  // namespace monolcp
