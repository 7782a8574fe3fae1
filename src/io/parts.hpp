#pragma once

#include <array>
#include <filesystem>
#include <string_view>
#include <vector>

#include "monolcp/io.hpp"

namespace monolcp::io {

/// One of the vectors that go with M.
struct VectorPart {
  std::string_view name;
  std::vector<double> Problem::*values;
  std::filesystem::path ProblemFiles::*file;
  bool is_required = false;
  bool is_bound = false;
  std::array<std::string_view, 3> aliases{};  ///< What other solvers call it.
};

inline constexpr std::array vector_parts{
    VectorPart{"q", &Problem::q, &ProblemFiles::q, true},
    VectorPart{"lower", &Problem::lower, &ProblemFiles::lower, false, true, {"lb", "lo", "l"}},
    VectorPart{"upper", &Problem::upper, &ProblemFiles::upper, false, true, {"ub", "hi", "u"}},
    VectorPart{"start", &Problem::start, &ProblemFiles::start},
};

/// Our names for the parts of a program, and then qpsolvers' and OSQP's.
inline constexpr auto program_names =
    std::to_array<std::string_view>({"P",         "c",
                                     "A",         "row_lower",
                                     "row_upper", "lower",
                                     "upper",     "constant",
                                     "maximise",  "triangle",
                                     "start",     "start_multipliers",
                                     "row_names", "column_names",
                                     "q",         "G",
                                     "h",         "b",
                                     "lb",        "ub",
                                     "l",         "u",
                                     "r"});

}  // namespace monolcp::io
