#include "io/mps_lines.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "support/require.hpp"

namespace monolcp::io::mps {
namespace {

struct Keyword {
  std::string_view word;
  Section section;
  bool takes_argument = false;
};

constexpr std::array keywords{
    Keyword{"name", Section::name, true},     Keyword{"objsense", Section::sense, true},
    Keyword{"objsens", Section::sense, true}, Keyword{"objname", Section::objective_name, true},
    Keyword{"rows", Section::rows},           Keyword{"columns", Section::columns},
    Keyword{"rhs", Section::right_sides},     Keyword{"ranges", Section::ranges},
    Keyword{"bounds", Section::bounds},       Keyword{"quadobj", Section::triangle_of_p},
    Keyword{"qmatrix", Section::whole_p},     Keyword{"qsection", Section::triangle_for_row, true},
    Keyword{"endata", Section::end},
};

struct Unsupported {
  std::string_view word;
  std::string_view feature;
};

constexpr std::array unsupported_sections{
    Unsupported{"sos", "special ordered sets (SOS)"},
    Unsupported{"sets", "special ordered sets (SOS)"},
    Unsupported{"qcmatrix", "quadratic constraints"},
    Unsupported{"csection", "conic constraints"},
    Unsupported{"indicators", "indicator constraints"},
    Unsupported{"gencons", "general constraints"},
    Unsupported{"pwlobj", "piecewise-linear objectives"},
};

/// Counted from 0. Numbers get the gaps beside them too, because writers let them spill over.
struct FixedField {
  std::size_t begin;
  std::size_t end;
  bool is_name;
};

constexpr std::array fixed_fields{
    FixedField{1, 3, false},   FixedField{4, 12, true},  FixedField{14, 22, true},
    FixedField{23, 38, false}, FixedField{39, 47, true}, FixedField{48, std::string::npos, false},
};

/// Begins a comment that runs to the end of the line.
constexpr std::string_view comment_word = "$";

}  // namespace

bool Lines::next() {
  do {
    if (!text_.next_line()) return false;
  } while (text_.line().starts_with('*') || text_.fields()[0] == comment_word);

  const Fields words = text_.fields();
  heading_ = find_heading();
  in_section_ = in_section_ || heading_;
  if (layout_ == Layout::fixed && !heading_) {
    split_by_column();
  } else {
    fields_.assign(words.begin() + (heading_ ? 1 : 0),
                   std::find(words.begin(), words.end(), comment_word));
  }
  return true;
}

/// Free files may start data in the first column, and a set is often called RHS, so neither the
/// place nor the word alone marks a heading.
std::optional<Section> Lines::find_heading() const {
  const Fields words = text_.fields();
  const bool is_alone = words.size() == 1 || words[1] == comment_word;
  const bool is_indented = words[0].data() != text_.line().data();
  if (is_indented && !is_alone && in_section_) return std::nullopt;
  const std::string word = lower_case(words[0]);
  for (const Keyword& keyword : keywords) {
    if (keyword.word == word && (is_alone || keyword.takes_argument)) return keyword.section;
  }
  for (const Unsupported& section : unsupported_sections) {
    require(section.word != word, "{} are not supported; monolcp solves continuous LPs and QPs",
            section.feature);
  }
  return std::nullopt;
}

void Lines::split_by_column() {
  fields_.clear();
  const FixedField* previous = nullptr;
  for (const std::string_view word : text_.fields()) {
    const std::size_t begin = word.data() - text_.line().data();
    const FixedField* field = fixed_fields.data();
    while (begin >= field->end) ++field;
    const bool continues_name = field == previous && field->is_name;
    if (word == comment_word && !continues_name) return;
    // A lone word, such as MAX, has nothing to be confused with.
    const bool fits =
        text_.fields().size() == 1 || (begin >= field->begin && begin + word.size() <= field->end &&
                                       (field != previous || continues_name));
    if (!fits) {
      throw std::invalid_argument(excerpt(word) + " lies outside the columns of fixed MPS");
    }
    if (continues_name) {
      fields_.back() = {fields_.back().data(), word.data() + word.size()};
      met_spaced_name_ = true;
    } else {
      fields_.push_back(word);
    }
    previous = field;
  }
}

}  // namespace monolcp::io::mps
