#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/text.hpp"

namespace monolcp::io::mps {

/// In the free layout, blanks separate the fields. In the fixed one, each has its own columns.
enum class Layout { fixed, free };

enum class Section {
  name,
  sense,
  objective_name,
  rows,
  columns,
  right_sides,
  ranges,
  bounds,
  triangle_of_p,
  whole_p,
  triangle_for_row,
  end,
};

using Fields = std::span<const std::string_view>;

/// Splits an MPS file into headings and lines of data, and passes over comments.
class Lines {
 public:
  Lines(std::string_view text, Layout layout) : text_(text), layout_(layout) {}

  /// Returns false at the end of the text. Throws if the line does not fit the layout, or begins a
  /// section that no continuous LP or QP has.
  bool next();

  /// Whether a word that begins with $ is a name, given the number of fields before it and the
  /// words after it. If not, it begins a comment.
  std::function<bool(std::string_view word, std::size_t before, Fields after)> is_name;
  /// What follows "*SENSE:" in a comment, as PuLP writes it, and its line.
  std::string_view sense_in_comment;
  std::size_t line_of_sense = 0;

  /// The section that this line begins, if it is a heading.
  std::optional<Section> heading() const { return heading_; }
  /// The fields that are not blank. Of a heading, those after its keyword.
  Fields fields() const { return fields_; }
  std::size_t number() const { return text_.line_number(); }
  /// Whether a name so far has held a space. If not, the free layout gives the same fields.
  bool met_spaced_name() const { return met_spaced_name_; }

 private:
  std::optional<Section> find_heading() const;
  bool begins_comment(std::size_t word, std::size_t before) const;
  void split_by_column();

  Tokeniser text_;
  Layout layout_;
  std::optional<Section> heading_;
  bool in_section_ = false;
  std::vector<std::string_view> fields_;
  bool met_spaced_name_ = false;
};

}  // namespace monolcp::io::mps
