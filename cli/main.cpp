#include <cstdlib>

#include "commands.hpp"

int main(int argc, char** argv) {
  using namespace monolcp::cli;
  const Exit outcome = carry_out(parse(argc, argv, Binary::serial));
  // If memory ran out, OpenBLAS's threads may be waiting for some, and a normal exit for them.
  if (outcome == Exit::bad_input) std::_Exit(static_cast<int>(outcome));
  return static_cast<int>(outcome);
}
