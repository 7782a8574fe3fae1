#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <string_view>
#include <vector>

#include "support/require.hpp"

namespace monolcp::io {

/// Reads binary data in either byte order, and never past its end.
class BinaryReader {
 public:
  BinaryReader(std::string_view bytes, std::endian order) : bytes_(bytes), order_(order) {}

  std::size_t bytes_left() const { return bytes_.size(); }
  std::endian order() const { return order_; }

  /// The bytes of the next `count` items.
  std::string_view take(std::size_t count, std::size_t item_size = 1) {
    require(count <= bytes_.size() / item_size,
            "the data is truncated: {} bytes are needed, but {} are left",
            static_cast<double>(count) * static_cast<double>(item_size), bytes_.size());
    const std::string_view taken = bytes_.substr(0, count * item_size);
    bytes_.remove_prefix(taken.size());
    return taken;
  }

  template <class Number>
  Number read() {
    return decode<Number>(take(sizeof(Number)).data());
  }

  template <class Number>
  std::vector<double> read_as_doubles(std::size_t count) {
    const char* first = take(count, sizeof(Number)).data();
    std::vector<double> values(count);
    for (std::size_t k = 0; k < count; ++k) {
      values[k] = static_cast<double>(decode<Number>(first + k * sizeof(Number)));
    }
    return values;
  }

 private:
  template <class Number>
  Number decode(const char* first) const {
    std::array<char, sizeof(Number)> raw;
    std::memcpy(raw.data(), first, raw.size());
    if (order_ != std::endian::native) std::reverse(raw.begin(), raw.end());
    return std::bit_cast<Number>(raw);
  }

  std::string_view bytes_;
  std::endian order_;
};

}  // namespace monolcp::io
