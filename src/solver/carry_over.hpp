#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "support/vector.hpp"

namespace monolcp {

/// Moves a point from the unknowns of one problem to those of the next, by the caller's ids. Equal
/// ids are matched in their order. Allocates nothing once its storage has grown.
class CarryOver {
 public:
  /// Leaves x empty if it says nothing about the new problem, and has 0 for each new id.
  void to(std::span<const std::int64_t> ids, std::size_t size, Vector& x) {
    if (ids.empty() || ids_.empty()) {
      if (x.size() != size) x.clear();
    } else if (!x.empty() && !std::ranges::equal(ids, ids_)) {
      sort(ids_, before_);
      sort(ids, after_);
      moved_.assign(size, 0.0);
      auto old = before_.begin();
      for (const auto& [id, place] : after_) {
        while (old != before_.end() && old->first < id) ++old;
        if (old != before_.end() && old->first == id) moved_[place] = x[(old++)->second];
      }
      x = moved_;
    }
    ids_.assign(ids.begin(), ids.end());
  }

 private:
  using Sorted = std::vector<std::pair<std::int64_t, std::size_t>>;

  static void sort(std::span<const std::int64_t> ids, Sorted& sorted) {
    sorted.clear();
    for (const std::int64_t id : ids) sorted.emplace_back(id, sorted.size());
    if (!std::ranges::is_sorted(ids)) std::ranges::sort(sorted);
  }

  std::vector<std::int64_t> ids_;
  Sorted before_, after_;
  Vector moved_;
};

}  // namespace monolcp
