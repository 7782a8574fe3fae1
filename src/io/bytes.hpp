#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/memory.hpp"

namespace monolcp::io {

/// The most that compressed data may expand to.
inline constexpr std::size_t max_inflated_bytes = std::size_t{8} << 30;

/// The whole of a file, or of standard input for "-", with any gzip compression undone.
std::string load_bytes(const std::filesystem::path& file);

/// For a large file, the faults of small pages take much of the time.
template <class List>
void reserve_to_fill(List& list, std::size_t count) {
  list.reserve(count);
  prefer_large_pages(list.data(), count * sizeof(typename List::value_type));
}

enum class Header { zlib_or_gzip, none };

/// Expands deflated data, and verifies the checksum that comes with a header.
std::string inflated(std::string_view compressed, Header header = Header::zlib_or_gzip);

void append_utf8(std::string& text, char32_t code);

/// Turns the bytes of a text file into UTF-8 with no byte-order mark.
void decode_text(std::string& bytes);

}  // namespace monolcp::io
