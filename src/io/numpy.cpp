// A .npy file is a Python dict that describes an array, then its bytes. A .npz file is a ZIP
// archive of them, in which SciPy keeps a sparse matrix as several arrays.
#include <algorithm>
#include <cstdint>

#include "io/binary.hpp"
#include "io/bytes.hpp"
#include "io/format.hpp"
#include "io/output.hpp"
#include "io/text.hpp"
#include "io/zip.hpp"

namespace monolcp::io {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr char native_order = std::endian::native == std::endian::little ? '<' : '>';

struct NumberType {
  std::string_view code;
  std::vector<double> (BinaryReader::*read)(std::size_t count);
};
template <class Number>
constexpr NumberType type(std::string_view code) {
  return {code, &BinaryReader::read_as_doubles<Number>};
}
constexpr std::array number_types{
    type<double>("f8"),        type<float>("f4"),        type<std::uint8_t>("b1"),
    type<std::int8_t>("i1"),   type<std::int16_t>("i2"), type<std::int32_t>("i4"),
    type<std::int64_t>("i8"),  type<std::uint8_t>("u1"), type<std::uint16_t>("u2"),
    type<std::uint32_t>("u4"), type<std::uint64_t>("u8")};

/// The text between `open` and `close`, with which the value of `key` must begin.
std::string_view header_value(std::string_view header, std::string_view key, std::string_view open,
                              char close) {
  const std::size_t place = header.find(fmt::format("'{}':", key));
  require(place != std::string_view::npos, "its header has no '{}'", key);
  header.remove_prefix(place + key.size() + 3);
  while (header.starts_with(' ')) header.remove_prefix(1);
  require(header.starts_with(open), "its '{}' is not that of a plain numeric array", key);
  header.remove_prefix(open.size());
  return header.substr(0, header.find(close));
}

struct Array {
  std::string_view header;
  std::string_view data;

  explicit Array(std::string_view bytes) {
    require(bytes.starts_with(magic), "it does not have the header of a NumPy array");
    BinaryReader file(bytes.substr(magic.size()), std::endian::little);
    const char version = file.take(2)[0];
    require(version >= 1 && version <= 3, "its .npy version, {}, is unknown", int{version});
    header = file.take(version == 1 ? file.read<std::uint16_t>() : file.read<std::uint32_t>());
    data = file.take(file.bytes_left());
  }

  bool is_number() const { return header_value(header, "shape", "(", ')').empty(); }
  /// A pickled None, known by the last operations of the pickle, which is never run.
  bool is_none() const {
    const std::string_view end = data.substr(data.size() - std::min<std::size_t>(data.size(), 12));
    return header_value(header, "descr", "'", '\'') == "|O" && is_number() &&
           data.ends_with("b.") && end.find("Nat") != std::string_view::npos;
  }
  /// Empty unless it is an array of strings.
  std::vector<std::string> texts() const {
    const std::string_view code = header_value(header, "descr", "'", '\'');
    if (code.size() < 3 || code[1] != 'U') return {};
    const std::size_t width = whole_number(to_number(code.substr(2)), 0, max_dimension, "a width");
    std::vector<std::string> all;
    for (BinaryReader reader(data, code[0] == '>' ? std::endian::big : std::endian::little);
         width > 0 && reader.bytes_left() > 0;) {
      std::string& text = all.emplace_back();
      for (const double character : reader.read_as_doubles<std::uint32_t>(width)) {
        if (character != 0) append_utf8(text, static_cast<char32_t>(character));
      }
    }
    return all;
  }

  Matrix matrix(bool flattens = false) const {
    const std::string_view code = header_value(header, "descr", "'", '\'');
    require(code.size() >= 2, "its header is damaged");
    require(code[1] != 'O',
            "it is an array of Python objects, which are never loaded; save "
            "numbers, or a sparse matrix with scipy.sparse.save_npz");
    require(code[1] != 'c', "it is complex; it must be real");
    const auto* stored = std::find_if(number_types.begin(), number_types.end(),
                                      [&](auto& known) { return known.code == code.substr(1); });
    require(stored != number_types.end(), "its type is {}; save it as float64", excerpt(code));
    std::vector<Index> shape;
    for (std::string_view size : split_cells(header_value(header, "shape", "(", ')'), ',')) {
      if (size.ends_with('L')) size.remove_suffix(1);  // From Python 2.
      shape.push_back(dimension(to_number(size)));
    }
    if (flattens && shape.size() == 3) {
      require(header_value(header, "fortran_order", "", ',').starts_with("False"),
              "its blocks are in Fortran's order; convert it with tocsr()");
      shape = {dimension(1.0 * shape[0] * shape[1]), shape[2]};
    }
    require(shape.size() <= 2, "it has {} dimensions; it must have 1 or 2", shape.size());
    shape.resize(2, 1);
    const std::string_view by_column = header_value(header, "fortran_order", "", ',');
    require(by_column.starts_with("True") || by_column.starts_with("False"),
            "its header is damaged");
    BinaryReader reader(data, code[0] == '>' ? std::endian::big : std::endian::little);
    std::vector<double> values = (reader.*stored->read)(std::size_t{1} * shape[0] * shape[1]);
    require(reader.bytes_left() == 0, "{} bytes follow the array; for several, use numpy.savez",
            reader.bytes_left());
    return Matrix::dense(shape[0], shape[1], std::move(values),
                         by_column.starts_with("True") ? Order::column_major : Order::row_major);
  }
};

std::vector<Variable> read_npy(Source& source) {
  const Array array(source.bytes);
  return {{std::string(source.default_name), array.matrix(), {}, array.is_number()}};
}

class Archive {
 public:
  explicit Archive(std::string_view bytes) : members_(read_zip(bytes)) {
    for (ZipMember& member : members_) {
      if (member.name.ends_with(".npy")) member.name.resize(member.name.size() - 4);
    }
  }

