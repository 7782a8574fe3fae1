#include "linear/direct/supernodes.hpp"

#include <algorithm>

#include "linear/direct/panel.hpp"

namespace monolcp {
namespace {

using Indices = std::vector<Index>;

/// Whether a block with this share of stored zeros is still faster than its parts.
bool is_worth_merging(double cols, double share_of_zeros) {
  if (cols <= 4) return true;
  if (cols <= 16) return share_of_zeros < 0.5;
  if (cols <= 48) return share_of_zeros < 0.15;
  return share_of_zeros < 0.05;
}

/// The first column of each supernode, then n. Runs of columns with the same rows are merged
/// with the run just before them, if it is their child, while that stores few zeros.
Indices partition(const Ordering& ordering) {
  struct Run {
    Index first;
    double entries;
  };
  const auto n = static_cast<Index>(ordering.node.size());
  std::vector<Run> runs;
  for (Index end = 0; end < n;) {
    Run run{end, 0};
    do {
      run.entries += ordering.count[end++];
    } while (end < n && ordering.parent[end - 1] == end &&
             ordering.count[end - 1] == ordering.count[end] + 1);
    while (!runs.empty() && ordering.parent[run.first - 1] >= 0 &&
           ordering.parent[run.first - 1] < end) {
      const Run merged{runs.back().first, runs.back().entries + run.entries};
      const double cols = end - merged.first;
      const double stored = cols * (cols - 1) / 2 + cols * ordering.count[end - 1];
      if (!is_worth_merging(cols, 1 - merged.entries / stored)) break;
      run = merged;
      runs.pop_back();
    }
    runs.push_back(run);
  }
  Indices firsts;
  firsts.reserve(runs.size() + 1);
  for (const Run& run : runs) firsts.push_back(run.first);
  firsts.push_back(n);
  return firsts;
}

/// A supernode's rows are its own columns, their neighbours in A, and its children's rows. One
/// that is too wide becomes several panels, which share that list.
void lay_out_panels(const Graph& graph, const Ordering& ordering, Supernodes& layout) {
  const Indices firsts = partition(ordering);
  // Children wait, by their last panel, in a list at the column of their parent.
  Indices first_child(graph.size(), -1), next_child, seen_by(graph.size(), -1), below;
  for (std::size_t s = 0; s + 1 < firsts.size(); ++s) {
    const Index begin = firsts[s], end = firsts[s + 1];
    below.clear();
    const auto add = [&](Index row) {
      if (row >= end && seen_by[row] != begin) below.push_back(row);
      seen_by[row] = begin;
    };
    for (Index k = begin; k < end; ++k) {
      for (const Index neighbour : graph.around(ordering.node[k])) add(ordering.column[neighbour]);
      for (Index child = first_child[k]; child >= 0; child = next_child[child]) {
        const Supernodes::Shape& shape = layout.panels[child];
        const Index* rows = layout.rows_of(shape);
        for (Index p = shape.cols; p < shape.rows; ++p) add(rows[p]);
      }
    }
    std::sort(below.begin(), below.end());

    const std::size_t offset = layout.rows.size();
    for (Index row = begin; row < end; ++row) layout.rows.push_back(row);
    layout.rows.insert(layout.rows.end(), below.begin(), below.end());
    const auto rows = static_cast<Index>(layout.rows.size() - offset);
    const Index cols = end - begin;
    for (Index done = 0; done < cols; done += panel_width) {
      const Index width = std::min(panel_width, cols - done);
      layout.panel_of.insert(layout.panel_of.end(), width,
                             static_cast<Index>(layout.panels.size()));
      layout.panels.push_back({begin + done, width, rows - done, offset + done, layout.entries});
      layout.entries += static_cast<std::size_t>(width) * (rows - done);
    }
    layout.most_rows = std::max(layout.most_rows, rows);
    next_child.resize(layout.panels.size(), -1);
    if (!below.empty()) {
      next_child.back() = first_child[below.front()];
      first_child[below.front()] = static_cast<Index>(layout.panels.size()) - 1;
    }
  }
}

template <class Visit>
void for_each_update(const Supernodes& layout, Visit visit) {
  for (Index source = 0; source < static_cast<Index>(layout.panels.size()); ++source) {
    const Supernodes::Shape& shape = layout.panels[source];
    const Index* rows = layout.rows_of(shape);
    for (Index first = shape.cols, end = first; first < shape.rows; first = end) {
      const Index target = layout.panel_of[rows[first]];
      while (end < shape.rows && layout.panel_of[rows[end]] == target) ++end;
      visit(target, Supernodes::Update{source, first, end - first});
    }
  }
}

/// Small subtrees come first, as they wait for nothing. The panels above them follow one by one,
/// so that a thread can apply a panel's early updates while another finishes its last source.
void plan_tasks(Supernodes& layout) {
  constexpr double subtree_share = 1.0 / 128;
  const auto count = static_cast<Index>(layout.panels.size());
  std::vector<double> work(count, 0.0);
  for (Index p = 0; p < count; ++p) {
    const Supernodes::Shape& shape = layout.panels[p];
    const double rows = shape.rows - (shape.cols - 1) / 2.0;
    layout.flops += shape.cols * rows * rows;
    work[p] += shape.cols * rows * rows;
    if (shape.rows > shape.cols)
      work[layout.panel_of[layout.rows_of(shape)[shape.cols]]] += work[p];
  }
  const double limit = subtree_share * layout.flops;
  std::vector<Supernodes::Task> top;
  double gathered = 0;
  for (Index p = 0, begin = 0; p < count; ++p) {
    const Supernodes::Shape& shape = layout.panels[p];
    if (work[p] > limit) {
      if (begin < p) layout.tasks.push_back({begin, p});
      top.push_back({p, p + 1});
    } else {
      const bool ends_subtree = shape.rows == shape.cols ||
                                work[layout.panel_of[layout.rows_of(shape)[shape.cols]]] > limit;
      if (ends_subtree) gathered += work[p];
      if (gathered < limit && p + 1 < count) continue;
      layout.tasks.push_back({begin, p + 1});
    }
    begin = p + 1;
    gathered = 0;
  }
  layout.tasks.insert(layout.tasks.end(), top.begin(), top.end());
}

}  // namespace

Supernodes find_supernodes(const Graph& graph, const Ordering& ordering) {
  Supernodes layout;
  layout.unknown = ordering.node;
  layout.column = ordering.column;
  layout.panel_of.reserve(graph.size());
  lay_out_panels(graph, ordering, layout);
  layout.updates.group_by(static_cast<Index>(layout.panels.size()),
                          [&](auto add) { for_each_update(layout, add); });
  plan_tasks(layout);
  return layout;
}

}  // namespace monolcp
