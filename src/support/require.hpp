#pragma once

#include <fmt/format.h>

#include <stdexcept>

namespace monolcp {

/// Throws std::invalid_argument with the formatted message unless the caller's input is valid.
template <class... Args>
inline void require(bool valid, fmt::format_string<Args...> message, Args... args) {
  if (!valid) [[unlikely]] {
    throw std::invalid_argument(fmt::format(message, std::move(args)...));
  }
}

}  // namespace monolcp
