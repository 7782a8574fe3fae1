#pragma once

#include <cstdint>
#include <vector>

#include "linear/tiled/tiled_rows.hpp"

namespace monolcp {

/// Cholesky factors of a matrix whose pattern changes at every use, such as H + JᵀGJ. The unknowns
/// come in tiles of up to eight, each a Pack in a vector, and the matrix is sparse in dense blocks.
/// The analysis is minimum degree on sets of bits. Nothing is allocated once the storage has grown.
class TileCholesky {
 public:
  static constexpr Index most_tiles = 2048;

  /// Begins with the pattern of H, which is laid out as a square.
  void reset(const TiledRows& H);
  /// Or with a full matrix, whose tiles are its unknowns in eights. It needs no analysis.
  void reset_to_full(Index size);
  /// Adds the blocks between all of these.
  void connect(std::span<const Index> tiles);
  /// Returns false as soon as the factorisation is seen to need more flops than this.
  bool analyse(double most_flops);
  double flops() const { return flops_; }

  /// Sets the matrix to H, from one of its triangles.
  void assign(const TiledRows& H);
  /// The same for a full symmetric matrix.
  void assign(const Matrix& A);
  /// Adds gain·aaᵀ, where `packs` has a Pack of a for each of `tiles`.
  struct Term {
    const double* packs;
    double gain;
  };
  void add(std::span<const Index> tiles, std::span<const Term> terms);

  /// Returns false if the matrix is not positive definite.
  bool factor();
  void solve(double* r) const;

 private:
  using Word = std::uint64_t;
  static constexpr unsigned word_bits = 64;
  Word* neighbours(Index tile) { return neighbours_.data() + tile * words_; }
  void link(Index a, unsigned b) { neighbours(a)[b / word_bits] |= Word{1} << b % word_bits; }
  /// The rows of tile a and the columns of tile b, which is not eliminated after it.
  double* block(Index a, Index b) const { return block_at(table_[a * count_ + b]); }
  double* block_at(std::size_t k) const { return values_.data() + k * width_ * pack_size; }
  template <int Width>
  void add_terms(std::span<const Index> tiles, std::span<const Term> terms);
  template <int Width>
  bool eliminate();
  template <int Width>
  void substitute(double* r) const;

  std::size_t count_ = 0, words_ = 0;
  int width_ = 0;  ///< Of every block: 6 or 8.
  std::vector<Index> widths_, degree_;
  std::vector<Word> neighbours_;
  std::vector<Index> rank_;  ///< Of each tile in the order of elimination.
  /// For each column of blocks in that order, where it begins; and for each block, the tile of its
  /// rows. The diagonal block is first, and ends as L⁻ᵀ.
  std::vector<Index> starts_, tiles_;
  BufferOf<Index> table_;
  Buffer values_;
  double flops_ = 0;
};

}  // namespace monolcp
