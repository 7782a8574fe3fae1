// Reads the sections of an MPS file. Where solvers disagree on what a file means, such as one that
// gives a value twice, it is refused: a guess would silently solve another problem.
#include "io/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <unordered_map>
#include <utility>
#include <variant>

#include "io/mps_lines.hpp"
#include "io/mps_model.hpp"
#include "support/require.hpp"

namespace monolcp::io::mps {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Unlike `require`, this lets a caller put off making excerpts until there is a fault.
template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args... args) {
  throw std::invalid_argument(fmt::vformat(message, fmt::make_format_args(args...)));
}

[[noreturn]] void refuse_feature(std::string_view feature) {
  refuse("{} are not supported; monolcp solves continuous LPs and QPs", feature);
}

double to_bound(std::string_view text) {
  const double value = to_number(text);
  if (std::isnan(value)) refuse("{} is not a number", excerpt(text));
  return value;
}

double to_coefficient(std::string_view text) {
  const double value = to_number(text);
  if (!std::isfinite(value)) refuse("the coefficient {} is not finite", excerpt(text));
  return value;
}

void set_once(std::optional<double>& slot, double value, std::string_view what,
              std::string_view name) {
  if (slot && *slot != value) {
    refuse("the {} of {} is given twice, as {} and {}", what, excerpt(name), *slot, value);
  }
  slot = value;
}

void require_shape(bool fits, Fields fields, std::string_view expected) {
  require(fits, "expected {}, but the line has {} field{}", expected, fields.size(),
          fields.size() == 1 ? "" : "s");
}

/// The fields from the first to the last as one name, with the spaces between them.
std::string_view joined(Fields fields) {
  return {fields.front().data(), fields.back().data() + fields.back().size()};
}

class Reader {
 public:
  explicit Reader(Lines& lines) : lines_(lines) {}

  Model read() && {
    while (section_ != Section::end) {
      require(lines_.next(), "the file ends before ENDATA, so it is {}",
              section_ ? "truncated" : "empty");
      lines_.heading() ? begin_section(*lines_.heading(), lines_.fields())
                       : read_data(lines_.fields());
    }
    require(!model_.columns.empty(), "the program has no columns");
    if (!objective_name_.empty() && !model_.objective) {
      refuse("OBJNAME is {}, but no N row after it has that name", excerpt(objective_name_));
    }
    // Some old files keep P in a second part, and to ignore it would change the problem.
    while (lines_.next()) require(!lines_.heading(), "a section follows ENDATA");
    return std::move(model_);
  }

 private:
  using Places = std::unordered_map<std::string_view, Index>;

  void begin_section(Section section, Fields arguments) {
    require(!awaits_value_, "the section before this line has no value");
    section_ = section;
    awaits_value_ = section == Section::sense || section == Section::objective_name;
    if (awaits_value_ && !arguments.empty()) read_data(arguments);
    if (section == Section::triangle_for_row && !arguments.empty()) {
      const Index row = find_row(joined(arguments));
      if (model_.rows[row].type != 'n') refuse_feature("quadratic constraints");
      if (row == model_.objective) section_ = Section::triangle_of_p;
    } else if (section == Section::triangle_for_row) {
      section_ = Section::triangle_of_p;
    }
  }

  void read_data(Fields fields) {
    const std::string_view first = fields[0];
    if (!section_ || section_ == Section::name) {
      refuse("expected a section of an MPS file, such as ROWS, but found {}", excerpt(first));
    }
    if (fields.size() == 1 && !awaits_value_) {
      refuse("{} is neither a known section nor a whole line of data", excerpt(first));
    }
    switch (*section_) {
      case Section::sense:
      case Section::objective_name:
        return read_objective_setting(joined(fields));
      case Section::rows:
        return read_row(fields);
      case Section::columns:
        return read_column(fields);
      case Section::right_sides:
        return read_row_values(fields, &Row::right_side, "right-hand side");
      case Section::ranges:
        return read_row_values(fields, &Row::range, "range");
      case Section::bounds:
        return read_bound(fields);
      case Section::triangle_of_p:
      case Section::whole_p:
        return read_quadratic(fields);
      default:  // The QSECTION of an N row that is dropped.
        return;
    }
  }

