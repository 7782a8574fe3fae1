#pragma once

#include "linear/factorisation.hpp"
#include "mpi/team.hpp"

namespace monolcp::mpi {

/// The distributed back end, for rank 0. The team must outlive it.
std::unique_ptr<Factorisation> make_mumps(Team& team, const RunOptions& options, const Matrix& A,
                                          const Ordering& ordering, RowSigns row_sign,
                                          Runtime& runtime);

}  // namespace monolcp::mpi
