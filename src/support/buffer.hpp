#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace monolcp {

/// An array of doubles that starts on a cache line. It is not cleared, so the pages that go unused
/// cost nothing.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : owner_(new double[size + line - 1]) {
    const std::size_t past = reinterpret_cast<std::uintptr_t>(owner_.get()) / sizeof(double) % line;
    span_ = {owner_.get() + (line - past) % line, size};
  }
  double* data() const { return span_.data(); }
  std::span<double> span() const { return span_; }

 private:
  static constexpr std::size_t line = 8;
  std::unique_ptr<double[]> owner_;
  std::span<double> span_;
};

}  // namespace monolcp
