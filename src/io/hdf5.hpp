#pragma once

// The part of HDF5 that files of numbers use, after the HDF Group's "HDF5 File Format
// Specification". The reference library can crash or hang on a damaged file, so it is not used.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace monolcp::io::hdf5 {

/// A group, an array or an attribute, in bytes that must outlive it. Every fault in the file throws
/// std::invalid_argument.
class Node {
 public:
  static Node root(std::string_view bytes);

  std::vector<std::string> names() const;
  std::optional<Node> find(const std::string& name) const;
  Node operator[](const std::string& name) const;
  std::optional<Node> attribute(std::string_view name) const;

  bool is_array() const { return !type_.empty(); }
  /// Whether the entries are integers or real numbers.
  bool has_numbers() const;
  /// The last index runs fastest.
  std::vector<std::uint64_t> shape() const;
  std::vector<double> numbers() const;
  /// Of a string of fixed length.
  std::string text() const;

 private:
  struct File {
    std::string_view bytes;  ///< From the address 0 on.
    std::size_t offset_size, length_size;
  };
  class Cursor;

  explicit Node(File file) : file_(file) {}
  Node(File file, std::uint64_t address);
  void take_message(unsigned type, std::string_view body);
  void read_link(Cursor link);
  void read_symbols(std::uint64_t tree, std::uint64_t heap);
  std::string raw_entries(std::size_t entry_size) const;
  std::string read_chunks(Cursor layout, std::size_t entry_size, std::size_t count) const;
  std::string undo_filters(std::string_view chunk, std::uint32_t skipped,
                           std::size_t entry_size) const;
  template <class Visit>
  void walk_tree(std::uint64_t address, std::size_t key_size, const Visit& visit) const;

  File file_;
  std::map<std::string, std::uint64_t> links_;
  std::vector<std::string_view> attributes_;
  std::string_view space_, type_, layout_, filters_, own_entries_;
};

/// A tree of groups and vectors, to be written.
struct Tree {
  std::string name;
  std::vector<Tree> members{};
  std::optional<std::vector<double>> values{};  ///< None for a group.
  bool are_integers = false;
};
std::string write(const std::vector<Tree>& members);

}  // namespace monolcp::io::hdf5