  std::vector<Variable> variables(std::string_view sparse_name) && {
    std::vector<Variable> found;
    for (const std::string name : {"", "J", "H", "P", "A", "G"}) {
      prefix_ = name.empty() ? name : name + ".";
      if (!has("format") || !has("shape") || !has("data")) continue;
      found.push_back({name.empty() ? std::string(sparse_name) : name, sparse_matrix()});
    }
    for (const ZipMember& member : members_) {
      if (member.name == "_is_array") continue;
      Variable variable;
      bool is_none = false;
      const Variable numbers = read_variable(member.name, [&] {
        const Array array(member.bytes);
        is_none = array.is_none();
        variable.texts = array.texts();
        variable.is_number = array.is_number();
        return array.matrix();
      });
      if (!is_none)
        found.push_back({member.name, numbers.matrix, numbers.defect, variable.is_number,
                         std::move(variable.texts)});
    }
    return found;
  }

 private:
  auto find(std::string_view name) {
    return std::find_if(members_.begin(), members_.end(), [&](const ZipMember& member) {
      return member.name == prefix_ + std::string(name);
    });
  }
  bool has(std::string_view name) { return find(name) != members_.end(); }

  /// Removes the member, so that it is not also listed as a variable.
  std::string take(std::string_view name) {
    require(has(name), "its sparse matrix has no '{}'", name);
    std::string bytes = std::move(find(name)->bytes);
    members_.erase(find(name));
    return bytes;
  }
  Matrix take_matrix(std::string_view name, bool flattens = false) {
    const std::string bytes = take(name);
    return at_place(name, [&] { return Array(bytes).matrix(flattens); });
  }
  std::vector<Index> take_indices(std::string_view name, Index least = 0) {
    const Matrix list = take_matrix(name);
    std::vector<Index> indices(list.values().size());
    list.for_each([&](std::size_t i, std::size_t j, double value) {
      indices[i * list.cols() + j] = whole_number(value, least, INT32_MAX, name);
    });
    return indices;
  }

  Matrix sparse_matrix() {
    std::string layout(Array(take("format")).data);
    std::erase(layout, '\0');  // It may be in UTF-32.
    const std::vector<Index> shape = take_indices("shape");
    require(shape.size() == 2, "its sparse array has {} dimensions; it must have 2", shape.size());
    const Index rows = dimension(shape[0]);
    const Index cols = dimension(shape[1]);
    require(
        layout == "csr" || layout == "csc" || layout == "coo" || layout == "dia" || layout == "bsr",
        "its sparse layout is {}; convert it with tocsr()", excerpt(layout));
    const Matrix data = take_matrix("data", layout == "bsr");
    if (layout == "bsr") return from_blocks(rows, cols, data);
    if (layout == "dia") return from_diagonals(rows, cols, data);
    if (layout != "coo") {
      return Matrix::compressed(rows, cols, take_indices("indptr"), take_indices("indices"),
                                {data.values().begin(), data.values().end()},
                                layout == "csr" ? Order::row_major : Order::column_major);
    }
    if (!has("coords")) {
      return Matrix::triplets(rows, cols, take_indices("row"), take_indices("col"), data.values());
    }
    const std::vector<Index> both = take_indices("coords");
    return Matrix::triplets(rows, cols, std::span(both).first(both.size() / 2),
                            std::span(both).subspan(both.size() / 2), data.values());
  }

  /// `data` has the blocks one below the other.
  Matrix from_blocks(Index rows, Index cols, const Matrix& data) {
    const std::vector<Index> starts = take_indices("indptr"), places = take_indices("indices");
    const auto block_rows = std::ssize(starts) - 1;
    const Index height = block_rows > 0 ? static_cast<Index>(rows / block_rows) : 0,
                width = data.cols();
    require(block_rows >= 0 && height * block_rows == rows && starts[0] == 0 &&
                std::ranges::is_sorted(starts) && starts.back() <= places.size() &&
                std::int64_t{starts.back()} * height <= data.rows(),
            "its blocks do not fit its shape");
    std::vector<Index> row_indices, col_indices;
    std::vector<double> values;
    for (Index k = 0; k < block_rows; ++k) {
      for (Index p = starts[k]; p < starts[k + 1] && width > 0; ++p) {
        require(places[p] < cols / width, "a block lies outside its shape");
        for (std::int64_t e = 0; e < std::int64_t{height} * width; ++e) {
          row_indices.push_back(k * height + static_cast<Index>(e / width));
          col_indices.push_back(places[p] * width + static_cast<Index>(e % width));
          values.push_back(dense_entry(data, p * height + e / width, e % width));
        }
      }
    }
    return Matrix::triplets(rows, cols, row_indices, col_indices, values);
  }

