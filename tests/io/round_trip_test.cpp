#include <cmath>

#include "families/families.hpp"
#include "files.hpp"

namespace monolcp::io {
namespace {

class RoundTrip : public Files, public testing::WithParamInterface<const char*> {
 protected:
  Path file() const { return folder / (std::string("p.") + GetParam()); }

  Problem reread(const Problem& problem) const {
    const std::vector<Path> files = write_problem(file(), problem);
    ProblemFiles parts{files[0]};
    const std::array slots{&parts.q, &parts.lower, &parts.upper, &parts.start};
    for (std::size_t k = 1; k < files.size(); ++k) *slots.at(k - 1) = files[k];
    return read_problem(parts);
  }
};

INSTANTIATE_TEST_SUITE_P(EveryFormat, RoundTrip,
                         testing::Values("json", "mat", "mtx", "npz", "JSON.gz", "mat.gz",
                                         "mtx.GZ"));

TEST_P(RoundTrip, KeepsEveryBitOfEveryNumber) {
  std::vector<double> q{-0.0, 5e-324, 1.7976931348623157e308, 0.1, 1e23, 9007199254740994.0};
  std::mt19937_64 bits(1);
  while (q.size() < 5000) {
    const auto value = std::bit_cast<double>(bits());
    if (std::isfinite(value)) q.push_back(value);
  }
  EXPECT_EQ(bits_of(reread({families::tridiagonal(5000).M, q}).q), bits_of(q));
}

TEST_P(RoundTrip, KeepsMAndItsSparsityInEitherOrder) {
  const Matrix sparse = families::obstacle(3, 7).M;
  const Matrix dense = families::dense_unsymmetric(9).M;
  for (const Matrix& M : {sparse, sparse.transposed(), dense, dense.transposed(),
                          Matrix::triplets(9, 9, {}, {}, {})}) {
    const Matrix read = reread({M, std::vector<double>(9)}).M;
    EXPECT_EQ(rows_of(read), rows_of(M));
    EXPECT_EQ(read.values().size(), M.values().size());
  }
}

TEST_P(RoundTrip, KeepsBoundsAndStart) {
  const Problem read = reread({{{1, 0}, {0, 1}}, {1, 2}, {-HUGE_VAL, 3}, {4, HUGE_VAL}, {1, 5}});
  EXPECT_THAT(read.lower, ElementsAre(-HUGE_VAL, 3));
  EXPECT_THAT(read.upper, ElementsAre(4, HUGE_VAL));
  EXPECT_THAT(read.start, ElementsAre(1, 5));
}

TEST_P(RoundTrip, KeepsTheSmallestProblems) {
  EXPECT_EQ(reread({}).M.rows(), 0);
  EXPECT_THAT(reread(families::murty(1)).q, ElementsAre(-1));
}

TEST_P(RoundTrip, ASolutionIsAStart) {
  Result result;
  result.message = "xᵀy is \"large\",\nso try again";
  result.residual = HUGE_VAL;
  result.x = {0.1, 4, 3};
  result.y = {9, 9, 9};
  write_result(file(), result);
  write_problem(folder / "main.json", families::paper1());
  EXPECT_EQ(read_vector(file()), result.x);
  EXPECT_EQ(read_problem({.problem = folder / "main.json", .start = file()}).start, result.x);
}

TEST_P(RoundTrip, ATruncatedFileIsRefusedOrHasLostNothing) {
  const Problem problem{families::tridiagonal(2).M, {1, 2}, {-1, -2}, {3, 4}};
  write_problem(file(), problem);
  const std::string whole = content_of(file());
  for (std::size_t length = 0; length < whole.size(); ++length) {
    const Path cut = save(std::string("cut.") + GetParam(), whole.substr(0, length));
    const std::string outcome = refusal([&] {
      EXPECT_EQ(rows_of(read_matrix(cut)), rows_of(problem.M)) << length;
      EXPECT_EQ(read_problem(cut).upper, problem.upper) << length;
    });
    EXPECT_THAT(outcome, testing::AnyOf("accepted", HasSubstr(cut.string())));
  }
}

TEST_P(RoundTrip, ADamagedFileIsReadOrRefusedByName) {
  write_problem(file(), families::paper3(3));
  const std::string whole = content_of(file());
  for (std::size_t at = 0; at < whole.size(); ++at) {
    for (const char byte : {'\0', '9', '\xff'}) {
      std::string damaged = whole;
      damaged[at] = byte;
      const Path bad = save(std::string("bad.") + GetParam(), damaged);
      EXPECT_THAT(refusal_of(bad), testing::AnyOf("accepted", HasSubstr(bad.string())));
    }
  }
}

TEST_F(Files, WritingFollowsALinkAndKeepsTheMode) {
  namespace fs = std::filesystem;
  const Path real = save("real.json", "old");
  fs::permissions(real, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink(real, folder / "link.json");
  write_problem(folder / "link.json", families::paper1());
  EXPECT_THAT(read_problem(real).q, ElementsAre(14, -11, -7));
  EXPECT_EQ(fs::status(real).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(Files, CheckingAnOutputLeavesNothingBehind) {
  check_writable(folder / "x.json");
  EXPECT_TRUE(std::filesystem::is_empty(folder));
  EXPECT_THROW(check_writable(folder / "missing" / "x.json"), std::system_error);
  EXPECT_THAT(refusal([&] { check_writable(folder / "x.doc"); }), HasSubstr("names no format"));
}

}  // namespace
}  // namespace monolcp::io
