#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "monolcp/matrix.hpp"
#include "support/memory.hpp"

namespace monolcp {

/// Items sorted into numbered groups, in one array.
template <class Item>
class Groups {
 public:
  /// `list_items(add)` passes each item to add(group, item). It is called twice: to count and fill.
  template <class ListItems>
  void group_by(Index groups, const ListItems& list_items) {
    starts_.clear();
    resize_in_parallel(starts_, static_cast<std::size_t>(groups) + 2);
    list_items([&](Index group, const Item&) { ++starts_[group + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    resize_in_parallel(items_, starts_.back());
    list_items([&](Index group, const Item& item) { items_[starts_[group + 1]++] = item; });
  }

  std::span<Item> operator[](Index group) {
    return {items_.data() + starts_[group], items_.data() + starts_[group + 1]};
  }
  std::span<const Item> operator[](Index group) const {
    return {items_.data() + starts_[group], items_.data() + starts_[group + 1]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<Item> items_;
};

}  // namespace monolcp
