#include "methods/first_order/submatrix.hpp"

#include <algorithm>
#include <numeric>

#include "problem/factored/factors.hpp"
#include "support/assembly.hpp"
#include "support/buffer.hpp"
#include "support/lines.hpp"
#include "support/parts.hpp"

namespace monolcp::descent {
namespace {

/// All the unknowns, by products with M itself.
class Whole final : public Submatrix {
 public:
  explicit Whole(const Operator& M) : M_(M), x_(M.size()), y_(M.size()) {}

  void select(std::vector<Index>& members) override {
    members.resize(M_.size());
    std::iota(members.begin(), members.end(), 0);
  }
  void multiply(ConstView x, View y) override {
    const ConstSpan unit = M_.scales().unit;
    for (std::size_t i = 0; i < x.size(); ++i) x_[i] = unit[i] * x[i];
    M_.apply(x_, y_);
    for (std::size_t i = 0; i < x.size(); ++i) y[i] = static_cast<float>(unit[i] * y_[i]);
  }
  bool is_whole() const override { return true; }
  double work() const override { return M_.product_work(); }

 private:
  const Operator& M_;
  Vector x_, y_;
};

class Dense final : public Submatrix {
 public:
  Dense(const Operator& M, bool is_symmetric)
      : M_(M.entries()),
        unit_(M.scales().unit),
        by_rows_(is_symmetric || M_.order() == Order::row_major) {}

  void select(std::vector<Index>& members) override {
    size_ = members.size();
    values_.resize(size_ * size_);
    Vector unit(size_);
    for (std::size_t k = 0; k < size_; ++k) unit[k] = unit_[members[k]];
    const auto gather = [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; ++k) {
        const double* given = M_.values().data() + members[k] * unit_.size();
        float* kept = line(k);
        for (std::size_t p = 0; p < size_; ++p)
          kept[p] = static_cast<float>(unit[k] * given[members[p]] * unit[p]);
      }
    };
    in_parts(size_, gather, size_ * size_);
  }

  void multiply(ConstView x, View y) override {
    const auto rows = [=, this](std::size_t begin, std::size_t end) {
      if (!by_rows_) std::fill(y.data() + begin, y.data() + end, 0.0F);
      for (std::size_t j = 0; !by_rows_ && j < size_; ++j) add_line(j, x[j], begin, end, y);
      for (std::size_t i = begin; by_rows_ && i < end; ++i) {
        const float* row = line(i);
        float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(64)
        for (std::size_t j = 0; j < size_; ++j) sum += row[j] * x[j];
        y[i] = sum;
      }
    };
    in_parts(size_, rows, by_rows_ ? size_ * size_ / 8 : 32 * size_);
  }

  double add_few_columns(std::span<const Index> places, ConstView x, View y) override {
    in_parts(size_, [=, this](std::size_t begin, std::size_t end) {
      for (const Index j : places) add_line(j, x[j], begin, end, y);
    });
    return entry_work * static_cast<double>(places.size() * size_);
  }

  double work() const override { return entry_work * static_cast<double>(size_ * size_); }

 private:
  static constexpr double entry_work = 0.15;

  float* line(std::size_t k) const { return values_.data() + k * size_; }
  void add_line(std::size_t k, float factor, std::size_t begin, std::size_t end, View y) const {
    const float* entries = line(k);
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) y[i] += factor * entries[i];
  }

  const Matrix& M_;
  ConstSpan unit_;
  bool by_rows_;
  std::size_t size_ = 0;
  BufferOf<float> values_;
};

/// Sliced ELLPACK: rows of about one length go in fours, with their entries interleaved. A product
/// then has four sums under way at once, and a quarter of the branches.
class Sparse final : public Submatrix {
 public:
  Sparse(const Operator& M, bool is_symmetric)
      : M_(stored_by_rows(M.entries(), is_symmetric)),
        unit_(M.scales().unit),
        place_(M.size()),
        length_(M.size()) {}

