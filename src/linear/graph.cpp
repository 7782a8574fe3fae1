#include "linear/graph.hpp"

#include <limits>
#include <new>
#include <numeric>

namespace monolcp {

Graph make_graph(const Matrix& A, Index group) {
  if (A.values().size() > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
  const Index n = A.rows() / group;
  const auto for_each_edge = [&](auto visit) {
    A.for_each([&](Index i, Index j, double) {
      const Index a = group == 1 ? i : i / group, b = group == 1 ? j : j / group;
      if (a == b) return;
      visit(a, b);
      visit(b, a);
    });
  };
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

}  // namespace monolcp
