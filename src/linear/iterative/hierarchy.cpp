#include "linear/iterative/hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "support/groups.hpp"
#include "support/lines.hpp"

namespace monolcp {
namespace {

using Indices = std::vector<Index>;

/// A coupling is strong if it is this share of the strongest in its row.
constexpr double strong_share = 0.3;
/// Coarsening ends at this size, or when a level keeps this share of the unknowns.
constexpr Index coarsest_size = 4;
constexpr double slowest_coarsening = 0.45;

/// Pairs each group of unknowns with the free group that it is most strongly coupled to. A group
/// whose strong neighbours are all taken joins the strongest. `group` is renumbered.
template <class Members>
Index pair_up(const Matrix& A, Index groups, Members members_of, Indices& group) {
  Indices partner(groups, -1), touched;
  Vector coupling(groups, 0.0);
  Index pairs = 0;
  for (Index g = 0; g < groups; ++g) {
    if (partner[g] >= 0) continue;
    members_of(g, [&](Index i) {
      for_each_in_line(A, i, [&](Index j, double value) {
        if (group[j] == g) return;
        if (coupling[group[j]] == 0) touched.push_back(group[j]);
        coupling[group[j]] -= value;
      });
    });
    Index strongest = -1, strongest_free = -1;
    double most = 0, most_free = 0;
    for (const Index other : touched) {
      const double strength = std::exchange(coupling[other], 0);
      if (strength > most) std::tie(most, strongest) = std::pair(strength, other);
      // Ties go to the first, with room for rounding, which keeps the aggregates of a grid regular.
      if (partner[other] < 0 && strength > 1.001 * most_free) {
        std::tie(most_free, strongest_free) = std::pair(strength, other);
      }
    }
    touched.clear();
    if (strongest_free >= 0 && most_free >= strong_share * most) {
      partner[g] = partner[strongest_free] = pairs++;
    } else {
      partner[g] = strongest >= 0 ? partner[strongest] : pairs++;
    }
  }
  for (Index& g : group) g = partner[g];
  return pairs;
}

Groups<Index> list_members(const Indices& group, Index groups) {
  Groups<Index> members;
  members.group_by(groups, [&](auto add) {
    for (std::size_t i = 0; i < group.size(); ++i) add(group[i], static_cast<Index>(i));
  });
  return members;
}

/// Two rounds of pairing. Returns the number of aggregates.
Index aggregate(const Matrix& A, Indices& group) {
  group.resize(A.rows());
  std::iota(group.begin(), group.end(), 0);
  const Index pairs = pair_up(
      A, A.rows(), [](Index g, auto visit) { visit(g); }, group);
  Groups<Index> members = list_members(group, pairs);
  return pair_up(
      A, pairs, [&](Index g, auto visit) { std::ranges::for_each(members[g], visit); }, group);
}

/// PᵀAP, and the fine level's map into it.
Matrix coarsen(Hierarchy::Level& fine, Index size) {
  const auto starts = fine.A.starts(), indices = fine.A.indices();
  const auto values = fine.A.values();
  Groups<Index> members = list_members(fine.aggregate, size);
  Indices coarse_starts{0}, coarse_indices, place(size, -1);
  Vector coarse_values;
  coarse_starts.reserve(size + 1);
  coarse_indices.reserve(indices.size() / 2);
  coarse_values.reserve(indices.size() / 2);
  fine.coarse_entry.resize(indices.size());
  double cut = 0, all = 0;
  for (Index g = 0; g < size; ++g) {
    const Index first = coarse_starts.back();
    for (const Index i : members[g]) {
      for (Index p = starts[i]; p < starts[i + 1]; ++p) {
        const Index other = fine.aggregate[indices[p]];
        if (std::exchange(place[other], first) < first) coarse_indices.push_back(other);
      }
    }
    std::sort(coarse_indices.begin() + first, coarse_indices.end());
    coarse_starts.push_back(static_cast<Index>(coarse_indices.size()));
    for (Index p = first; p < coarse_starts.back(); ++p) place[coarse_indices[p]] = p;
    coarse_values.resize(coarse_indices.size(), 0.0);
    for (const Index i : members[g]) {
      double row_cut = 0, row_all = 0;
      for (Index p = starts[i]; p < starts[i + 1]; ++p) {
        const Index other = fine.aggregate[indices[p]];
        coarse_values[fine.coarse_entry[p] = place[other]] += values[p];
        row_all += indices[p] == i ? 0 : std::abs(values[p]);
        row_cut += other == g ? 0 : std::abs(values[p]);
      }
      cut += row_cut / values[fine.diagonal[i]];
      all += row_all / values[fine.diagonal[i]];
    }
  }
  fine.cut_share = all > 0 ? cut / all : 1;
  return Matrix::compressed(size, size, std::move(coarse_starts), std::move(coarse_indices),
                            std::move(coarse_values), Order::row_major);
}

Hierarchy::Level make_level(const Matrix& A) {
  Indices diagonal(A.rows());
  for (Index i = 0; i < A.rows(); ++i) {
    for (diagonal[i] = A.starts()[i]; A.indices()[diagonal[i]] < i;) ++diagonal[i];
  }
  return {A, std::move(diagonal), {}, {}};
}

}  // namespace

Hierarchy::Hierarchy(const Matrix& A, Runtime& runtime) : levels_{make_level(A)} {
  while (levels_.back().size() > coarsest_size) {
    runtime.check();
    Level& fine = levels_.back();
    const Index size = aggregate(fine.A, fine.aggregate);
    if (size > slowest_coarsening * fine.size()) {
      fine.aggregate.clear();
      break;
    }
    levels_.push_back(make_level(coarsen(fine, size)));
  }
}

Couplings measure_couplings(const Matrix& A, ConstSpan unit) {
  constexpr Index sampled_lines = 2000;
  double negative = 0, all = 0, lines = 0;
  for (Index k = 0; k < A.rows(); ++lines, k += 1 + A.rows() / sampled_lines) {
    for_each_in_line(A, k, [&](Index other, double value) {
      const double scaled = other == k ? 0 : unit[k] * value * unit[other];
      negative += larger(-scaled, 0);
      all += std::abs(scaled);
    });
  }
  return {negative / lines, all / lines};
}

}  // namespace monolcp
