#include "problem/factored/islands.hpp"

namespace monolcp {

void Islands::find(const Factors& factors, const Domain& domain) {
  factors.group_whole_contacts(domain.cones());
  const Factors::Tiles& tiled = factors.tile_patterns();
  const TiledRows& J = tiled.J;
  const Index tiles = tiled.tiling.count(), nowhere = tiles;  // The tile of an empty row.
  sets_.reset(tiles + 1);
  for (const TiledRows* A : {&J, &tiled.H}) {
    for (const TiledRows::Group& group : A->groups()) {
      for (Index t = 1; t < group.tiles; ++t)
        sets_.join(A->tiles_of(group)[0], A->tiles_of(group)[t]);
    }
  }
  island_of_.assign(tiles + 1, -1);
  const auto island_of = [&](const TiledRows::Group& group) -> Index& {
    return island_of_[sets_.leader(group.tiles == 0 ? nowhere : J.tiles_of(group)[0])];
  };
  count_ = 0;
  for (const TiledRows::Group& group : J.groups()) {
    if (island_of(group) < 0) island_of(group) = count_++;
  }
  is_solved_.assign(count_, 0);
  groups_.group_by(count_, [&](auto add) {
    for (Index g = 0; g < std::ssize(J.groups()); ++g) add(island_of(J.groups()[g]), g);
  });
  tiles_.group_by(count_, [&](auto add) {
    for (Index tile = 0; tile < tiles; ++tile) {
      if (const Index island = island_of_[sets_.leader(tile)]; island >= 0) add(island, tile);
    }
  });
  local_tile_.resize(tiles);
  for (Index island = 0; island < count_; ++island) {
    for (Index k = 0; k < std::ssize(tiles_[island]); ++k) local_tile_[tiles_[island][k]] = k;
  }
}

}  // namespace monolcp
