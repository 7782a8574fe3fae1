#pragma once

#include <vector>

#include "monolcp/matrix.hpp"
#include "support/vector.hpp"

namespace monolcp {

/// Cuts the columns of sparse matrices into short runs, so as to split few bodies. In a *tiled*
/// vector each run has a slot of fixed width, so that one instruction handles a body.
class Tiling {
 public:
  /// Both are stored by rows. Allocates nothing once the storage has grown.
  void cut(const Matrix& J, const Matrix& H, Index slot);

  Index count() const { return static_cast<Index>(firsts_.size()) - 1; }
  /// The columns of a tile run up to the first of the next.
  Index first(Index tile) const { return firsts_[tile]; }
  Index width(Index tile) const { return firsts_[tile + 1] - firsts_[tile]; }
  /// Of a column in a tiled vector.
  std::size_t place(Index column) const { return places_[column]; }

  /// Leaves the unused places as they are.
  void spread(ConstSpan plain, Span tiled) const {
    for (std::size_t j = 0; j < plain.size(); ++j) tiled[places_[j]] = plain[j];
  }
  void gather(ConstSpan tiled, Span plain) const {
    for (std::size_t j = 0; j < plain.size(); ++j) plain[j] = tiled[places_[j]];
  }

 private:
  void count_crossings(const Matrix& A);

  std::vector<Index> firsts_;
  std::vector<std::uint32_t> places_;
  std::vector<Index> crossings_;  ///< The rows that have entries close to both sides of a cut.
};

}  // namespace monolcp
