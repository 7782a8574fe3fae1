#pragma once

#include <span>
#include <vector>

#include "monolcp/matrix.hpp"

namespace monolcp {

/// An undirected graph without loops, as lists of neighbours in no particular order.
struct Graph {
  std::vector<Index> starts;
  std::vector<Index> neighbours;

  Index size() const { return static_cast<Index>(starts.size()) - 1; }
  std::span<const Index> around(Index node) const {
    return {neighbours.data() + starts[node], neighbours.data() + starts[node + 1]};
  }
};

/// The pattern of A + Aᵀ.
Graph make_graph(const Matrix& A);
/// The graph with one node for each run of `group` nodes.
Graph merge_runs(const Graph& graph, Index group);

}  // namespace monolcp