  void read_objective_setting(std::string_view value) {
    if (!awaits_value_) refuse("expected a section, but found {}", excerpt(value));
    awaits_value_ = false;
    if (section_ == Section::objective_name) {
      require(model_.rows.empty(), "OBJNAME must come before ROWS");
      objective_name_ = value;
      return;
    }
    const std::string sense = lower_case(value);
    model_.maximise = sense == "max" || sense == "maximize" || sense == "maximise";
    require(model_.maximise || sense == "min" || sense == "minimize" || sense == "minimise",
            "OBJSENSE is {}; it must be MIN or MAX", excerpt(value));
  }

  void read_row(Fields fields) {
    require_shape(fields.size() == 2, fields, "a row's type and name");
    const std::string type = lower_case(fields[0]);
    if (type != "n" && type != "e" && type != "l" && type != "g") {
      refuse("the row type is {}; it must be N, E, L or G", excerpt(fields[0]));
    }
    const std::string_view name = fields[1];
    const auto place = static_cast<Index>(model_.rows.size());
    if (!rows_.emplace(name, place).second) refuse("the row {} is declared twice", excerpt(name));
    model_.rows.push_back({name, type[0]});
    const bool is_chosen = objective_name_.empty() || name == objective_name_;
    if (type == "n" && is_chosen && !model_.objective) model_.objective = place;
  }

  void read_column(Fields fields) {
    if (fields.size() >= 3 && lower_case(fields[fields.size() - 2]) == "'marker'") {
      return read_marker(lower_case(fields.back()));
    }
    if (in_integer_block_) {
      refuse_feature(fmt::format("integer variables, such as {},", excerpt(fields[0])));
    }
    require_shape(fields.size() == 3 || fields.size() == 5, fields,
                  "a column, then one or two pairs of a row and a value");
    if (model_.columns.empty() || model_.columns.back().name != fields[0]) add_column(fields[0]);
    const auto column = static_cast<Index>(model_.columns.size() - 1);
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      const Index row = find_row(fields[k]);
      if (std::exchange(model_.rows[row].last_column, column) == column) {
        refuse("column {} has two entries in row {}", excerpt(fields[0]), excerpt(fields[k]));
      }
      model_.linear.push_back({row, column, to_coefficient(fields[k + 1]), lines_.number()});
    }
  }

  /// Some writers put a pair of integer markers around no columns at all.
  void read_marker(std::string_view marker) {
    if (marker == "'sosorg'") refuse_feature("special ordered sets (SOS)");
    in_integer_block_ = marker == "'intorg'";
    require(in_integer_block_ || marker == "'intend'", "the marker {} is unknown", excerpt(marker));
  }

  void add_column(std::string_view name) {
    if (!columns_.emplace(name, static_cast<Index>(model_.columns.size())).second) {
      refuse("column {} appears again after another; keep its entries together", excerpt(name));
    }
    model_.columns.push_back({name});
  }

  void read_row_values(Fields fields, std::optional<double> Row::*slot, std::string_view what) {
    require_shape(fields.size() <= 5, fields, "a set, then one or two pairs of a row and a value");
    const bool names_set = fields.size() % 2 == 1;
    for (std::size_t k = names_set ? 1 : 0; k < fields.size(); k += 2) {
      const double value = to_bound(fields[k + 1]);
      Row& row = model_.rows[find_row(fields[k])];
      set_once(row.*slot, value, what, row.name);
      row.line = lines_.number();
    }
    if (names_set) require_one_set(fields[0]);
  }

  void read_bound(Fields fields) {
    const std::string type = lower_case(fields[0]);
    if (type == "li" || type == "ui") refuse_feature("integer variables");
    if (type == "bv") refuse_feature("binary and other integer variables");
    if (type == "sc" || type == "si") refuse_feature("semi-continuous variables");
    const bool needs_value = type == "lo" || type == "up" || type == "fx";
    if (!needs_value && type != "mi" && type != "pl" && type != "fr") {
      refuse("the bound type is {}; it must be LO, UP, FX, MI, PL or FR", excerpt(fields[0]));
    }
    require_shape(fields.size() <= 4 && fields.size() >= (needs_value ? 3 : 2), fields,
                  "a bound's type, set, column and value");
    // The set may be blank, and a type that needs no value may still have one.
    const bool has_value = needs_value || fields.size() == 4 ||
                           (fields.size() == 3 && !columns_.contains(fields[2]) &&
                            columns_.contains(fields[1]) && parse_number(fields[2]));
    const double value = has_value ? to_bound(fields.back()) : 0;
    const std::size_t name_field = fields.size() - (has_value ? 2 : 1);
    if (name_field == 2) require_one_set(fields[1]);

    Column& column = model_.columns[find_column(fields[name_field])];
    column.line = lines_.number();
    if (type != "up" && type != "pl") {
      set_once(column.lower, needs_value ? value : -infinity, "lower bound", column.name);
    }
    if (type != "lo" && type != "mi") {
      set_once(column.upper, needs_value ? value : infinity, "upper bound", column.name);
    }
  }

  void read_quadratic(Fields fields) {
    require_shape(fields.size() == 3 || fields.size() == 5, fields, "two columns and a value");
    const Index i = find_column(fields[0]);
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      const Index j = find_column(fields[k]);
      const double value = to_coefficient(fields[k + 1]);
      model_.quadratic.push_back({i, j, value, lines_.number()});
      if (section_ == Section::triangle_of_p && i != j) {
        model_.quadratic.push_back({j, i, value, lines_.number()});
      }
    }
  }

  /// Some solvers merge the sets of a section, and others keep only the first.
  void require_one_set(std::string_view name) {
    const std::string_view first = set_names_.try_emplace(*section_, name).first->second;
    if (name == first) return;
    refuse("this section has a second set, {}, after {}; keep one", excerpt(name), excerpt(first));
  }

  Index find_row(std::string_view name) const {
    const auto found = rows_.find(name);
    if (found == rows_.end()) refuse("there is no row {} in ROWS", excerpt(name));
    return found->second;
  }

  Index find_column(std::string_view name) const {
    const auto found = columns_.find(name);
    if (found == columns_.end()) refuse("there is no column {} in COLUMNS", excerpt(name));
    return found->second;
  }

  Lines& lines_;
  Model model_;
  Places rows_;
  Places columns_;
  std::optional<Section> section_;
  std::map<Section, std::string_view> set_names_;
  std::string_view objective_name_;
  bool awaits_value_ = false;
  bool in_integer_block_ = false;
};

