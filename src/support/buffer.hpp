#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "support/memory.hpp"

namespace monolcp {

/// An array that starts on a cache line. It is not cleared, so the pages that go unused cost
/// nothing, and each of the others is fetched by the thread that first writes to it.
template <class Value = double>
class BufferOf {
 public:
  BufferOf() = default;
  explicit BufferOf(std::size_t size) { resize(size); }

  /// Loses the values if it has to grow.
  void resize(std::size_t size) {
    if (size > capacity_) {
      *this = {};
      owner_.reset(new Value[size + line - 1]);
      capacity_ = size;
      prefer_large_pages(owner_.get(), size * sizeof(Value));
    }
    const std::size_t past = reinterpret_cast<std::uintptr_t>(owner_.get()) / sizeof(Value) % line;
    span_ = {owner_.get() + (line - past) % line, size};
  }
  Value* data() const { return span_.data(); }
  std::size_t size() const { return span_.size(); }
  std::span<Value> span() const { return span_; }
  Value& operator[](std::size_t i) const { return span_[i]; }

 private:
  static constexpr std::size_t line = 64 / sizeof(Value);
  std::unique_ptr<Value[]> owner_;
  std::size_t capacity_ = 0;
  std::span<Value> span_;
};
using Buffer = BufferOf<double>;

}  // namespace monolcp
