// A v5 file is a header and a run of elements. Each has a type, a length and data, padded to 8
// bytes. A variable is an element that holds elements: flags, dimensions, name and values.
#include <limits>
#include <string>

#include "io/bytes.hpp"
#include "io/mat.hpp"
#include "io/output.hpp"
#include "io/text.hpp"

namespace monolcp::io::mat {
namespace {

constexpr std::size_t tag_size = 8;

std::size_t padding(std::size_t length) { return (tag_size - length % tag_size) % tag_size; }

struct Element {
  std::uint32_t type;
  std::string_view data;
  std::endian order;

  BinaryReader reader() const { return {data, order}; }
  std::vector<double> numbers() const {
    const NumberType& stored = number_type(type);
    require(data.size() % stored.size == 0, "the data is damaged: it ends within a number");
    return (reader().*stored.read)(data.size() / stored.size);
  }
};

Element next_element(BinaryReader& reader) {
  const auto first = reader.read<std::uint32_t>();
  // Up to 4 bytes of data may share the tag, and then the length shares a word with the type.
  if (const std::uint32_t length = first >> 16; length != 0) {
    require(length <= 4, "the data is damaged: a short element claims {} bytes", length);
    return {first & 0xffff, reader.take(4).substr(0, length), reader.order()};
  }
  const std::string_view data = reader.take(reader.read<std::uint32_t>());
  if (first != MAT_T_COMPRESSED) reader.take(std::min(padding(data.size()), reader.bytes_left()));
  return {first, data, reader.order()};
}

Matrix read_sparse(BinaryReader& parts, Index rows, Index cols, bool is_logical) {
  const std::vector<double> indices = next_element(parts).numbers();
  const std::vector<double> starts = next_element(parts).numbers();
  Element values = next_element(parts);
  // MATLAB labels the bytes of a logical sparse matrix as doubles.
  if (is_logical && values.data.size() <= indices.size()) values.type = MAT_T_UINT8;
  return sparse_matrix(rows, cols, starts, indices, values.numbers());
}

Variable read_array(const Element& array) {
  require(array.type == MAT_T_MATRIX, "the data is damaged: type {} is not a variable", array.type);
  BinaryReader parts = array.reader();
  const auto flags = next_element(parts).reader().read<std::uint32_t>();
  const std::uint32_t array_class = flags & 0xff;
  // An object, such as a string or a table, has no dimensions.
  const std::vector<double> shape =
      array_class == MAT_C_OPAQUE ? std::vector<double>() : next_element(parts).numbers();
  return read_variable(next_element(parts).data, [&] {
    require_real_matrix(array_class, (flags & MAT_F_COMPLEX) != 0, shape.size());
    const Index rows = dimension(shape[0]);
    const Index cols = dimension(shape[1]);
    return array_class == MAT_C_SPARSE
               ? read_sparse(parts, rows, cols, (flags & MAT_F_LOGICAL) != 0)
               : Matrix::dense(rows, cols, next_element(parts).numbers());
  });
}

Variable read_next(BinaryReader& file) {
  const Element element = next_element(file);
  if (element.type != MAT_T_COMPRESSED) return read_array(element);
  const std::string bytes = inflated(element.data);
  BinaryReader inner(bytes, file.order());
  return read_array(next_element(inner));
}

template <class Number>
Element element_of(matio_types type, std::span<const Number> values) {
  return {type,
          {reinterpret_cast<const char*>(values.data()), values.size_bytes()},
          std::endian::native};
}

template <class Number>
void write_raw(Output& output, Number number) {
  output << std::string_view(reinterpret_cast<const char*>(&number), sizeof(number));
}

void write_tag(Output& output, std::uint32_t type, std::size_t length) {
  write_raw(output, type);
  write_raw(output, static_cast<std::uint32_t>(length));
}

void write_array(Output& output, std::string_view name, matio_classes array_class,
                 std::array<Index, 2> shape, const std::vector<Element>& data) {
  // MATLAB wants room for at least one entry in a sparse matrix.
  const auto room = std::max<std::uint32_t>(1, data.begin()->data.size() / sizeof(Index));
  const std::array<std::uint32_t, 2> flags{array_class, array_class == MAT_C_SPARSE ? room : 0};
  std::vector<Element> parts{element_of<std::uint32_t>(MAT_T_UINT32, flags),
                             element_of<Index>(MAT_T_INT32, shape),
                             element_of<char>(MAT_T_INT8, name)};
  for (const Element& part : data) parts.push_back(part);
  std::size_t length = 0;
  for (const Element& part : parts)
    length += tag_size + part.data.size() + padding(part.data.size());
  require(length <= std::numeric_limits<std::int32_t>::max(),
          "{} takes more than the 2 GiB that a MATLAB v5 variable can hold; use .mtx", name);
  write_tag(output, MAT_T_MATRIX, length);
  for (const Element& part : parts) {
    write_tag(output, part.type, part.data.size());
    output << part.data << std::string(padding(part.data.size()), '\0');
  }
}

Matrix by_column(const Matrix& matrix) {
  if (matrix.order() == Order::column_major) return matrix;
  if (!matrix.is_sparse()) {
    std::vector<double> values(matrix.values().size());
    const std::size_t rows = matrix.rows();
    matrix.for_each([&](Index i, Index j, double value) { values[i + j * rows] = value; });
    return Matrix::dense(matrix.rows(), matrix.cols(), std::move(values));
  }
  std::vector<Index> rows;
  rows.reserve(matrix.values().size());
  matrix.for_each([&](Index i, Index, double) { rows.push_back(i); });
  return Matrix::triplets(matrix.rows(), matrix.cols(), rows, matrix.indices(), matrix.values());
}

void write_matrix(Output& output, std::string_view name, const Matrix& matrix) {
  const Matrix columns = by_column(matrix);
  const std::array shape{matrix.rows(), matrix.cols()};
  const Element values = element_of(MAT_T_DOUBLE, columns.values());
  if (matrix.is_sparse()) {
    write_array(output, name, MAT_C_SPARSE, shape,
                {element_of(MAT_T_INT32, columns.indices()),
                 element_of(MAT_T_INT32, columns.starts()), values});
  } else {
    write_array(output, name, MAT_C_DOUBLE, shape, {values});
  }
}

void write_text(Output& output, std::string_view name, std::string_view bytes) {
  const std::string text = as_utf8(bytes);
  const auto begins_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  const auto length = static_cast<Index>(std::count_if(text.begin(), text.end(), begins_character));
  write_array(output, name, MAT_C_CHAR, {1, length}, {element_of<char>(MAT_T_UTF8, text)});
}

/// A cell array, whose cells are nameless arrays nested in it.
void write_names(Output& output, std::string_view name, Names names) {
  std::vector<std::string> arrays(names.size());
  std::vector<Element> cells;
  cells.reserve(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    Output cell([&](std::string_view bytes) { arrays[k] += bytes; });
    write_text(cell, "", names[k]);
    cell.flush();
    cells.push_back(element_of<char>(MAT_T_MATRIX, std::string_view(arrays[k]).substr(tag_size)));
  }
  write_array(output, name, MAT_C_CELL, {static_cast<Index>(names.size()), 1}, cells);
}

}  // namespace

std::vector<Variable> read_v5(std::string_view bytes, std::endian order) {
  BinaryReader file(bytes.substr(header_size), order);
  std::vector<Variable> variables;
  while (file.bytes_left() > 0) {
    const std::string place = fmt::format("byte {}", bytes.size() - file.bytes_left());
    Variable variable = at_place(place, [&] { return read_next(file); });
    // MATLAB keeps the insides of objects in a variable with no name.
    if (!variable.name.empty()) variables.push_back(std::move(variable));
  }
  return variables;
}

void write_v5(Output& output, std::span<const Field> fields) {
  output << fmt::format("{:{}}", "MATLAB 5.0 MAT-file, written by monolcp", header_size - 4);
  write_raw<std::uint16_t>(output, MAT_FT_MAT5);
  write_raw<std::uint16_t>(output, 'M' << 8 | 'I');
  // A file cut between two variables looks whole. In reverse order it loses M, not a bound.
  for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
    const auto write = [&](const Matrix& matrix) { write_matrix(output, field->name, matrix); };
    std::visit(
        Overloaded{write, [&](std::string_view text) { write_text(output, field->name, text); },
                   [&](Names names) { write_names(output, field->name, names); },
                   [&](double number) {
                     write(column_view({&number, 1}));
                   },
                   [&](std::span<const double> values) { write(column_view(values)); }},
        field->value);
  }
}

}  // namespace monolcp::io::mat
