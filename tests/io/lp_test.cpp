#include <cmath>

#include "files.hpp"

namespace monolcp::io {
namespace {

constexpr std::string_view typed_by_hand = R"(\ A comment
MAXIMIZE profit: 3x + 2 y[1,-2] - 1.5e1 end + 4
  - [ 2 x^2 + 4 x * y[1,-2] + 6 y[1,-2] ^ 2 ]/2
Subject To
 first: x + x - -y[1,-2]
   + 1 =< 7 \ wrapped
 -2 <= 2*x - end <= +inf
 st: end = 3
Bounds:
 x free
 -INFINITY <= y[1,-2] < -1
 end >= 2
 1e400 >= spare
General
End
)";

TEST_F(Files, LpFormatIsReadAsPeopleTypeIt) {
  const QuadraticProgram program = read_qp(save("p.lp", typed_by_hand));
  EXPECT_TRUE(program.maximise);
  EXPECT_THAT(program.column_names, ElementsAre("x", "y[1,-2]", "end", "spare"));
  EXPECT_THAT(program.row_names, ElementsAre("first", "R2", "st"));
  EXPECT_THAT(program.c, ElementsAre(3, 2, -15, 0));
  EXPECT_EQ(program.constant, 4);
  EXPECT_EQ(rows_of(program.P), (Rows{{-2, -2, 0, 0}, {-2, -6, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}}));
  EXPECT_EQ(rows_of(program.A), (Rows{{2, 1, 0, 0}, {2, 0, -1, 0}, {0, 0, 1, 0}}));
  EXPECT_THAT(program.row_lower, ElementsAre(-HUGE_VAL, -2, 3));
  EXPECT_THAT(program.row_upper, ElementsAre(6, HUGE_VAL, 3));
  EXPECT_THAT(program.lower, ElementsAre(-HUGE_VAL, -HUGE_VAL, 2, 0));
  EXPECT_THAT(program.upper, ElementsAre(HUGE_VAL, -1, HUGE_VAL, HUGE_VAL));
}

TEST_F(Files, LpFaultsAreNamedWithTheirLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"x <= 3 y", "3: expected a new line"},
      {"x y <= 3", "3: expected +, -, <="},
      {"x−y <= 3", "3: 'x???y' has the sign"},
      {"2(x+y) <= 3", "3: multiply out the parentheses at '(x'"},
      {"2 (x + y) <= 3", "3: multiply out the parentheses at '(x'"},
      {"1,5 x <= 3", "3: '1,5' is not a number"},
      {"1 <= x >= 0", "4: two comparisons"},
      {"[ x^2 ] <= 1", "3: quadratic constraints"},
      {"b = 1 -> x <= 1", "3: indicator constraints"},
      {"Bounds\nx <= -1", "4: 'x' has a negative upper bound"},
      {"Bounds\n2 x <= 1", "4: expected a variable"},
      {"Generals\nx", "4: integer variables"},
      {"Binary\nx", "4: binary"},
      {"Semi-Continuous\nx", "4: semi-continuous"},
      {"End\nx <= 1", "4: expected nothing after End"},
  };
  for (const auto& fault : cases) {
    const Path file = save("p.lp", std::string("min x\nst\n") + fault.first + "\nend");
    EXPECT_THAT(refusal([&] { read_qp(file); }),
                HasSubstr(std::string("p.lp: line ") + fault.second));
  }
  EXPECT_THAT(refusal([&] { read_qp(save("p.lp", "max: 3x;")); }), HasSubstr("lp_solve"));
  for (std::size_t size = 0; size + 1 < typed_by_hand.size(); ++size) {
    const std::string_view cut = typed_by_hand.substr(0, size);
    if (cut.ends_with("\n end") || cut.ends_with("\n end ")) continue;  // That is a whole file.
    EXPECT_THAT(refusal([&] { read_qp(save("p.lp", cut)); }), HasSubstr("p.lp: ")) << size;
  }
}

}  // namespace
}  // namespace monolcp::io
