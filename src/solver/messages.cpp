#include "solver/messages.hpp"

#include <fmt/core.h>

namespace monolcp {

std::string explain(const Result& result, const Options& options) {
  const auto unfinished = [&](std::string_view what, std::string_view advice) {
    return fmt::format("{}; the best point has a residual of {:.1e}, above the tolerance {:g}. {}",
                       what, result.residual, options.tol, advice);
  };
  switch (result.status) {
    case Status::solved:
      return "The solution is verified.";
    case Status::iteration_limit:
      return unfinished("The iteration limit was reached", "Raise max_iterations.");
    case Status::time_limit:
      return unfinished("The time limit was reached", "Raise time_limit.");
    case Status::interrupted:
      return unfinished("The solve was interrupted", "Run it again to the end.");
    case Status::no_interior:
      return "No x > 0 has Mx + q > 0, to working precision, and the barrier method needs one.";
    default:
      return unfinished("The method stopped making progress",
                        "Try the centred schedule, another step rule or a larger tol.");
  }
}

}  // namespace monolcp
