#pragma once

// The short summaries that commands print for people.

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <span>
#include <string>

namespace monolcp::cli {

/// Prints nothing if the text is empty.
inline void print_line(std::string_view label, std::string_view text) {
  if (!text.empty()) std::cout << fmt::format("{:12}{}\n", label, text);
}

inline std::string preview(std::span<const double> values) {
  constexpr std::size_t most = 8;
  const auto shown = values.first(std::min(most, values.size()));
  const std::string rest = values.size() > most
                               ? fmt::format(" ... ({} in all; --json prints them)", values.size())
                               : "";
  return fmt::format("{:.6g}{}", fmt::join(shown, " "), rest);
}

}  // namespace monolcp::cli
