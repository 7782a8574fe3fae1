#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "monolcp/io.hpp"
#include "monolcp/options.hpp"

/// What each subcommand does, apart from how main.cpp parses its arguments.
namespace monolcp::cli {

enum class Exit { success = 0, no_solution = 1, bad_input = 2, gave_up = 3 };

struct SolveCommand {
  io::ProblemFiles files;
  io::ReadOptions reading;
  Options options;
  bool json = false;
  std::filesystem::path output;
};

struct GenerateCommand {
  std::string family;
  std::optional<Index> size;
  std::optional<std::uint64_t> seed;
  std::optional<double> wind;
  std::filesystem::path output;
};

Exit run(const SolveCommand& command);
Exit run(const GenerateCommand& command);

}  // namespace monolcp::cli
