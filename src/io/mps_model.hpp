#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "monolcp/qp.hpp"
#include "support/vector.hpp"

namespace monolcp::io::mps {

/// A fault that shows only once the whole file is read, though one line is to blame.
struct Fault {
  std::size_t line;
  std::string cause;
};

struct Row {
  std::string_view name;
  char type;  ///< 'n', 'e', 'l' or 'g'.
  std::optional<double> right_side{};
  std::optional<double> range{};
  std::size_t line = 0;           ///< The last to set one of those two.
  std::optional<double> upper{};  ///< Of a 'g' row, in place of a range.
  Index last_column = -1;         ///< The last with an entry here, which shows up a repeated entry.
};

struct Column {
  std::string_view name;
  std::optional<double> lower{};
  std::optional<double> upper{};
  std::size_t line = 0;  ///< The last to set a bound.
};

struct Entry {
  Index row;
  Index column;
  double value;
  std::size_t line;
};

/// What an MPS or LP file states, before any default is applied. The names point into its text.
struct Model {
  std::vector<Row> rows;
  std::vector<Column> columns;
  std::vector<Entry> linear;     ///< Of every row, the objective included.
  std::vector<Entry> quadratic;  ///< Both triangles of P.
  std::optional<Index> objective;
  bool maximise = false;
  double constant = 0;
  std::map<std::string_view, Fault> warnings;  ///< The first of each kind.

  void warn(std::string_view kind, std::size_t line, std::string cause) {
    warnings.try_emplace(kind, Fault{line, std::move(cause)});
  }
};

[[noreturn]] void refuse_feature(std::string_view feature);

/// Applies the conventions of MPS to what `read` gives. A Fault that it throws, bounds that no
/// value meets, and a P that is not symmetric or has an entry twice throw std::invalid_argument.
QuadraticProgram to_program(const std::function<Model()>& read, std::vector<std::string>& warnings);

}  // namespace monolcp::io::mps
