#include <cstdlib>

#include "commands.hpp"

int main(int argc, char** argv) {
  const monolcp::cli::Exit outcome = monolcp::cli::run_command(argc, argv);
  // If memory ran out, OpenBLAS's threads may be waiting for some, and a normal exit for them.
  if (outcome == monolcp::cli::Exit::bad_input) std::_Exit(static_cast<int>(outcome));
  return static_cast<int>(outcome);
}
