#include "linear/external.hpp"
#include "mpi/mumps.hpp"

namespace monolcp::mpi {

bool run(MPI_Comm communicator, const std::function<void()>& work, const RunOptions& options) {
  Team team(communicator);
  if (!team.is_leader()) return team.follow();
  try {
    const ExternalBackEnd in_use(
        [&](const Matrix& A, const Ordering& ordering, RowSigns row_sign, Runtime& runtime) {
          return make_mumps(team, options, A, ordering, row_sign, runtime);
        });
    work();
  } catch (...) {
    team.dismiss(false);
    throw;
  }
  team.dismiss(true);
  return true;
}

}  // namespace monolcp::mpi
