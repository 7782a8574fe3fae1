#include "linear/tiled/tile_cholesky.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/vector.hpp"

namespace monolcp {
namespace {

/// The columns of one block, in registers.
template <int Width>
struct Columns {
  explicit Columns(const double* block) {
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) at[c] = pack_at(block + c * pack_size);
  }
  void store(double* block) const {
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) pack_at(block + c * pack_size) = at[c];
  }
  /// += a·bᵀ.
  void add_outer(const Pack& a, const double* b) {
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) at[c] += a * b[c];
  }
  /// Multiplies by L⁻ᵀ on the right, given L with the inverse of its diagonal.
  void divide(const double* L) {
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) {
      at[c] *= L[c * pack_size + c];
#pragma GCC unroll 8
      for (int later = c + 1; later < Width; ++later) at[later] -= at[c] * L[c * pack_size + later];
    }
  }

  Pack at[Width];
};

/// Leaves L as Columns::divide takes it. The lanes from `used` on stand for an identity.
template <int Width>
bool factor_diagonal(const double* block, Index used, double* L) {
  Columns<Width> A(block);
#pragma GCC unroll 8
  for (int c = 0; c < Width; ++c) {
    const double pivot = c < used ? A.at[c][c] : 1;
    if (!(pivot > 0)) return false;
    const Pack multiple = A.at[c] * (1 / pivot);
#pragma GCC unroll 8
    for (int later = c + 1; later < Width; ++later) A.at[later] -= multiple * A.at[c][later];
    const double root = std::sqrt(1 / pivot);
    pack_at(L + c * pack_size) = A.at[c] * root;
    L[c * pack_size + c] = root;
  }
  return true;
}

}  // namespace

void TileCholesky::reset(const TiledRows& H) {
  count_ = H.groups().size();
  words_ = (count_ + word_bits - 1) / word_bits;
  neighbours_.assign(count_ * words_, 0);
  widths_.resize(count_);
  width_ = 6;
  for (Index tile = 0; tile < count_; ++tile) {
    const TiledRows::Group& group = H.groups()[tile];
    widths_[tile] = group.rows;
    if (group.rows > 6) width_ = 8;
    for (const Index other : H.tiles_of(group)) {
      link(tile, other);
      link(other, tile);
    }
  }
}

void TileCholesky::reset_to_full(Index size) {
  count_ = whole_packs(size) / pack_size;
  width_ = size <= 6 ? 6 : 8;
  widths_.assign(count_, pack_size);
  widths_.back() = size - static_cast<Index>((count_ - 1) * pack_size);
  table_.resize(count_ * count_);
  starts_.assign(1, 0);
  tiles_.clear();
  tiles_.reserve(count_ * (count_ + 1) / 2);
  for (Index b = 0; b < count_; ++b) {
    for (Index a = b; a < count_; ++a) {
      table_[a * count_ + b] = static_cast<Index>(tiles_.size());
      tiles_.push_back(a);
    }
    starts_.push_back(static_cast<Index>(tiles_.size()));
  }
  values_.resize(tiles_.size() * width_ * pack_size);
}

MONOLCP_VECTORISED void TileCholesky::assign(const Matrix& A) {
  std::ranges::fill(values_.span(), 0.0);
  const auto entry = [&](std::size_t i, std::size_t j) {
    return block(static_cast<Index>(i / pack_size), static_cast<Index>(j / pack_size)) +
           j % pack_size * pack_size + i % pack_size;
  };
  if (A.is_sparse()) {
    return A.for_each([&](Index i, Index j, double value) {
      if (i / pack_size >= j / pack_size) *entry(i, j) = value;
    });
  }
  for (std::size_t j = 0, n = A.rows(); j < n; ++j) {
    std::size_t i = j / pack_size * pack_size;
    for (; i + pack_size <= n; i += pack_size)
      pack_at(entry(i, j)) = pack_at(&A.values()[j * n + i]);
    for (; i < n; ++i) *entry(i, j) = A.values()[j * n + i];
  }
}

void TileCholesky::connect(std::span<const Index> tiles) {
  for (const Index a : tiles) {
    for (const Index b : tiles) link(a, b);
  }
}

