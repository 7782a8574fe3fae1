#include "io/hdf5.hpp"

#include <algorithm>
#include <utility>

#include "io/binary.hpp"
#include "io/bytes.hpp"
#include "io/text.hpp"

namespace monolcp::io::hdf5 {
namespace {

constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
constexpr std::uint64_t undefined = UINT64_MAX;
constexpr std::string_view newer =
    "it uses a newer feature of HDF5, {}; rewrite it with `h5repack --high=1 --low=0`";
/// The most that deflate can shrink data by.
constexpr double most_compression = 1100;

enum Message : unsigned {
  dataspace = 1,
  link_info = 2,
  datatype = 3,
  link = 6,
  external = 7,
  layout = 8,
  filters = 11,
  attribute_message = 12,
  continuation = 16,
  symbol_table = 17
};
enum Filter : unsigned { deflate = 1, shuffle = 2, fletcher = 3 };

void require_intact(bool is_intact) { require(is_intact, "its HDF5 data is truncated or damaged"); }

}  // namespace

class Node::Cursor {
 public:
  Cursor(const File& file, std::string_view bytes) : file_(file), rest_(bytes) {}
  Cursor(const File& file, std::uint64_t address) : Cursor(file, file.bytes) { take(address); }

  std::size_t left() const { return rest_.size(); }
  std::string_view take(std::uint64_t count) {
    require_intact(count <= rest_.size());
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  std::uint64_t number(std::size_t size) {
    std::uint64_t value = 0;
    const std::string_view bytes = take(size);
    for (std::size_t k = size; k-- > 0;) value = value << 8 | static_cast<unsigned char>(bytes[k]);
    return value;
  }
  std::uint64_t length() { return number(file_.length_size); }
  std::uint64_t address() {
    const std::uint64_t value = number(file_.offset_size);
    return value == undefined >> (64 - 8 * file_.offset_size) ? undefined : value;
  }
  void expect(std::string_view mark) { require_intact(take(mark.size()) == mark); }

 private:
  File file_;
  std::string_view rest_;
};

Node Node::root(std::string_view bytes) {
  std::size_t start = 0;  // Another program's header may come first.
  while (start < bytes.size() && !bytes.substr(start).starts_with(signature))
    start = std::max<std::size_t>(512, 2 * start);
  require(start < bytes.size(), "it is not an HDF5 file");
  File file{bytes.substr(start), 8, 8};
  Cursor block(file, signature.size());
  const std::uint64_t version = block.number(1);
  if (version < 2) block.take(4);
  file.offset_size = block.number(1);
  file.length_size = block.number(1);
  for (const std::size_t size : {file.offset_size, file.length_size})
    require_intact(size == 2 || size == 4 || size == 8);
  block.take((version == 0 ? 9 : version == 1 ? 13 : 1) + 2 * file.offset_size);
  require(block.number(file.offset_size) <= bytes.size(), "it is truncated");
  if (version < 2) block.take(2 * file.offset_size);
  return {file, block.number(file.offset_size)};
}

Node::Node(File file, std::uint64_t address) : file_(file) {
  Cursor header(file_, address);
  const bool is_first_version = header.number(1) == 1;
  std::uint64_t flags = 0, size = 0;
  if (is_first_version) {
    header.take(7);
    size = header.number(4);
    header.take(4);
  } else {
    header.expect("HDR\x02");
    flags = header.number(1);
    header.take(((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0));
    size = header.number(std::size_t{1} << (flags & 3));
  }
  std::vector<std::string_view> blocks{header.take(size)};
  const std::size_t prefix = is_first_version ? 8 : (flags & 4) != 0 ? 6 : 4;
  for (std::size_t k = 0, total = 0; k < blocks.size(); ++k) {
    require_intact((total += blocks[k].size() + 1) <= file_.bytes.size());  // Or they form a loop.
    for (Cursor block(file_, blocks[k]); block.left() >= prefix;) {
      Cursor head(file_, block.take(prefix));
      const auto type = static_cast<unsigned>(head.number(is_first_version ? 2 : 1));
      const std::string_view body = block.take(head.number(2));
      const bool is_shared = (head.number(1) & 2) != 0;
      require(!is_shared || (type != dataspace && type != datatype && type != filters), newer,
              "shared messages");
      if (type != continuation) {
        take_message(type, body);
        continue;
      }
      Cursor place(file_, body), next(file_, place.address());
      const std::string_view more = next.take(place.length());
      require_intact(is_first_version || more.size() >= 8);
      blocks.push_back(is_first_version ? more : more.substr(4, more.size() - 8));
    }
  }
}

void Node::take_message(unsigned type, std::string_view body) {
  Cursor message(file_, body);
  if (type == dataspace) space_ = body;
  if (type == datatype) type_ = body;
  if (type == layout) layout_ = body;
  if (type == filters) filters_ = body;
  if (type == attribute_message) attributes_.push_back(body);
  if (type == link) read_link(message);
  require(type != external, "it keeps its numbers in another file");
  if (type == symbol_table) {
    require_intact(links_.empty());
    const std::uint64_t tree = message.address();
    read_symbols(tree, message.address());
  }
  if (type == link_info) {
    message.take((message.number(2) & 0x100) != 0 ? 8 : 0);
    require(message.address() == undefined, newer, "a group with a fractal heap");
  }
}

void Node::read_link(Cursor link) {
  const std::uint64_t flags = link.number(2) >> 8;
  const bool is_hard = (flags & 8) == 0 || link.number(1) == 0;
  link.take(((flags & 4) != 0 ? 8 : 0) + ((flags & 16) != 0 ? 1 : 0));
  const std::string name(link.take(link.number(std::size_t{1} << (flags & 3))));
  links_[name] = is_hard ? link.address() : undefined;
}

/// Calls visit(key, child) for each entry on the lowest level of a B-tree.
template <class Visit>
void Node::walk_tree(std::uint64_t address, std::size_t key_size, const Visit& visit) const {
  std::vector<std::uint64_t> nodes{address};
  for (std::size_t k = 0, entries = 0; k < nodes.size() && address != undefined; ++k) {
    Cursor node(file_, nodes[k]);
    node.expect("TREE");
    const bool is_lowest = node.number(2) >> 8 == 0;
    const std::uint64_t count = node.number(2);
    require_intact((entries += count) <= file_.bytes.size() / 4);  // Or they form a loop.
    node.take(2 * file_.offset_size);
    for (std::uint64_t entry = 0; entry < count; ++entry) {
      const Cursor key(file_, node.take(key_size));
      is_lowest ? visit(key, node.address()) : nodes.push_back(node.address());
    }
  }
}

void Node::read_symbols(std::uint64_t tree, std::uint64_t heap) {
  Cursor heap_header(file_, heap);
  heap_header.expect("HEAP");
  heap_header.take(4);
  const std::uint64_t size = heap_header.length();
  heap_header.length();
  const std::string_view names = Cursor(file_, heap_header.address()).take(size);
  std::size_t letters = 0;
  walk_tree(tree, file_.length_size, [&](const Cursor&, std::uint64_t address) {
    Cursor symbols(file_, address);
    symbols.expect("SNOD");
    for (std::uint64_t count = symbols.number(4) >> 16; count > 0; --count) {
      const std::uint64_t place = symbols.address();
      require_intact(place < names.size());
      const std::string name(names.substr(place, names.find('\0', place) - place));
      require_intact((letters += name.size()) <= names.size() &&
                     links_.emplace(name, symbols.address()).second);
      symbols.take(24);
    }
  });
}

std::vector<std::string> Node::names() const {
  std::vector<std::string> all;
  for (const auto& entry : links_) all.push_back(entry.first);
  return all;
}

std::optional<Node> Node::find(const std::string& name) const {
  const auto found = links_.find(name);
  if (found == links_.end()) return {};
  require(found->second != undefined, "{} is only a link", excerpt(name));
  return Node(file_, found->second);
}

Node Node::operator[](const std::string& name) const {
  std::optional<Node> member = find(name);
  if (!member) throw std::invalid_argument(fmt::format("it has no '{}'", name));
  return *member;
}

std::optional<Node> Node::attribute(std::string_view name) const {
  for (const std::string_view body : attributes_) {
    Cursor message(file_, body);
    const std::uint64_t version = message.number(2) & 0xFF;
    const std::array sizes{message.number(2), message.number(2), message.number(2)};
    if (version == 3) message.take(1);
    std::array<std::string_view, 3> parts;
    for (std::size_t k = 0; k < 3; ++k)
      parts[k] = message.take(version == 1 ? (sizes[k] + 7) / 8 * 8 : sizes[k]);
    if (parts[0].substr(0, parts[0].find('\0')) != name) continue;
    Node found(file_);
    found.type_ = parts[1];
    found.space_ = parts[2];
    found.own_entries_ = message.take(message.left());
    return found;
  }
  return {};
}

std::vector<std::uint64_t> Node::shape() const {
  Cursor space(file_, space_);
  const std::uint64_t version = space.number(1);
  std::vector<std::uint64_t> lengths(space.number(1));
  if (space.take(version == 1 ? 6 : 2)[1] == 2 && version > 1) return {0};
  for (std::uint64_t& length : lengths) length = space.length();
  return lengths;
}

bool Node::has_numbers() const { return is_array() && (type_[0] & 15) <= 1; }

std::vector<double> Node::numbers() const {
  require(has_numbers(), "it is not an array of real numbers");
  Cursor type(file_, type_);
  const bool is_real = (type.number(1) & 15) == 1;
  const std::uint64_t bits = type.number(3), size = type.number(4);
  require(size == 8 || size == 4 || (!is_real && (size == 2 || size == 1)),
          "its numbers have {} bytes", size);
  const std::string bytes = raw_entries(size);
  BinaryReader reader(bytes, (bits & 1) != 0 ? std::endian::big : std::endian::little);
  const auto as = [&]<class Signed>(Signed) {
    const std::size_t count = bytes.size() / size;
    if (is_real)
      return size == 8 ? reader.read_as_doubles<double>(count)
                       : reader.read_as_doubles<float>(count);
    return (bits & 8) != 0 ? reader.read_as_doubles<Signed>(count)
                           : reader.read_as_doubles<std::make_unsigned_t<Signed>>(count);
  };
  return size == 8   ? as(std::int64_t{})
         : size == 4 ? as(std::int32_t{})
         : size == 2 ? as(std::int16_t{})
                     : as(std::int8_t{});
}

std::string Node::text() const {
  Cursor type(file_, type_);
  require((type.number(4) & 15) == 3, "it is not a string of fixed length");
  const std::string padded = raw_entries(type.number(4));
  return padded.substr(0, padded.find_first_of(std::string_view(" \0", 2)));
}

std::string Node::raw_entries(std::size_t entry_size) const {
  double count = 1;
  for (const std::uint64_t length : shape()) count *= static_cast<double>(length);
  const double bytes = count * static_cast<double>(entry_size);
  if (bytes == 0) return {};
  require(bytes <= std::min<double>(max_inflated_bytes,
                                    most_compression * static_cast<double>(file_.bytes.size())),
          "it claims {} entries, which is more than the file can hold, or than the limit of {} GiB",
          count, max_inflated_bytes >> 30);
  const auto size = static_cast<std::size_t>(bytes);
  if (layout_.empty()) return std::string(Cursor(file_, own_entries_).take(size));
  Cursor place(file_, layout_);
  const std::uint64_t version = place.number(1);
  std::uint64_t lengths = version < 3 ? place.number(1) : 0;
  const std::uint64_t kind = place.number(1);
  if (version < 3) place.take(5);
  if (kind == 0)
    return place.take(version < 3 ? 4 * lengths + 4 : 2), std::string(place.take(size));
  if (kind == 1) return std::string(Cursor(file_, place.address()).take(size));
  require(kind == 2 && version <= 3, newer, "an index of chunks");
  if (version == 3) lengths = place.number(1);
  require_intact(lengths == shape().size() + 1 && lengths >= 2);
  return read_chunks(place, entry_size, size / entry_size);
}

std::string Node::read_chunks(Cursor layout, std::size_t entry_size, std::size_t count) const {
  const std::vector<std::uint64_t> whole = shape();
  const std::size_t rank = whole.size();
  require(rank <= 2, "it has {} dimensions; it must have 2", rank);
  const std::uint64_t tree = layout.address();
  const std::uint64_t height = rank == 2 ? layout.number(4) : 1, width = layout.number(4);
  const std::uint64_t rows = rank == 2 ? whole[0] : 1, columns = whole.back();
  std::string entries(count * entry_size, '\0');
  std::size_t stored = 0;
  walk_tree(tree, 8 * (rank + 2), [&](Cursor key, std::uint64_t address) {
    const std::uint64_t size = key.number(4), skipped = key.number(4);
    const std::uint64_t top = rank == 2 ? key.number(8) : 0, left = key.number(8);
    require_intact((stored += size) <= file_.bytes.size() && top < rows && left < columns);
    const std::string chunk = undo_filters(Cursor(file_, address).take(size),
                                           static_cast<std::uint32_t>(skipped), entry_size);
    require_intact(chunk.size() / entry_size == height * width);
    for (std::uint64_t i = 0; i < std::min(height, rows - top); ++i) {
      chunk.copy(&entries[((top + i) * columns + left) * entry_size],
                 std::min(width, columns - left) * entry_size, i * width * entry_size);
    }
  });
  return entries;
}

std::string Node::undo_filters(std::string_view chunk, std::uint32_t skipped,
                               std::size_t entry_size) const {
  std::string bytes(chunk);
  if (filters_.empty()) return bytes;
  Cursor list(file_, filters_);
  const bool is_first_version = list.number(1) == 1;
  std::vector<std::uint64_t> names(list.number(1));
  require_intact(names.size() <= 32);
  if (is_first_version) list.take(6);
  for (std::uint64_t& name : names) {
    name = list.number(2);
    const std::uint64_t label = is_first_version || name >= 256 ? list.number(2) : 0,
                        values = list.number(4) >> 16;
    list.take(label + 4 * (values + (is_first_version ? values % 2 : 0)));
  }
  require_intact(std::ranges::count(names, deflate) <= 1);
  for (std::size_t k = names.size(); k-- > 0;) {
    if ((skipped >> k & 1) != 0) continue;
    require(names[k] >= deflate && names[k] <= fletcher,
            "it is compressed with HDF5's filter {}; only gzip is read", names[k]);
    if (names[k] == deflate) bytes = inflated(bytes);
    if (names[k] == fletcher) bytes.resize(bytes.size() - std::min<std::size_t>(4, bytes.size()));
    if (names[k] != shuffle) continue;
    const std::string planes = bytes;
    const std::size_t count = bytes.size() / entry_size;
    for (std::size_t p = 0; p < count * entry_size; ++p)
      bytes[p] = planes[p % entry_size * count + p / entry_size];
  }
  return bytes;
}

}  // namespace monolcp::io::hdf5
