#include "io/mps_model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "io/text.hpp"

namespace monolcp::io::mps {
namespace {

struct Interval {
  double lower;
  double upper;
};

/// Files spell infinity as a large number, usually 1e30.
double as_bound(double value) {
  return std::abs(value) >= infinite_bound ? std::copysign(infinity, value) : value;
}

Interval bounds_of(const Row& row) {
  const double side = as_bound(row.right_side.value_or(0));
  if (row.upper) return {side, as_bound(*row.upper)};
  const double range = as_bound(row.range.value_or(row.type == 'e' ? 0 : infinity));
  const bool extends_down = row.type == 'l' || (row.type == 'e' && range < 0);
  const double width = std::abs(range);
  if (extends_down) return {width == infinity ? -infinity : side - width, side};
  return {side, width == infinity ? infinity : side + width};
}

Interval bounds_of(const Column& column) {
  const double upper = as_bound(column.upper.value_or(infinity));
  // By an old convention, a negative upper bound lifts the default lower bound that it would cross.
  return {as_bound(column.lower.value_or(upper < 0 ? -infinity : 0)), upper};
}

template <class RowOrColumn>
Interval checked_bounds(const RowOrColumn& item, std::string_view kind) {
  const auto [lower, upper] = bounds_of(item);
  if (lower <= upper && lower < infinity && upper > -infinity) return {lower, upper};
  throw Fault{
      item.line,
      fmt::format("no value lies between the lower bound {} and the upper bound {} of {} {}", lower,
                  upper, kind, excerpt(item.name))};
}

class Triplets {
 public:
  void add(Index row, Index column, double value) {
    if (value == 0) return;
    rows_.push_back(row);
    columns_.push_back(column);
    values_.push_back(value);
  }
  bool empty() const { return values_.empty(); }
  Matrix matrix(std::size_t rows, std::size_t columns) const {
    return Matrix::triplets(static_cast<Index>(rows), static_cast<Index>(columns), rows_, columns_,
                            values_);
  }

 private:
  std::vector<Index> rows_;
  std::vector<Index> columns_;
  std::vector<double> values_;
};

Matrix hessian_of(const Model& model) {
  const auto key = [](std::uint64_t i, std::uint64_t j) { return i << 32 | j; };
  const auto fault = [&](const Entry& entry, std::string_view cause) {
    return Fault{entry.line, fmt::format("the quadratic entry for {} and {} {}",
                                         excerpt(model.columns[entry.row].name),
                                         excerpt(model.columns[entry.column].name), cause)};
  };
  std::unordered_map<std::uint64_t, double> values(model.quadratic.size());
  for (const Entry& entry : model.quadratic) {
    if (values.emplace(key(entry.row, entry.column), entry.value).second) continue;
    throw fault(entry, "is given twice; only QMATRIX lists both triangles");
  }
  Triplets P;
  for (const Entry& entry : model.quadratic) {
    const auto mirror = values.find(key(entry.column, entry.row));
    if (entry.value != (mirror == values.end() ? 0 : mirror->second)) {
      throw fault(entry, "has no equal across the diagonal; for one triangle, use QUADOBJ");
    }
    P.add(entry.row, entry.column, entry.value);
  }
  return P.empty() ? Matrix() : P.matrix(model.columns.size(), model.columns.size());
}

QuadraticProgram assemble(const Model& model) {
  QuadraticProgram program;
  program.constant = model.constant;
  program.maximise = model.maximise;
  for (const Column& column : model.columns) {
    const auto [lower, upper] = checked_bounds(column, "column");
    program.lower.push_back(lower);
    program.upper.push_back(upper);
    program.column_names.emplace_back(column.name);
  }

  // An N row constrains nothing, so it has no place in A.
  std::vector<Index> place_in_A;
  for (const Row& row : model.rows) {
    place_in_A.push_back(static_cast<Index>(program.row_names.size()));
    if (row.type == 'n') continue;
    const auto [lower, upper] = checked_bounds(row, "row");
    program.row_lower.push_back(lower);
    program.row_upper.push_back(upper);
    program.row_names.emplace_back(row.name);
  }

  program.c.resize(model.columns.size());
  Triplets A;
  for (const Entry& entry : model.linear) {
    if (entry.row == model.objective) program.c[entry.column] += entry.value;
    if (model.rows[entry.row].type != 'n') A.add(place_in_A[entry.row], entry.column, entry.value);
  }
  if (!program.row_names.empty()) program.A = A.matrix(program.row_names.size(), program.c.size());
  if (model.objective) program.constant -= model.rows[*model.objective].right_side.value_or(0);
  program.P = hessian_of(model);
  return program;
}

}  // namespace

void refuse_feature(std::string_view feature) {
  throw std::invalid_argument(
      fmt::format("{} are not supported; monolcp solves continuous LPs and QPs", feature));
}

QuadraticProgram to_program(const std::function<Model()>& read,
                            std::vector<std::string>& warnings) {
  const auto text_of = [](const Fault& fault) {
    return fmt::format("line {}: {}", fault.line, fault.cause);
  };
  try {
    const Model model = read();
    for (const auto& warning : model.warnings) warnings.push_back(text_of(warning.second));
    return assemble(model);
  } catch (const Fault& fault) {
    throw std::invalid_argument(text_of(fault));
  }
}

}  // namespace monolcp::io::mps
