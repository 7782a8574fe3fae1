#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace monolcp {

/// An array of doubles that is not cleared, so the pages that go unused cost nothing.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : data_(new double[size]), size_(size) {}
  double* data() const { return data_.get(); }
  std::span<double> span() const { return {data_.get(), size_}; }

 private:
  std::unique_ptr<double[]> data_;  // NOLINT(modernize-avoid-c-arrays)
  std::size_t size_ = 0;
};

}  // namespace monolcp
