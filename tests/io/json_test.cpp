#include <cmath>

#include "files.hpp"

namespace monolcp::io {
namespace {

TEST_F(Files, JsonHasThreeSpellingsOfAnInfiniteBound) {
  const Problem problem = read_problem(save("p.json", R"({
    "M": {"shape": [3, 3], "rows": [0, 2, 0], "cols": [1, 2, 1], "values": [1, 5, 2]},
    "q": [[1, 2, 3]], "lower": [null, -Infinity, "-inf"], "upper": [null, Infinity, "Inf"]})"));
  EXPECT_EQ(rows_of(problem.M), (Rows{{0, 3, 0}, {0, 0, 0}, {0, 0, 5}}));
  EXPECT_THAT(problem.lower, testing::Each(-HUGE_VAL));
  EXPECT_THAT(problem.upper, ElementsAre(HUGE_VAL, HUGE_VAL, HUGE_VAL));
}

TEST_F(Files, JsonPartsMayBeBareArrays) {
  const Problem problem = read_problem({.problem = save("M.json", "[[1, 2], [3, 4]]"),
                                        .q = save("q.json", "[5, 6]"),
                                        .upper = save("u.json", "[null, 7]")});
  EXPECT_EQ(rows_of(problem.M), (Rows{{1, 2}, {3, 4}}));
  EXPECT_THAT(problem.upper, ElementsAre(HUGE_VAL, 7));
}

TEST_F(Files, APartOfTheWrongSizeIsBlamedOnItsOwnFile) {
  const ProblemFiles files{save("M.json", "[[1]]"), save("q.json", "[5, 6]")};
  EXPECT_THAT(refusal([&] { read_problem(files); }), HasSubstr("q.json: q has 2 entries"));
}

TEST_F(Files, JsonFaultsAreNamed) {
  const std::pair<std::string, const char*> cases[] = {
      {R"({"M": 1, "q": 1, "uper": 2})", "the key 'uper' is unknown"},
      {R"({"M": 1, "q": 1, "q": 2})", "'q' appears twice"},
      {R"({"M": 1})", "it has no 'q'"},
      {R"({"A": 1, "b": 1})", "it has no 'M'; it holds 'A', 'b'"},
      {R"({"format_version": 3, "new": {}})", "use a newer monolcp"},
      {R"({"M": [[1, 2], [3]], "q": [1, 2]})", "'M': row 1: it has 1 entries"},
      {R"({"M": [[1, 2]], "q": [1]})", "must be square"},
      {R"({"M": [[true]], "q": [1]})", "row 0: entry 0 (counted from 0): expected a number"},
      {R"({"M": 1, "q": [null]})", "but found null"},
      {R"({"M": 1, "q": [NaN]})", "after the key 'q': parse error at line 1"},
      {R"({"M": 1, "q": ["nan"]})", "q[0] is nan"},
      {R"({"M": 1, "q": [1e999]})", "overflow"},
      {R"({"M": 1, "q": [[1, 2], [3, 4]]})", "a row or a column"},
      {R"({"M": {"shape": [1e9, 1e9]}, "q": 1})", "a dimension is 1000000000"},
      {R"({"M": {"shape": [1, 1], "rows": [1]}, "q": 1})", "rows: entry 0"},
      {R"({"M": {"shape": [2, 2], "rows": [0.5]}, "q": 1})", "whole number"},
      {R"({"M": {"shape": [1, 1], "data": []}, "q": 1})", "'data' is unknown"},
      {std::string(100000, '['), "nested"},
      {"", "empty"},
  };
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(refusal_of(save("p.json", text)), AllOf(HasSubstr("p.json: "), HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace monolcp::io
