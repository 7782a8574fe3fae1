// FCLIB's files of frictional contact problems. Its global form is M·v = H·r + f with u = Hᵀv + w,
// so its M is our H, and its H our Jᵀ.

#include <algorithm>

#include "io/format.hpp"
#include "io/hdf5.hpp"
#include "io/output.hpp"
#include "support/require.hpp"

namespace monolcp::io {
namespace {

using hdf5::Node;
using hdf5::Tree;

constexpr int by_columns = -1, by_rows = -2;

std::vector<double> numbers_in(const Node& group, const std::string& name) {
  const Node array = group[name];
  return at_place(name, [&] { return array.numbers(); });
}

Matrix column_in(const Node& group, const std::string& name) {
  std::vector<double> values = numbers_in(group, name);
  const Index size = dimension(static_cast<double>(values.size()));
  return Matrix::dense(size, 1, std::move(values));
}

/// The arrays may have spare room after their entries.
Matrix read_matrix(const Node& group) {
  const auto first = [&](const std::string& name, std::size_t count) {
    std::vector<double> values = numbers_in(group, name);
    require(values.size() >= count, "{} has {} entries, but {} are needed", name, values.size(),
            count);
    values.resize(count);
    return values;
  };
  const auto indices = [&](const std::string& name, std::size_t count) {
    std::vector<Index> list;
    for (const double value : first(name, count))
      list.push_back(whole_number(value, 0, INT32_MAX, "an index"));
    return list;
  };
  const Index rows = dimension(first("m", 1)[0]), cols = dimension(first("n", 1)[0]);
  const Index nz = whole_number(first("nz", 1)[0], by_rows, INT32_MAX, "nz");
  if (nz >= 0)
    return Matrix::triplets(rows, cols, indices("i", nz), indices("p", nz), first("x", nz));
  std::vector<Index> starts = indices("p", (nz == by_rows ? rows : cols) + std::size_t{1});
  const Index count = starts.back();
  return Matrix::compressed(rows, cols, std::move(starts), indices("i", count), first("x", count),
                            nz == by_rows ? Order::row_major : Order::column_major);
}

std::vector<Variable> read_fclib(Source& source) {
  const Node root = Node::root(source.bytes);
  if (source.default_name != "M") return {{"x", column_in(root["solution"], "r")}};
  const std::optional<Node> local = root.find("fclib_local"), global = root.find("fclib_global");
  require(local || global,
          "it has neither fclib_local nor fclib_global, so it is not a problem of FCLIB");
  const Node &problem = local ? *local : *global,
             vectors = problem["vectors"];  // NOLINT(bugprone-unchecked-optional-access)
  require(!problem.find("V") && !problem.find("G"),
          "it has the bilateral constraints V or G, which are not read");
  const auto matrix = [&](const std::string& name) {
    const Node group = problem[name];
    return at_place(name, [&] { return read_matrix(group); });
  };
  std::vector<Variable> parts =
      local ? std::vector<Variable>{{"M", matrix("W")}, {"q", column_in(vectors, "q")}}
            : global_parts(matrix("M"), matrix("H"), column_in(vectors, "f"),
                           column_in(vectors, "w"));
  add_contacts(parts, column_in(vectors, "mu"), column_in(problem, "spacedim"));
  return parts;
}

Tree vector_tree(std::string name, std::span<const double> values) {
  return {std::move(name), {}, std::vector(values.begin(), values.end())};
}

Tree integer_tree(std::string name, std::span<const Index> values) {
  return {std::move(name), {}, std::vector<double>(values.begin(), values.end()), true};
}

/// By columns. A column of masses becomes a diagonal.
Tree matrix_tree(std::string name, const Matrix& A, Index rows, Index cols) {
  std::vector<Index> i, j;
  std::vector<double> values;
  const bool is_diagonal = A.rows() != rows || A.cols() != cols;
  A.for_each([&](Index row, Index col, double value) {
    i.push_back(is_diagonal ? row + col : row);
    j.push_back(is_diagonal ? row + col : col);
    values.push_back(value);
  });
  const Matrix sparse = Matrix::triplets(rows, cols, i, j, values);
  const auto one = [](const char* label, Index value) { return integer_tree(label, {&value, 1}); };
  return {std::move(name),
          {one("m", rows), one("n", cols), one("nz", by_columns),
           one("nzmax", sparse.starts().back()), integer_tree("p", sparse.starts()),
           integer_tree("i", sparse.indices()), vector_tree("x", sparse.values())}};
}

void write_fclib(Output& output, std::span<const Field> fields) {
  const auto part = [&](std::string_view name) {
    const auto found = std::ranges::find(fields, name, &Field::name);
    return found == fields.end() ? Matrix() : first_array({&*found, 1});
  };
  if (std::ranges::count(fields, "status", &Field::name) > 0) {
    Tree solution{"solution",
                  {vector_tree("r", part("x").values()), vector_tree("u", part("y").values())}};
    output << hdf5::write({solution});
    return;
  }
  constexpr std::array held{"format_version", "M", "J", "H", "q", "friction", "friction_dimension"};
  for (const Field& field : fields) {
    require(std::ranges::count(held, field.name) > 0,
            "FCLIB's format has no place for {}; use .json, .mat or .npz", field.name);
  }
  const Matrix q = part("q"), mu = part("friction"), size = part("friction_dimension"),
               J = part("J");
  const Index n = q.rows(), k = J.cols(),
              d = size.rows() == 1 ? static_cast<Index>(size.values()[0]) : 0;
  require((d == 2 || d == 3) && mu.cols() == 1 && mu.rows() * d == n,
          "FCLIB's format needs all the unknowns in round contacts of one dimension, 2 or 3; use "
          ".json, .mat or .npz");
  Tree problem{"fclib_local", {integer_tree("spacedim", {&d, 1})}},
      vectors{"vectors", {vector_tree("mu", mu.values())}};
  if (std::ranges::count(fields, "M", &Field::name) > 0) {
    problem.members.push_back(matrix_tree("W", part("M"), n, n));
    vectors.members.push_back(vector_tree("q", q.values()));
  } else {
    problem.name = "fclib_global";
    problem.members.push_back(matrix_tree(
        "M", part("H").rows() > 0 ? part("H") : Matrix::dense(k, 1, std::vector(k, 1.0)), k, k));
    problem.members.push_back(matrix_tree("H", J.transposed(), k, n));
    vectors.members.push_back(vector_tree("f", std::vector(k, 0.0)));
    vectors.members.push_back(vector_tree("w", q.values()));
  }
  problem.members.push_back(std::move(vectors));
  output << hdf5::write({problem});
}

}  // namespace

const Format fclib_format{"fclib", ".hdf5", Holds::document, read_fclib, write_fclib};

}  // namespace monolcp::io
