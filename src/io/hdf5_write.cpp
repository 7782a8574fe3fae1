// The oldest form of each structure, but for the groups, whose links stand in their headers.

#include <bit>

#include "io/hdf5.hpp"

namespace monolcp::io::hdf5 {
namespace {

constexpr std::uint64_t no_address = UINT64_MAX;
constexpr std::size_t superblock_size = 96;

/// Numbers, each with its size in bytes.
std::string pack(std::initializer_list<std::pair<std::uint64_t, int>> numbers) {
  std::string bytes;
  for (const auto& [value, size] : numbers) {
    for (int k = 0; k < size; ++k) bytes += static_cast<char>(value >> 8 * k);
  }
  return bytes;
}

class Writer {
 public:
  /// Each returns the address of its header.
  std::uint64_t add_group(const std::vector<Tree>& members) {
    Messages messages{{2, pack({{0, 2}, {no_address, 8}, {no_address, 8}})}, {10, pack({{0, 2}})}};
    for (const Tree& member : members) {
      const std::uint64_t address = member.values ? add_vector(*member.values, member.are_integers)
                                                  : add_group(member.members);
      messages.emplace_back(
          6, pack({{1, 2}, {member.name.size(), 1}}) + member.name + pack({{address, 8}}));
    }
    return add_header(messages);
  }

  std::string bytes = std::string(superblock_size, '\0');

 private:
  using Messages = std::vector<std::pair<int, std::string>>;

  std::uint64_t add_vector(const std::vector<double>& values, bool are_integers) {
    const std::size_t begin = bytes.size();
    for (const double value : values) {
      bytes += are_integers ? pack({{static_cast<std::int64_t>(value), 4}})
                            : pack({{std::bit_cast<std::uint64_t>(value), 8}});
    }
    const std::string type = are_integers ? pack({{0x10, 1}, {8, 3}, {4, 4}, {0, 2}, {32, 2}})
                                          : pack({{0x11, 1},
                                                  {0x3F20, 3},
                                                  {8, 4},
                                                  {0, 2},
                                                  {64, 2},
                                                  {52, 1},
                                                  {11, 1},
                                                  {0, 1},
                                                  {52, 1},
                                                  {1023, 4}});
    return add_header({{1, pack({{1, 1}, {1, 1}, {0, 6}, {values.size(), 8}})},
                       {3, type},
                       {5, pack({{2, 1}, {2, 1}, {2, 1}, {0, 1}})},
                       {8, pack({{3, 1},
                                 {1, 1},
                                 {values.empty() ? no_address : begin, 8},
                                 {bytes.size() - begin, 8}})}});
  }

  std::uint64_t add_header(const Messages& messages) {
    const auto pad = [](std::string& text) { text.resize((text.size() + 7) / 8 * 8); };
    std::string body;
    for (auto [type, content] : messages) {
      pad(content);
      body += pack({{type, 2}, {content.size(), 2}, {0, 4}}) + content;
    }
    pad(bytes);
    const std::size_t address = bytes.size();
    bytes += pack({{1, 2}, {messages.size(), 2}, {1, 4}, {body.size(), 4}, {0, 4}}) + body;
    return address;
  }
};

}  // namespace

std::string write(const std::vector<Tree>& members) {
  Writer writer;
  const std::uint64_t root = writer.add_group(members);
  const std::string superblock =
      "\x89HDF\r\n\x1a\n" + pack({{0, 5}, {8, 1}, {8, 2}, {4, 2}, {16, 2}, {0, 4}}) +
      pack({{0, 8}, {no_address, 8}, {writer.bytes.size(), 8}, {no_address, 8}, {0, 8}, {root, 8}});
  superblock.copy(writer.bytes.data(), superblock.size());
  return std::move(writer.bytes);
}

}  // namespace monolcp::io::hdf5
