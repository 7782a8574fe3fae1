#pragma once

#include <cstddef>
#include <vector>

#include "linear/ordering/ordering.hpp"
#include "support/groups.hpp"

namespace monolcp {

/// The layout of a sparse factor as dense panels: runs of columns that share their rows.
struct Supernodes {
  struct Shape {
    Index first;  ///< Its first column.
    Index cols;
    Index rows;                ///< With the `cols` rows of its diagonal block, which come first.
    std::size_t row_offset;    ///< Into `rows`.
    std::size_t value_offset;  ///< Into an array of `entries` values.
  };
  /// `count` rows of an earlier panel, from its row `first` on, are columns of this one.
  struct Update {
    Index source;
    Index first;
    Index count;
  };
  /// A run of panels for one thread: a whole subtree, or one panel near the root.
  struct Task {
    Index begin;
    Index end;
  };

  std::vector<Index> unknown;   ///< The unknown that column k eliminates.
  std::vector<Index> column;    ///< The inverse of `unknown`.
  std::vector<Index> panel_of;  ///< For each column.
  std::vector<Shape> panels;
  std::vector<Index> rows;
  Groups<Update> updates;   ///< By the panel that they change.
  std::vector<Task> tasks;  ///< A task depends on earlier ones only.
  std::size_t entries = 0;
  Index most_rows = 0;
  double flops = 0;  ///< Of a symmetric factorisation.

  const Index* rows_of(const Shape& panel) const { return rows.data() + panel.row_offset; }
};

Supernodes find_supernodes(const Graph& graph, const Ordering& ordering);

}  // namespace monolcp
