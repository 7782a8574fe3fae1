#pragma once

#include <gmock/gmock.h>

#include <bit>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "monolcp/io.hpp"

namespace monolcp::io {

using Path = std::filesystem::path;
using Rows = std::vector<std::vector<double>>;
using testing::ElementsAre;
using testing::HasSubstr;

inline Rows rows_of(const Matrix& matrix) {
  Rows rows(matrix.rows(), std::vector<double>(matrix.cols()));
  matrix.for_each([&](Index i, Index j, double value) { rows[i][j] = value; });
  return rows;
}

/// Tells -0 from 0.
inline std::vector<std::uint64_t> bits_of(std::span<const double> values) {
  std::vector<std::uint64_t> bits;
  for (const double value : values) bits.push_back(std::bit_cast<std::uint64_t>(value));
  return bits;
}

inline std::string content_of(const Path& file) {
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  return content.str();
}

/// The message with which `action` refuses its input.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string refusal_of(const Path& file) {
  return refusal([&] { read_problem(file); });
}

/// Gives each test a folder of its own.
class Files : public testing::Test {
 protected:
  Files() { std::filesystem::create_directory(folder); }
  ~Files() override { std::filesystem::remove_all(folder); }

  Path save(std::string_view name, std::string_view content) const {
    std::ofstream(folder / name, std::ios::binary) << content;
    return folder / name;
  }

  const Path folder = testing::TempDir() + "monolcp-" + std::to_string(std::random_device()());
};

}  // namespace monolcp::io
