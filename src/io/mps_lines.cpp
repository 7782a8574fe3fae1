#include "io/mps_lines.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "io/mps_model.hpp"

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
    Keyword{"lazycons", Section::rows},       Keyword{"endata", Section::end},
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

}  // namespace

bool Lines::begins_comment(std::size_t word, std::size_t before) const {
  const std::string_view text = text_.fields()[word];
  return text[0] == '$' &&
         (text == "$" || !is_name(text, before, text_.fields().subspan(word + 1)));
}

bool Lines::next() {
  do {
    if (!text_.next_line()) return false;
    if (!in_section_ && text_.line().starts_with('*') &&
        lower_case(text_.fields()[0]).starts_with("*sense:")) {
      sense_in_comment =
          text_.fields().size() == 1 ? text_.fields()[0].substr(7) : text_.fields()[1];
      line_of_sense = number();
    }
  } while (text_.line().starts_with('*') || begins_comment(0, 0));

  const Fields words = text_.fields();
  heading_ = find_heading();
  in_section_ = in_section_ || heading_;
  if (layout_ == Layout::fixed && !heading_) {
    split_by_column();
  } else {
    fields_.clear();
    for (std::size_t k = heading_ ? 1 : 0;
         k < words.size() &&
         (heading_ ? words[k] != "$" && (k == 1 || words[k][0] != '$') : !begins_comment(k, k));
         ++k)
      fields_.push_back(words[k]);
  }
  return true;
}

/// Free files may start data in the first column, and a set is often called RHS, so neither the
/// place nor the word alone marks a heading.
std::optional<Section> Lines::find_heading() const {
  const Fields words = text_.fields();
  const bool is_alone = words.size() == 1 || begins_comment(1, words.size() + 2);
  const bool is_indented = words[0].data() != text_.line().data();
  if (is_indented && !is_alone && in_section_) return std::nullopt;
  const std::string word = lower_case(words[0]);
  for (const Keyword& keyword : keywords) {
    if (keyword.word == word && (is_alone || keyword.takes_argument)) return keyword.section;
  }
  for (const Unsupported& section : unsupported_sections) {
    if (section.word == word) refuse_feature(section.feature);
  }
  return std::nullopt;
}

void Lines::split_by_column() {
  fields_.clear();
  const FixedField* previous = nullptr;
  for (std::size_t k = 0; k < text_.fields().size(); ++k) {
    const std::string_view word = text_.fields()[k];
    const std::size_t begin = word.data() - text_.line().data();
    const FixedField* field = fixed_fields.data();
    while (begin >= field->end) ++field;
    const bool continues_name = field == previous && field->is_name;
    if (!continues_name && begins_comment(k, fields_.size())) return;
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
