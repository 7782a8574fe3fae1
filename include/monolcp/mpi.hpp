#pragma once

// Factorisations across MPI ranks, on MUMPS. An optional component: link with monolcp::mpi.

#include <mpi.h>

#include <functional>
#include <string>

namespace monolcp::mpi {

struct RunOptions {
  /// If not empty, the factors are kept in files in this folder, which every rank must have.
  std::string out_of_core_folder{};
};

/// Every rank of the communicator calls this. Rank 0 runs `work`, and the others help with the
/// factorisations of each `solve`, `solve_qp` or `Solver` that it makes on the calling thread. A
/// Solver must not outlive `work`. Only rank 0's arguments are used.
///
/// An exception from `work` releases the others and is then rethrown on rank 0. Returns whether
/// `work` ended without one. The caller initialises and finalises MPI.
bool run(MPI_Comm communicator, const std::function<void()>& work, const RunOptions& options = {});

}  // namespace monolcp::mpi
