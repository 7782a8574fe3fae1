#include "mpi/team.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/blas.hpp"
#include "support/require.hpp"

namespace monolcp::mpi {

Team::Team(MPI_Comm communicator) {
  int is_initialised = 0;
  MPI_Initialized(&is_initialised);
  require(is_initialised != 0, "call MPI_Init before monolcp::mpi::run");
  require(communicator != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL");
  MPI_Comm_dup(communicator, &communicator_);  // So that our messages never meet the caller's.
  MPI_Comm_rank(communicator_, &rank_);
  MPI_Comm_size(communicator_, &size_);
}

Team::~Team() { MPI_Comm_free(&communicator_); }

int Team::begin(Symmetry symmetry, const RunOptions& options) {
  const auto* free = std::ranges::find_if(instances_, [](const auto& used) { return !used; });
  require(free != instances_.end(), "at most {} distributed factorisations can exist at once",
          instances_.size());
  Order order{static_cast<int>(free - instances_.data()),
              static_cast<int>(Job::begin),
              static_cast<int>(symmetry),
              {}};
  require(options.out_of_core_folder.size() < order.folder.size(),
          "the out-of-core folder's name is longer than {} bytes", order.folder.size() - 1);
  std::ranges::copy(options.out_of_core_folder, order.folder.begin());
  broadcast(order);
  carry_out(order);
  return order.slot;
}

int Team::call(int slot, Job job) {
  Order order{slot, static_cast<int>(job), control(instance(slot), Control::spare_workspace), {}};
  broadcast(order);
  carry_out(order);
  return job == Job::end ? 0 : instance(slot).infog[0];
}

void Team::dismiss(bool has_succeeded) {
  Order order{-1, 0, has_succeeded ? 1 : 0, {}};
  broadcast(order);
}

bool Team::follow() {
  for (Order order{};; carry_out(order)) {
    broadcast(order);
    if (order.slot < 0) return order.value != 0;
  }
}

void Team::broadcast(Order& order) { MPI_Bcast(&order, sizeof order, MPI_BYTE, 0, communicator_); }

void Team::carry_out(const Order& order) {
  const auto job = static_cast<Job>(order.job);
  DMUMPS_STRUC_C& mumps =
      job == Job::begin ? instances_[order.slot].emplace() : instance(order.slot);
  if (job == Job::begin) {
    mumps.comm_fortran = MPI_Comm_c2f(communicator_);
    mumps.par = 1;  // Rank 0 works too.
    mumps.sym = order.value;
  } else {
    control(mumps, Control::spare_workspace) = order.value;
  }
  mumps.job = order.job;
  const SerialBlas serial_blas;
  dmumps_c(&mumps);
  if (job == Job::begin) {
    for (const Control stream :
         {Control::error_stream, Control::warning_stream, Control::statistics_stream}) {
      control(mumps, stream) = 0;
    }
    // At level 0, MUMPS 5.5 aborts on a write to unit −1 where it should report a short buffer.
    control(mumps, Control::print_level) = 1;
    control(mumps, Control::out_of_core) = order.folder[0] != '\0' ? 1 : 0;
    if (order.folder[0] != '\0') std::ranges::copy(order.folder, mumps.ooc_tmpdir);
  }
  if (job == Job::end) instances_[order.slot].reset();
}

}  // namespace monolcp::mpi
