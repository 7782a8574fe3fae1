// A v7.3 file is an HDF5 file. An array is stored transposed. A sparse matrix and a struct are
// groups.
#include <algorithm>

#include "io/bytes.hpp"
#include "io/hdf5.hpp"
#include "io/mat.hpp"

namespace monolcp::io::mat {
namespace {

using hdf5::Node;

class Workspace {
 public:
  explicit Workspace(std::size_t size)
      : members_left_(size / 16),
        numbers_left_(std::min(max_inflated_bytes / sizeof(double), 1100 * size)) {}

  void add_members(const Node& group, const std::string& prefix, int depth) {
    for (const std::string& name : group.names()) {
      if (name.starts_with('#')) continue;  // The insides of cells and objects.
      require(members_left_-- > 0, "its HDF5 data is damaged: its groups form a loop");
      std::optional<Node> fields;
      variables.push_back(read_matlab_variable(prefix + name, [&] {
        const Node node = group[name];
        if (class_of(node) == "struct") fields = node;
        return read_matrix(node);
      }));
      if (fields && depth < max_nesting && prefix.size() + name.size() <= longest_name)
        add_members(*fields, prefix + name + ".", depth + 1);
    }
  }

  std::vector<Variable> variables;

 private:
  static std::string class_of(const Node& node) {
    const std::optional<Node> label = node.attribute("MATLAB_class");
    return label ? label->text() : "double";
  }

  /// Many names may lead to one array, so the limit is on all together.
  std::vector<double> numbers(const std::optional<Node>& node) {
    require(numbers_left_ > 0, "the data expands beyond the limit");
    std::vector<double> values = node ? node->numbers() : std::vector<double>();
    numbers_left_ -= std::min(numbers_left_, values.size());
    return values;
  }

  Matrix read_matrix(const Node& node) {
    const std::string kind = class_of(node);
    require(kind == "double" || kind == "single" || kind == "logical" || kind.starts_with("int") ||
                kind.starts_with("uint"),
            "{}", not_numeric);
    if (const std::optional<Node> height = node.attribute("MATLAB_sparse")) {
      const std::vector<double> rows = numbers(height), starts = numbers(node["jc"]);
      require(rows.size() == 1, "its HDF5 data is damaged");
      return sparse_matrix(dimension(rows[0]), dimension(static_cast<double>(starts.size()) - 1),
                           starts, numbers(node.find("ir")), numbers(node.find("data")));
    }
    require(node.is_array(), "{}", not_numeric);
    if (numbers(node.attribute("MATLAB_empty")) == std::vector<double>{1}) return {};
    std::vector<std::uint64_t> shape = node.shape();
    require_real_matrix(double_class, !node.has_numbers(), std::max<std::size_t>(shape.size(), 2));
    shape.resize(2, 1);
    return Matrix::dense(dimension(static_cast<double>(shape[1])),
                         dimension(static_cast<double>(shape[0])), numbers(node));
  }

  std::size_t members_left_, numbers_left_;
};

}  // namespace

std::vector<Variable> read_v73(std::string_view bytes) {
  Workspace workspace(bytes.size());
  workspace.add_members(Node::root(bytes), "", 1);
  return std::move(workspace.variables);
}

}  // namespace monolcp::io::mat