std::variant<Model, Fault> try_reading(Lines& lines) {
  try {
    return Reader(lines).read();
  } catch (const std::invalid_argument& error) {
    return Fault{std::max<std::size_t>(lines.number(), 1), error.what()};
  }
}

/// Nothing in a file states its layout, so the one in which it makes sense is taken.
Model read_either_layout(std::string_view text) {
  Lines fixed_lines(text, Layout::fixed);
  auto as_fixed = try_reading(fixed_lines);
  const Fault* fixed_fault = std::get_if<Fault>(&as_fixed);
  if (!fixed_fault && !fixed_lines.met_spaced_name()) return std::get<Model>(std::move(as_fixed));

  Lines free_lines(text, Layout::free);
  auto as_free = try_reading(free_lines);
  const Fault* free_fault = std::get_if<Fault>(&as_free);
  require(fixed_fault || free_fault,
          "it is one program as fixed MPS, with spaces in its names, and another as free MPS; "
          "remove those spaces, or indent its lines further");
  // The layout that got further is the one that the writer meant.
  if (fixed_fault && free_fault) {
    throw Fault(fixed_fault->line > free_fault->line ? *fixed_fault : *free_fault);
  }
  return std::get<Model>(std::move(fixed_fault ? as_free : as_fixed));
}

}  // namespace

QuadraticProgram read(std::string_view text) {
  try {
    return to_program(read_either_layout(text));
  } catch (const Fault& fault) {
    refuse("line {}: {}", fault.line, fault.cause);
  }
}

}  // namespace monolcp::io::mps
