// monolcp-mpi: rank 0 runs the ordinary command, and the other ranks help it to factor.

#include <string_view>
#include <vector>

#include "commands.hpp"
#include "monolcp/mpi.hpp"

int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);

  constexpr std::string_view flag = "--out-of-core", joined_flag = "--out-of-core=";
  monolcp::mpi::Settings settings;
  std::vector<char*> arguments;
  for (int k = 0; k < argc; ++k) {
    const std::string_view argument = argv[k];
    if (argument == flag && k + 1 < argc) {
      settings.out_of_core = argv[++k];
    } else if (argument.starts_with(joined_flag)) {
      settings.out_of_core = argument.substr(joined_flag.size());
    } else {
      arguments.push_back(argv[k]);
    }
  }

  // Only rank 0 has an exit status to give: a launcher ends the job at the first that is not 0.
  auto outcome = monolcp::cli::Exit::success;
  const auto command = [&] {
    outcome = monolcp::cli::run_command(static_cast<int>(arguments.size()), arguments.data());
  };
  monolcp::mpi::run(MPI_COMM_WORLD, command, settings);
  MPI_Finalize();
  return static_cast<int>(outcome);
}
