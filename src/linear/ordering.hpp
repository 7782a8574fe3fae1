#pragma once

#include <vector>

#include "linear/graph.hpp"

namespace monolcp {

/// An order of elimination, with the shape of the factor that it gives. Columns are numbered by
/// their place in the order, and each subtree of the elimination tree is a run of columns.
struct Ordering {
  std::vector<Index> node;    ///< The node that column k eliminates.
  std::vector<Index> column;  ///< The inverse of `node`.
  std::vector<Index> parent;  ///< The first row below the diagonal in column k of L, or −1.
  std::vector<Index> count;   ///< The entries in column k of L, with the diagonal.

  /// Of a symmetric factorisation.
  double flops() const;
};

/// An order that keeps the fill low. A dense row goes last.
Ordering order_for_low_fill(const Graph& graph);

}  // namespace monolcp
