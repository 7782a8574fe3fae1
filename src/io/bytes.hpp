#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace monolcp::io {

/// The most that compressed data may expand to.
inline constexpr std::size_t max_inflated_bytes = std::size_t{8} << 30;

/// The whole of a file, or of standard input for "-", with any gzip compression undone.
std::string load_bytes(const std::filesystem::path& file);

enum class Header { zlib_or_gzip, none };

/// Expands deflated data, and verifies the checksum that comes with a header.
std::string inflated(std::string_view compressed, Header header = Header::zlib_or_gzip);

/// Turns the bytes of a text file into UTF-8 with no byte-order mark.
void decode_text(std::string& bytes);

}  // namespace monolcp::io