MONOLCP_VECTORISED bool TileCholesky::analyse(double most_flops) {
  const auto leave_out = [&](Index from, unsigned tile) {
    neighbours(from)[tile / word_bits] &= ~(Word{1} << tile % word_bits);
  };
  const auto count_neighbours = [&](Index tile) {
    leave_out(tile, tile);
    degree_[tile] = 0;
    for (std::size_t w = 0; w < words_; ++w) degree_[tile] += std::popcount(neighbours(tile)[w]);
  };
  degree_.resize(count_);
  rank_.resize(count_);
  for (Index tile = 0; tile < count_; ++tile) count_neighbours(tile);
  starts_.assign(1, 0);
  tiles_.clear();
  flops_ = 0;
  for (Index rank = 0, first = 0; rank < count_; ++rank) {
    while (degree_[first] == most_tiles) ++first;
    Index pivot = first;  // One with a single neighbour, or none, makes no fill.
    for (Index tile = first + 1; tile < count_ && degree_[pivot] > 1; ++tile) {
      if (degree_[tile] < degree_[pivot]) pivot = tile;
    }
    flops_ += pack_size * width_ * width_ * (degree_[pivot] + 1.0) * (degree_[pivot] + 2.0);
    if (flops_ > most_flops) return false;
    degree_[pivot] = most_tiles;
    rank_[pivot] = rank;
    tiles_.push_back(pivot);
    for (std::size_t w = 0; w < words_; ++w) {
      for (Word bits = neighbours(pivot)[w]; bits != 0; bits &= bits - 1) {
        const Index tile = static_cast<Index>(w * word_bits) + std::countr_zero(bits);
        tiles_.push_back(tile);
        for (std::size_t k = 0; k < words_; ++k) neighbours(tile)[k] |= neighbours(pivot)[k];
        leave_out(tile, pivot);
        count_neighbours(tile);
      }
    }
    starts_.push_back(static_cast<Index>(tiles_.size()));
  }
  table_.resize(count_ * count_);
  for (std::size_t k = 0; k < count_; ++k) {
    std::sort(tiles_.begin() + starts_[k], tiles_.begin() + starts_[k + 1],
              [&](Index a, Index b) { return rank_[a] < rank_[b]; });
    for (Index p = starts_[k]; p < starts_[k + 1]; ++p)
      table_[tiles_[p] * count_ + tiles_[starts_[k]]] = p;
  }
  values_.resize(tiles_.size() * width_ * pack_size);
  return true;
}

MONOLCP_VECTORISED void TileCholesky::assign(const TiledRows& H) {
  std::ranges::fill(values_.span(), 0.0);
  for (Index b = 0; b < count_; ++b) {
    const TiledRows::Group& group = H.groups()[b];
    for (Index t = 0; t < group.tiles; ++t) {
      const Index a = H.tiles_of(group)[t];
      for (Index c = 0; c < group.rows && rank_[a] >= rank_[b]; ++c)
        pack_at(block(a, b) + c * pack_size) = pack_at(group.row(c) + t * pack_size);
    }
  }
}

template <int Width>
void TileCholesky::add_terms(std::span<const Index> tiles, std::span<const Term> terms) {
  for (std::size_t a = 0; a < tiles.size(); ++a) {
    for (std::size_t b = 0; b < tiles.size(); ++b) {
      if (rank_[tiles[a]] < rank_[tiles[b]]) continue;
      double* target = block(tiles[a], tiles[b]);
      Columns<Width> sum(target);
      for (const auto [packs, gain] : terms)
        sum.add_outer(gain * pack_at(packs + a * pack_size), packs + b * pack_size);
      sum.store(target);
    }
  }
}

template <int Width>
bool TileCholesky::eliminate() {
  alignas(64) double L[Width * pack_size];
  for (std::size_t k = 0; k < count_; ++k) {
    const Index first = starts_[k], end = starts_[k + 1];
    double* diagonal = block_at(first);
    if (!factor_diagonal<Width>(diagonal, widths_[tiles_[first]], L)) return false;
    for (int c = 0; c < Width; ++c) set_lanes(c, c + 1, pack_at(diagonal + c * pack_size));
    for (Index p = first; p < end; ++p) {
      Columns<Width> A(block_at(p));
      A.divide(L);
      A.store(block_at(p));
      for (Index other = first + 1; other <= p; ++other) {
        double* target = block(tiles_[p], tiles_[other]);
        Columns<Width> sum(target);
#pragma GCC unroll 8
        for (int c = 0; c < Width; ++c) sum.add_outer(-A.at[c], block_at(other) + c * pack_size);
        sum.store(target);
      }
    }
  }
  return true;
}

template <int Width>
void TileCholesky::substitute(double* r) const {
  const auto part = [&](Index p) -> Pack& { return pack_at(r + tiles_[p] * pack_size); };
  const auto combine = [&](Index p, const double* weight, Pack& sum) {
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) sum -= pack_at(block_at(p) + c * pack_size) * weight[c];
  };
  double weight[Width];
  for (std::size_t k = 0; k < count_; ++k) {
    const Index first = starts_[k];
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c)
      weight[c] = total(pack_at(block_at(first) + c * pack_size) * part(first));
    std::copy_n(weight, Width, r + tiles_[first] * pack_size);
    for (Index p = first + 1; p < starts_[k + 1]; ++p) combine(p, weight, part(p));
  }
  for (std::size_t k = count_; k-- > 0;) {
    const Index first = starts_[k];
    Pack sums[Width] = {};
    for (Index p = first + 1; p < starts_[k + 1]; ++p) {
#pragma GCC unroll 8
      for (int c = 0; c < Width; ++c) sums[c] += pack_at(block_at(p) + c * pack_size) * part(p);
    }
#pragma GCC unroll 8
    for (int c = 0; c < Width; ++c) weight[c] = total(sums[c]) - r[tiles_[first] * pack_size + c];
    part(first) = Pack{};
    combine(first, weight, part(first));
  }
}

MONOLCP_VECTORISED void TileCholesky::add(std::span<const Index> tiles,
                                          std::span<const Term> terms) {
  width_ == 6 ? add_terms<6>(tiles, terms) : add_terms<8>(tiles, terms);
}

MONOLCP_VECTORISED bool TileCholesky::factor() {
  return width_ == 6 ? eliminate<6>() : eliminate<8>();
}

MONOLCP_VECTORISED void TileCholesky::solve(double* r) const {
  width_ == 6 ? substitute<6>(r) : substitute<8>(r);
}

}  // namespace monolcp
