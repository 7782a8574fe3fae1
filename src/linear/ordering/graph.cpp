#include "linear/ordering/graph.hpp"

#include <limits>
#include <new>
#include <numeric>

namespace monolcp {

namespace {

/// `for_each_edge(visit)` calls visit(a, b) for each neighbour b of each a, perhaps repeatedly.
template <class ForEachEdge>
Graph from_edges(Index n, const ForEachEdge& for_each_edge) {
  Graph graph{std::vector<Index>(n + 1), {}};
  for_each_edge([&](Index a, Index) { ++graph.starts[a + 1]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.neighbours.resize(graph.starts[n]);
  std::vector<Index> end(graph.starts.begin(), graph.starts.end() - 1);
  for_each_edge([&](Index a, Index b) { graph.neighbours[end[a]++] = b; });

  // Most edges were listed twice.
  std::vector<Index> last_seen_from(n, -1);
  Index kept = 0;
  for (Index a = 0; a < n; ++a) {
    const Index first = graph.starts[a];
    graph.starts[a] = kept;
    for (Index p = first; p < end[a]; ++p) {
      const Index b = graph.neighbours[p];
      if (last_seen_from[b] != a) graph.neighbours[kept++] = b;
      last_seen_from[b] = a;
    }
  }
  graph.starts[n] = kept;
  graph.neighbours.resize(kept);
  return graph;
}

}  // namespace

Graph make_graph(const Matrix& A) {
  if (A.values().size() > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
  return from_edges(A.rows(), [&](auto visit) {
    A.for_each([&](Index i, Index j, double) {
      if (i == j) return;
      visit(i, j);
      visit(j, i);
    });
  });
}

Graph merge_runs(const Graph& graph, Index group) {
  return from_edges(graph.size() / group, [&](auto visit) {
    for (Index a = 0; a < graph.size(); ++a) {
      for (const Index b : graph.around(a)) {
        if (a / group != b / group) visit(a / group, b / group);
      }
    }
  });
}

}  // namespace monolcp
