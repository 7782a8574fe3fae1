// Reads the sections of an MPS file, as its writer plainly meant them. Where the meaning is open,
// such as two values for one bound, it is refused: a guess would silently solve another problem.
#include "io/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>
#include <variant>

#include "io/mps_lines.hpp"
#include "io/mps_model.hpp"
#include "support/require.hpp"

namespace monolcp::io::mps {
namespace {

/// Unlike `require`, this lets a caller put off making excerpts until there is a fault.
template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args... args) {
  throw std::invalid_argument(fmt::format(message, std::move(args)...));
}

double to_bound(std::string_view text) {
  const double value = to_number(text, true);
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
    refuse("the {} of {} is given twice, as {} and {}; remove one", what, excerpt(name), *slot,
           value);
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
  explicit Reader(Lines& lines) : lines_(lines) {
    lines.is_name = [this](std::string_view word, std::size_t before, Fields after) {
      return is_name(word, before, after);
    };
  }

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
    finish();
    return std::move(model_);
  }

 private:
  using Places = std::unordered_map<std::string_view, Index>;

  /// A comment can begin only a line, or where the line is whole without it.
  bool is_name(std::string_view word, std::size_t before, Fields after) const {
    const auto is_known = [&](std::string_view name) {
      return rows_.contains(name) || columns_.contains(name);
    };
    if (is_known(word) || awaits_value_) return true;
    if (before == 0)
      return after.size() >= 2 &&
             ((is_known(after[0]) && parse_number(after[1], true)) || after[0].starts_with('\''));
    const bool has_pairs = section_ == Section::rows || section_ == Section::right_sides ||
                           section_ == Section::ranges;
    return before < (has_pairs ? 2 : 3);
  }

  void finish() {
    if (!lines_.sense_in_comment.empty()) {
      const bool maximise = lower_case(lines_.sense_in_comment).starts_with("max");
      if (maximise != model_.maximise) {
        model_.warn("sense", lines_.line_of_sense,
                    has_sense_ ? "this comment contradicts OBJSENSE, which is followed"
                               : "maximising, as this comment says; HiGHS and other solvers ignore "
                                 "it, and minimise");
      }
      if (!has_sense_) model_.maximise = maximise;
    }
    for (const Column& column : model_.columns) {
      if (column.lower || column.upper.value_or(0) >= 0) continue;
      model_.warn(
          "negative", column.line,
          fmt::format(
              "{} has a negative upper bound, and so no lower one; HiGHS keeps the lower bound 0",
              excerpt(column.name)));
      break;
    }
  }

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
    has_sense_ = true;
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
    if (type != "n" || model_.objective) return;
    if (is_chosen) {
      model_.objective = place;
    } else {
      model_.warn("objective", lines_.number(),
                  "OBJNAME passes over this row; HiGHS takes it as the objective");
    }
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
    if (names_set && is_later_set(fields[0]) && rows_.contains(fields[1])) return;
    for (std::size_t k = names_set ? 1 : 0; k < fields.size(); k += 2) {
      const double value = to_bound(fields[k + 1]);
      Row& row = model_.rows[find_row(fields[k])];
      set_once(row.*slot, value, what, row.name);
      row.line = lines_.number();
    }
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
    if (name_field == 2 && is_later_set(fields[1])) return;

    Column& column = model_.columns[find_column(fields[name_field])];
    column.line = lines_.number();
    std::optional<double>& side = type == "lo" ? column.lower : column.upper;
    if ((type == "lo" || type == "up") && side && std::isinf(*side) &&
        std::abs(value) < infinite_bound) {
      side.reset();
      model_.warn("bound", column.line,
                  fmt::format("this bound on {} replaces an infinite one; HiGHS ignores it",
                              excerpt(column.name)));
    }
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

  /// Only the first set of a section counts.
  bool is_later_set(std::string_view name) {
    const std::string_view first = set_names_.try_emplace(*section_, name).first->second;
    if (name == first) return false;
    if (!model_.warnings.contains("set")) {
      model_.warn("set", lines_.number(),
                  fmt::format("the set {} is ignored, as {} came first; HiGHS merges the sets",
                              excerpt(name), excerpt(first)));
    }
    return true;
  }

  Index find_row(std::string_view name) const {
    const auto found = rows_.find(name);
    if (found == rows_.end()) refuse("there is no row {} in ROWS", excerpt(name));
    return found->second;
  }

  /// Writers leave a column with no entries out of COLUMNS.
  Index find_column(std::string_view name) {
    if (const auto found = columns_.find(name); found != columns_.end()) return found->second;
    if (!model_.warnings.contains("column")) {
      model_.warn(
          "column", lines_.number(),
          fmt::format(
              "{} is not in COLUMNS, and is added; some solvers refuse or ignore such a column",
              excerpt(name)));
    }
    add_column(name);
    return static_cast<Index>(model_.columns.size() - 1);
  }

  Lines& lines_;
  Model model_;
  Places rows_;
  Places columns_;
  std::optional<Section> section_;
  std::map<Section, std::string_view> set_names_;
  std::string_view objective_name_;
  bool awaits_value_ = false;
  bool has_sense_ = false;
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
  if (!fixed_fault && !free_fault) {
    const std::size_t fixed_doubts = std::get<Model>(as_fixed).warnings.size(),
                      free_doubts = std::get<Model>(as_free).warnings.size();
    require(fixed_doubts != free_doubts,
            "it is one program as fixed MPS, with spaces in its names, and another as free MPS; "
            "choose with --format mps-fixed or --format mps-free");
    return std::get<Model>(std::move(fixed_doubts < free_doubts ? as_fixed : as_free));
  }
  // The layout that got further is the one that the writer meant.
  if (fixed_fault && free_fault) {
    throw Fault(fixed_fault->line > free_fault->line ? *fixed_fault : *free_fault);
  }
  return std::get<Model>(std::move(fixed_fault ? as_free : as_fixed));
}

Model read_layout(std::string_view text, Layout layout) {
  Lines lines(text, layout);
  auto outcome = try_reading(lines);
  if (const Fault* fault = std::get_if<Fault>(&outcome)) throw Fault(*fault);
  return std::get<Model>(std::move(outcome));
}

}  // namespace

QuadraticProgram read_either(std::string_view text, std::vector<std::string>& warnings) {
  return to_program([&] { return read_either_layout(text); }, warnings);
}

QuadraticProgram read_fixed(std::string_view text, std::vector<std::string>& warnings) {
  return to_program([&] { return read_layout(text, Layout::fixed); }, warnings);
}

QuadraticProgram read_free(std::string_view text, std::vector<std::string>& warnings) {
  return to_program([&] { return read_layout(text, Layout::free); }, warnings);
}

}  // namespace monolcp::io::mps
