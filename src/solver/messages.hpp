#pragma once

#include <span>
#include <string>

#include "monolcp/options.hpp"
#include "monolcp/result.hpp"
#include "solver/diagnosis.hpp"

namespace monolcp {

/// The power of ten to suggest as the tolerance for a point with this residual.
double tolerance_for(double residual);

/// Writes the result's message: what happened and, after a failure, what to try.
void explain(Outcome& result, const Options& options, const Cause& cause);

/// Such as "rows 0, 3 and 7": where v is not zero, by name if there are names, and cut short.
std::string list_support(std::string_view noun, std::span<const double> v,
                         std::span<const std::string> names = {});

}  // namespace monolcp