  void select(std::vector<Index>& members) override {
    size_ = members.size();
    sort_by_length(members);
    starts_.assign(1, 0);
    for (std::size_t k = 0; k < size_; ++k) {
      place_[members[k]] = static_cast<Index>(k);
      if (k % slice == 0) starts_.push_back(starts_.back() + slice * length_[members[k]]);
    }
    entries_.resize(starts_.back());
    const auto gather = [&](std::size_t begin, std::size_t end) {
      std::fill(entries_.data() + starts_[begin], entries_.data() + starts_[end], Entry{});
      for (std::size_t k = slice * begin; k < std::min(size_, slice * end); ++k) {
        Entry* entry = entries_.data() + starts_[k / slice] + k % slice;
        const double row_unit = unit_[members[k]];
        for_each_in_line(M_, members[k], [&](Index j, double value) {
          if (place_[j] < 0) return;
          *entry = {place_[j], static_cast<float>(row_unit * value * unit_[j])};
          entry += slice;
        });
      }
    };
    in_parts(starts_.size() - 1, gather, entries_.size());
  }

  void multiply(ConstView x, View y) override {
    const std::size_t slices = starts_.size() - 1, parts = count_parts(entries_.size());
    in_parallel(parts, [&](std::size_t k) {
      multiply_slices(part_start(k, parts, slices), part_start(k + 1, parts, slices), x.data(),
                      y.data());
    });
  }

  double add_few_columns(std::span<const Index> places, ConstView x, View y) override {
    double work = 0;
    for (const Index j : places) {
      for (std::size_t p = starts_[j / slice] + j % slice; p < starts_[j / slice + 1];
           p += slice, ++work) {
        y[entries_[p].column] += entries_[p].value * x[j];
      }
    }
    return 2 * work;
  }

  double work() const override { return 0.7 * static_cast<double>(entries_.size()); }

 private:
  struct Entry {
    Index column;
    float value;
  };
  static constexpr std::size_t slice = 4;
  /// Rows are sorted only within runs of this many, so that neighbours stay near each other.
  static constexpr std::size_t window = 64;

  void sort_by_length(std::vector<Index>& members) {
    std::ranges::fill(place_, -1);
    for (const Index i : members) place_[i] = 0;
    const auto sort_windows = [&](std::size_t begin, std::size_t end) {
      for (std::size_t first = window * begin; first < window * end; first += window) {
        const auto run = std::span(members).subspan(first, std::min(window, size_ - first));
        for (const Index i : run) {
          Index length = 0;
          for_each_in_line(M_, i, [&](Index j, double) { length += place_[j] + 1; });
          length_[i] = length;
        }
        std::ranges::sort(run, [&](Index a, Index b) {
          return std::pair(length_[b], a) < std::pair(length_[a], b);
        });
      }
    };
    in_parts((size_ + window - 1) / window, sort_windows, M_.values().size());
  }

  MONOLCP_VECTORISED MONOLCP_SCALAR void multiply_slices(std::size_t begin, std::size_t end,
                                                         const float* x, float* y) const {
    const Entry* entry = entries_.data() + starts_[begin];
    for (std::size_t s = begin; s < end; ++s) {
      std::array<float, slice> sum{};
      for (const Entry* last = entries_.data() + starts_[s + 1]; entry != last; entry += slice) {
        read_ahead(entry);
        for (std::size_t k = 0; k < slice; ++k) sum[k] += entry[k].value * x[entry[k].column];
      }
      for (std::size_t k = 0; k < slice; ++k) {
        if (slice * s + k < size_) y[slice * s + k] = sum[k];
      }
    }
  }

  Matrix M_;
  ConstSpan unit_;
  std::vector<Index> place_;   ///< Among the members, or −1.
  std::vector<Index> length_;  ///< Of a member's row, within the submatrix.
  std::size_t size_ = 0;
  std::vector<std::size_t> starts_;  ///< Of each slice.
  BufferOf<Entry> entries_;
};

}  // namespace

double Submatrix::add_few_columns(std::span<const Index>, ConstView x, View y) {
  product_.resize(x.size());
  multiply(x, product_);
  add_multiple(y, 1, product_);
  return work();
}

std::unique_ptr<Submatrix> make_submatrix(const Operator& M, bool is_symmetric) {
  if (!M.has_entries() && M.factors() != nullptr && !M.factors()->is_dense())
    return make_factored_submatrix(M);
  const double copy_bytes =
      (M.entries().is_sparse() ? 20.0 : 4.0) * static_cast<double>(M.entries().values().size());
  if (!M.has_entries() || !has_room_for(copy_bytes)) return std::make_unique<Whole>(M);
  if (M.entries().is_sparse()) return std::make_unique<Sparse>(M, is_symmetric);
  return std::make_unique<Dense>(M, is_symmetric);
}

}  // namespace monolcp::descent
