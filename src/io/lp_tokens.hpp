#pragma once

#include <algorithm>
#include <string_view>

namespace monolcp::io::lp {

enum class Kind { name, number, comparison, symbol, end };

struct Token {
  Kind kind = Kind::end;
  std::string_view text;
  std::size_t line = 1;
  bool opens_line = true;

  bool is(char symbol) const { return kind == Kind::symbol && text[0] == symbol; }
  bool is_sign() const { return is('+') || is('-'); }
};

/// Splits an LP file into tokens, and passes over comments. A copy looks ahead.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : rest_(text) { advance(); }

  const Token* operator->() const { return &token_; }
  Tokens next() const {
    Tokens later = *this;
    later.advance();
    return later;
  }

  void advance() {
    const bool is_first = token_.text.empty(), follows_bracket = token_.is(']');
    const std::size_t last_line = token_.line;
    skip_blanks();
    token_.opens_line = is_first || token_.line > last_line;
    std::size_t length = 1;
    if (rest_.empty()) {
      token_.kind = Kind::end;
      token_.opens_line = true;
    } else if (is_digit(0) || (at(0) == '.' && is_digit(1))) {
      token_.kind = Kind::number;
      length = number_length();
    } else if (is_one_of(0, "<>=")) {
      token_.kind = Kind::comparison;
      length = is_one_of(1, at(0) == '=' ? "<>=" : "=") ? 2 : 1;
    } else if (is_one_of(0, "+-*^:[]") || (follows_bracket && at(0) == '/')) {
      token_.kind = Kind::symbol;
    } else {
      token_.kind = Kind::name;
      length = name_length();
    }
    token_.text = rest_.substr(0, length);
    rest_.remove_prefix(token_.text.size());
  }

 private:
  char at(std::size_t k) const { return k < rest_.size() ? rest_[k] : '\n'; }
  bool is_one_of(std::size_t k, std::string_view set) const {
    return set.find(at(k)) != std::string_view::npos;
  }
  bool is_digit(std::size_t k) const { return at(k) >= '0' && at(k) <= '9'; }

  void skip_blanks() {
    while (!rest_.empty() && is_one_of(0, " \t\r\n\\")) {
      if (at(0) == '\n' || (at(0) == '\r' && (rest_.size() == 1 || at(1) != '\n'))) ++token_.line;
      rest_.remove_prefix(at(0) == '\\' ? std::min(rest_.find_first_of("\r\n"), rest_.size()) : 1);
    }
  }

  /// It takes a comma too, so that a decimal comma is an error and not the start of a name.
  std::size_t number_length() const {
    std::size_t k = 0;
    while (is_digit(k) || is_one_of(k, ".,")) ++k;
    const std::size_t digit = k + (is_one_of(k + 1, "+-") ? 2 : 1);
    if (!is_one_of(k, "eE") || !is_digit(digit)) return k;
    for (k = digit; is_digit(k);) ++k;
    return k;
  }

  /// A name may have an index, as in x[1,-2] or x(a+b).
  std::size_t name_length() const {
    std::size_t k = 1;
    for (int depth = 0; !is_one_of(k, " \t\r\n\\") && (depth > 0 || !is_one_of(k, "+-*^:<>=]"));
         ++k) {
      depth += is_one_of(k, "[(") ? 1 : is_one_of(k, "])") && depth > 0 ? -1 : 0;
    }
    return k;
  }

  std::string_view rest_;
  Token token_;
};

}  // namespace monolcp::io::lp
