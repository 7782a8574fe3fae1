#include "files.hpp"

namespace monolcp::io {
namespace {

TEST_F(Files, MatrixMarketHasManyFlavours) {
  const std::pair<std::string, Rows> cases[] = {
      {"matrix array real general\n2 2\n1\n2\n3\n4", {{1, 3}, {2, 4}}},
      {"matrix array integer symmetric\n2 2\n1\n2\n3\n", {{1, 2}, {2, 3}}},
      {"matrix array real skew-symmetric\n2 2\n5\n", {{0, -5}, {5, 0}}},
      {"MATRIX Coordinate Real General\r% note\r\r 1 2 2\r1 2 3\r1\t2 4\r", {{0, 7}}},
      {"matrix coordinate pattern symmetric\r\n2 2 2\r\n1 1\r\n2 1\r\n", {{1, 1}, {1, 0}}},
      {"matrix coordinate real skew-symmetric\n2 2 2\n1 2 3\n2 2 4\n", {{0, 3}, {-3, 4}}},
      {"vector coordinate real general\n3 1\n2 8\n", {{0}, {8}, {0}}},
      {"vector array real general\n3\n+1.5D+2\n−2\n1e-400\n", {{150}, {-2}, {0}}},
  };
  for (const auto& [text, rows] : cases) {
    EXPECT_EQ(rows_of(read_matrix(save("M.mtx", "%%MatrixMarket " + text))), rows) << text;
  }
}

TEST_F(Files, MatrixMarketFaultsAreNamed) {
  const std::pair<std::string, const char*> cases[] = {
      {"array complex general\n1 1\n1 2\n", "line 1: the matrix is complex"},
      {"array real upper\n1 1\n1\n", "line 1: the banner has 'upper'"},
      {"array real general\n1 1\n1,5\n", "line 3: '1,5' is not a number"},
      {"array real general\n2 2\n1 2\n3 4\n", "line 3: expected 1 number"},
      {"array real general\n1 1\n1\n2\n", "line 4: there are more than the 1 entries"},
      {"array real general\n2 1\n1.000\n", "truncated: it ends after 1 of its 2"},
      {"array real general\n90000000 90000000\n1\n", "only 2 bytes follow"},
      {"array real symmetric\n2 1\n1\n2\n", "only a square one"},
      {"coordinate real general\n1000000000 1 0\n", "line 2: a dimension is"},
      {"coordinate real general\n2 2 1\n0 1 1\n", "line 3: the row is 0"},
      {"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "line 4: there are entries on both"},
  };
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(refusal_of(save("M.mtx", "%%MatrixMarket matrix " + text)), HasSubstr(cause));
  }
}

TEST_F(Files, TextMayBeInAnyUnicodeEncoding) {
  const std::u32string text = U"\ufeff%%MatrixMarket vector array real general\n1\n−7\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      std::string bytes;
      for (const char32_t code : text) {
        for (int k = 0; k < width; ++k) {
          bytes += static_cast<char>(code >> 8 * (big_endian ? width - 1 - k : k));
        }
      }
      EXPECT_THAT(read_vector(save("marked.mtx", bytes)), ElementsAre(-7));
      EXPECT_THAT(read_vector(save("unmarked.mtx", bytes.substr(width))), ElementsAre(-7));
    }
  }
}

}  // namespace
}  // namespace monolcp::io
