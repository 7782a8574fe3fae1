#include "solver/messages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "support/precision.hpp"

namespace monolcp {
namespace {

std::string describe_failure(const Outcome& result, const Options& options, const Cause& cause) {
  const auto unfinished = [&](std::string_view what, std::string_view advice) {
    return fmt::format("{}; the best point has a residual of {:.1e}, above the tolerance {:g}. {}",
                       what, result.residual, options.tol, advice);
  };
  const bool is_sure =
      options.method == Method::automatic || options.method == Method::path_following;
  switch (result.status) {
    case Status::infeasible:
      return fmt::format(
          "There is no solution: no x within the bounds gives Mx + q the required sign in {}. The "
          "certificate has the weight of each row.",
          list_support("row", result.certificate));
    case Status::iteration_limit:
      return unfinished("The iteration limit was reached", "Raise max_iterations.");
    case Status::time_limit:
      return unfinished("The time limit was reached", "Raise time_limit.");
    case Status::interrupted:
      return unfinished("The solve was interrupted", "Run it again to the end.");
    case Status::not_monotone:
      return unfinished(
          "M is not monotone, as the certificate v has v'Mv < 0",
          "A solution may still exist. Check the signs of M, or give a start near one.");
    case Status::no_interior:
      return "No x > 0 has Mx + q > 0, to working precision, and the barrier method needs one. "
             "Try the method auto.";
    default:
      if (cause.lacks_entries || cause.memory_needed > 0) {
        return unfinished("The first-order method stopped making progress",
                          "The problem may be infeasible, ill-conditioned or not monotone.");
      }
      if (cause.has_nonconvex_law && is_sure) {
        return unfinished("The method stopped making progress",
                          "This law of friction is not monotone, so a solution may not exist, or "
                          "may be missed. Try the convex law, and its answer as the start.");
      }
      if (cause.is_nearly_singular) {
        return unfinished(
            "The matrix is too ill-conditioned for double precision to tell whether "
            "there is a solution",
            "Use a coarser model, or one that does not square the conditioning.");
      }
      if (is_sure && result.residual <= most_rounding_growth * cause.rounding) {
        return unfinished(
            fmt::format("The data carry rounding errors of about {:.0e}, as from single precision "
                        "or from printing, which a singular matrix does not absorb",
                        cause.rounding),
            fmt::format("Pass tol={:g} to accept it, or keep more digits.",
                        tolerance_for(result.residual)));
      }
      return unfinished(
          "The method stopped making progress",
          options.method == Method::barrier ? "Try the centred schedule or the method auto."
          : !is_sure                        ? "Try the method auto."
                     : "The problem may be nearly infeasible or too ill-conditioned for "
                       "this accuracy. Try a larger tol.");
  }
}

bool has_unused_barrier_options(const Options& options) {
  const auto fields = [](const Options& o) {
    return std::tie(o.step, o.schedule, o.mu, o.rho, o.epsilon);
  };
  return options.method != Method::barrier && fields(options) != fields(Options{});
}

}  // namespace

double tolerance_for(double residual) {
  return std::pow(10, std::ceil(std::log10(1.5 * residual)));
}

void explain(Outcome& result, const Options& options, const Cause& cause) {
  if (result.status == Status::solved) {
    result.message = "The solution is verified.";  // In place: a re-solve allocates nothing.
  } else {
    result.message = describe_failure(result, options, cause);
    if (cause.lacks_entries) {
      result.message +=
          " No other method could run, as the operator has too many entries to read. Pass M as a "
          "matrix if you can.";
    } else if (cause.memory_needed > 0) {
      result.message += fmt::format(
          " No other method could run, as factors need {:.2g} GB of memory and {:.2g} GB is free.",
          cause.memory_needed / 1e9, cause.memory_free / 1e9);
    }
  }
  if (has_unused_barrier_options(options)) {
    result.message += " The barrier options had no effect, as the method is not barrier.";
  }
}

std::string list_support(std::string_view noun, std::span<const double> v,
                         std::span<const std::string> names) {
  constexpr std::ptrdiff_t most = 10;
  const auto count = std::count_if(v.begin(), v.end(), [](double entry) { return entry != 0; });
  std::string list = fmt::format("{}{} ", noun, count == 1 ? "" : "s");
  std::ptrdiff_t listed = 0;
  for (std::size_t i = 0; i < v.size() && listed < most; ++i) {
    if (v[i] == 0) continue;
    list += listed == 0 ? "" : listed + 1 == count ? " and " : ", ";
    list += names.empty() ? std::to_string(i) : names[i];
    ++listed;
  }
  if (count > listed) list += fmt::format(" and {} more", count - listed);
  return names.empty() ? list + " (counted from 0)" : list;
}

}  // namespace monolcp
