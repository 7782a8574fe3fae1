#include <fmt/format.h>

#include <iostream>
#include <stdexcept>

#include "commands.hpp"
#include "families/families.hpp"

namespace monolcp::cli {
namespace {

families::Parameters parameters_for(const families::Family& family,
                                    const GenerateCommand& command) {
  const auto refuse = [&](std::string_view reason) {
    throw std::invalid_argument(fmt::format("the family {} {}", family.name, reason));
  };
  const Index size = command.size.value_or(family.fixed_size);
  if (family.fixed_size == 0 && !command.size) refuse("needs a SIZE");
  if (family.fixed_size != 0 && size != family.fixed_size) {
    refuse(fmt::format("always has size {}; leave SIZE out", family.fixed_size));
  }
  if (command.seed && !family.uses_seed) refuse("is not random, so it takes no --seed");
  if (command.wind && !family.uses_wind) refuse("takes no --wind");
  return {size, command.seed.value_or(0), command.wind.value_or(0)};
}

}  // namespace

Exit run(const GenerateCommand& command) {
  const families::Family& family = families::find(command.family);
  const families::Parameters parameters = parameters_for(family, command);
  io::check_writable(command.output);
  for (const auto& file : io::write_problem(command.output, family.make(parameters))) {
    std::cout << "wrote " << file.string() << '\n';
  }
  return Exit::success;
}

}  // namespace monolcp::cli
