#pragma once

#include "problem/domain.hpp"
#include "problem/factored/factors.hpp"
#include "support/disjoint_sets.hpp"
#include "support/groups.hpp"

namespace monolcp {

/// The parts of a factored problem that share no tile of velocities, and so are problems of their
/// own. The empty rows of J make one more.
class Islands {
 public:
  /// Allocates nothing once the storage has grown.
  void find(const Factors& factors, const Domain& domain);

  Index count() const { return count_; }
  /// Of the tiled J, in rising order.
  std::span<const Index> groups(Index island) const { return groups_[island]; }
  std::span<const Index> tiles(Index island) const { return tiles_[island]; }
  /// The place of each tile within its island.
  std::span<const Index> local_tile() const { return local_tile_; }

  /// What one method tells the next. Different threads may set different islands.
  void set_solved(Index island, bool is_solved) { is_solved_[island] = is_solved ? 1 : 0; }
  bool is_solved(Index island) const { return is_solved_[island] != 0; }
  bool are_all_solved() const { return std::ranges::count(is_solved_, 0) == 0; }

 private:
  DisjointSets sets_;
  std::vector<Index> island_of_, local_tile_;
  std::vector<char> is_solved_;
  Groups<Index> groups_, tiles_;
  Index count_ = 0;
};

}  // namespace monolcp
