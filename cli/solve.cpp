#include "monolcp/solve.hpp"

#include <fmt/format.h>

#include <atomic>
#include <csignal>
#include <iostream>

#include "commands.hpp"
#include "summary.hpp"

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

void print_summary(const Result& result) {
  print_line("status", to_string(result.status));
  print_line("message", result.message);
  print_line("residual", fmt::format("{:.1e}", result.residual));
  print_line("method", result.method);
  print_line("iterations", std::to_string(result.iterations));
  print_line("seconds", fmt::format("{:.3g}", result.seconds));
  print_line("x", preview(result.x));
  print_line("y", preview(result.y));
  print_line("certificate", preview(result.certificate));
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
