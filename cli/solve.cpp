#include "monolcp/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>
#include <span>

#include "commands.hpp"

namespace monolcp::cli {
namespace {

std::atomic<bool> interrupt_requested = false;

/// The first Ctrl-C stops the solve at its best point, and a second ends the program.
void request_interrupt(int signal) {
  interrupt_requested = true;
  std::signal(signal, SIG_DFL);
}

Exit exit_for(Status status) {
  if (status == Status::solved) return Exit::success;
  const bool proved = status == Status::infeasible || status == Status::unbounded;
  return proved ? Exit::no_solution : Exit::gave_up;
}

std::string preview(std::span<const double> values) {
  constexpr std::size_t most = 8;
  const auto shown = values.first(std::min(most, values.size()));
  const std::string rest = values.size() > most
                               ? fmt::format(" ... ({} in all; -o FILE saves them)", values.size())
                               : "";
  return fmt::format("{:.6g}{}", fmt::join(shown, " "), rest);
}

void print_summary(const Result& result) {
  const auto line = [](std::string_view label, std::string_view text) {
    if (!text.empty()) std::cout << fmt::format("{:12}{}\n", label, text);
  };
  line("status", to_string(result.status));
  line("message", result.message);
  line("residual", fmt::format("{:.1e}", result.residual));
  line("method", result.method);
  line("iterations", std::to_string(result.iterations));
  line("seconds", fmt::format("{:.3g}", result.seconds));
  line("x", preview(result.x));
  line("y", preview(result.y));
  line("certificate", preview(result.certificate));
}

}  // namespace

Exit run(const SolveCommand& command) {
  if (!command.output.empty()) io::check_writable(command.output);
  const Problem problem = io::read_problem(command.files, command.reading);

  Options options = command.options;
  options.interrupt = [] { return interrupt_requested.load(); };
  std::signal(SIGINT, request_interrupt);
  const Result result = solve(problem, options);

  // Printing comes first, so that a full disk does not lose the answer.
  if (command.json) {
    io::print_json(std::cout, result);
  } else {
    print_summary(result);
  }
  if (!command.output.empty()) io::write_result(command.output, result);
  return exit_for(result.status);
}

}  // namespace monolcp::cli
