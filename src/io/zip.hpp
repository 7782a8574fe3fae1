#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace monolcp::io {

class Output;

struct ZipMember {
  std::string name;
  std::string bytes;
};

/// Expands every member of a ZIP or ZIP64 archive, and verifies its checksum.
std::vector<ZipMember> read_zip(std::string_view archive);
/// Writes without compression, up to 4 GiB.
void write_zip(Output& output, std::span<const ZipMember> members);

}  // namespace monolcp::io