  Matrix from_diagonals(Index rows, Index cols, const Matrix& data) {
    const std::vector<Index> offsets = take_indices("offsets", -max_dimension);
    require(offsets.size() == data.rows(), "it has {} offsets for {} diagonals", offsets.size(),
            data.rows());
    std::vector<Index> row_indices;
    std::vector<Index> col_indices;
    std::vector<double> values;
    data.for_each([&](Index diagonal, Index j, double value) {
      const Index i = j - offsets[diagonal];
      if (i < 0 || i >= rows || j >= cols || value == 0) return;
      row_indices.push_back(i);
      col_indices.push_back(j);
      values.push_back(value);
    });
    return Matrix::triplets(rows, cols, row_indices, col_indices, values);
  }

  std::vector<ZipMember> members_;
  std::string prefix_;  ///< Of the members of the sparse matrix that is being read.
};

std::vector<Variable> read_npz(Source& source) {
  return Archive(source.bytes).variables(source.default_name);
}

template <class Item>
std::string npy(std::string_view code, std::string_view shape, std::span<const Item> items,
                bool by_column = false) {
  constexpr std::size_t header_size = 118;  // With the 10 bytes before it, it aligns the data.
  const std::string header =
      fmt::format("{{'descr': '{}{}', 'fortran_order': {}, 'shape': ({}), }}", native_order, code,
                  by_column ? "True" : "False", shape);
  std::string bytes(magic);
  bytes += {1, 0, header_size, 0};
  bytes += fmt::format("{:{}}\n", header, header_size - 1);
  if (!items.empty()) bytes.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
  return bytes;
}

template <class Number>
std::string npy_list(std::span<const Number> values) {
  return npy(std::is_integral_v<Number> ? "i4" : "f8", fmt::format("{},", values.size()), values);
}

std::string npy_dense(const Matrix& matrix) {
  return npy("f8", fmt::format("{}, {}", matrix.rows(), matrix.cols()), matrix.values(),
             matrix.order() == Order::column_major);
}

/// NumPy keeps text in UTF-32, padded to one width.
std::string npy_text(Names texts, std::string_view shape) {
  std::vector<std::u32string> decoded;
  std::size_t width = 1;
  for (const std::string& text : texts) {
    std::u32string& codes = decoded.emplace_back();
    for (const unsigned char byte : as_utf8(text)) {
      const int ones = std::countl_one(byte);
      if (ones != 1) codes += U'\0';
      codes.back() = codes.back() << 6 | (byte & 0x7f >> ones);
    }
    width = std::max(width, codes.size());
  }
  std::u32string padded;
  for (const std::u32string& codes : decoded) padded.append(codes).append(width - codes.size(), 0);
  return npy<char32_t>(fmt::format("U{}", width), shape, padded);
}

void write_npy(Output& output, std::span<const Field> fields) {
  const Matrix matrix = as_dense(first_array(fields));
  output << (fields[0].name == "M" ? npy_dense(matrix) : npy_list(matrix.values()));
}

void write_npz(Output& output, std::span<const Field> fields) {
  std::vector<ZipMember> members;
  const auto add = [&](std::string_view name, std::string bytes) {
    members.push_back({std::string(name) + ".npy", std::move(bytes)});
  };
  const Overloaded encode{
      [](std::string_view text) { return npy_text(std::array{std::string(text)}, ""); },
      [](Names names) { return npy_text(names, fmt::format("{},", names.size())); },
      [](double number) { return npy<double>("f8", "", std::array{number}); },
      [](std::span<const double> values) { return npy_list(values); },
      [](const Matrix& matrix) { return npy_dense(matrix); }};
  for (const Field& field : fields) {
    const Matrix* M = std::get_if<Matrix>(&field.value);
    if (M == nullptr || !M->is_sparse()) {
      add(field.name, std::visit(encode, field.value));
      continue;
    }
    const std::string prefix = field.name == "M" ? "" : fmt::format("{}.", field.name);
    add(prefix + "format",
        encode(std::string_view(M->order() == Order::row_major ? "csr" : "csc")));
    add(prefix + "shape", npy_list<Index>(std::array{M->rows(), M->cols()}));
    add(prefix + "indptr", npy_list(M->starts()));
    add(prefix + "indices", npy_list(M->indices()));
    add(prefix + "data", npy_list(M->values()));
  }
  write_zip(output, members);
}

}  // namespace

const Format npy_format{"npy", ".npy", Holds::one_array, read_npy, write_npy};
const Format npz_format{"npz", ".npz", Holds::workspace, read_npz, write_npz};

}  // namespace monolcp::io
