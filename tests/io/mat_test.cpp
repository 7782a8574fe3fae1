// SciPy cannot write v7.3 or big-endian files, so those are tested here and the rest in tests/cli.
#include <matio.h>

#include "files.hpp"

namespace monolcp::io {
namespace {

using namespace std::string_literals;

void add_variable(mat_t* file, const char* name, matio_classes kind, matio_types type,
                  std::array<std::size_t, 2> shape, void* data) {
  matvar_t* variable = Mat_VarCreate(name, kind, type, 2, shape.data(), data, 0);
  EXPECT_EQ(Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE), 0);
  Mat_VarFree(variable);
}

void write_with_matio(const Path& path, mat_ft version) {
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  mat_uint32_t rows[] = {0, 1, 1};
  mat_uint32_t starts[] = {0, 2, 3};
  double values[] = {1, 2, 3};
  mat_sparse_t sparse{3, rows, 3, starts, 3, 3, values};
  std::int16_t q[] = {-4, 5};
  float dense[] = {1, 2, 3, 4, 5, 6.5};
  char note[] = "hi";
  add_variable(file, "note", MAT_C_CHAR, MAT_T_UINT8, {1, 2}, note);
  add_variable(file, "wide", MAT_C_SINGLE, MAT_T_SINGLE, {2, 3}, dense);
  add_variable(file, "M", MAT_C_SPARSE, MAT_T_DOUBLE, {2, 2}, &sparse);
  add_variable(file, "q", MAT_C_INT16, MAT_T_INT16, {1, 2}, q);
  Mat_Close(file);
}

TEST_F(Files, MatOfEveryVersionIsReadUnlessTruncated) {
  const Path path = folder / "p.mat";
  for (const mat_ft version : {MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73}) {
    SCOPED_TRACE(version);
    write_with_matio(path, version);
    const Problem problem = read_problem(path);
    EXPECT_TRUE(problem.M.is_sparse());
    EXPECT_EQ(rows_of(problem.M), (Rows{{1, 0}, {2, 3}}));
    EXPECT_THAT(problem.q, ElementsAre(-4, 5));
    EXPECT_EQ(rows_of(read_matrix(path, "wide")), (Rows{{1, 3, 5}, {2, 4, 6.5}}));
    EXPECT_THAT(refusal([&] { read_matrix(path, "note"); }), HasSubstr("'note': it is text"));
    const std::string whole = content_of(path);
    EXPECT_THAT(refusal_of(save("cut.mat", whole.substr(0, whole.size() - 2))),
                HasSubstr("truncated"));
  }
}

std::string big_endian_words(std::initializer_list<std::uint32_t> words) {
  std::string bytes;
  for (const std::uint32_t word : words) {
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

TEST_F(Files, MatMayBeBigEndian) {
  const std::string v4 = big_endian_words({1020, 2, 1, 0, 2}) + "x\0"s + big_endian_words({7, 258});
  EXPECT_THAT(read_vector(save("v4.mat", v4)), ElementsAre(7, 258));
  const std::string v5 =
      std::string(124, ' ') + "\1\0MI"s +
      big_endian_words({MAT_T_MATRIX, 56, MAT_T_UINT32, 8, MAT_C_DOUBLE, 0, MAT_T_INT32, 8, 2, 1,
                        1 << 16 | MAT_T_INT8, 'x' << 24, MAT_T_INT32, 8, 7, 258});
  EXPECT_THAT(read_vector(save("v5.mat", v5)), ElementsAre(7, 258));
}

TEST_F(Files, MatHeaderCannotClaimMoreThanTheFileHolds) {
  const std::string header = big_endian_words({1000, 90000000, 90000000, 0, 2}) + "M\0"s;
  EXPECT_THAT(refusal_of(save("p.mat", header)), HasSubstr("byte 0: the data is truncated"));
}

}  // namespace
}  // namespace monolcp::io
