#pragma once

#include <cstddef>
#include <memory>

namespace monolcp {

/// An array of doubles that is not cleared, so the pages that go unused cost nothing.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : data_(new double[size]) {}
  double* data() const { return data_.get(); }

 private:
  std::unique_ptr<double[]> data_;  // NOLINT(modernize-avoid-c-arrays)
};

}  // namespace monolcp
