#pragma once

#include <dmumps_c.h>

#include <array>
#include <optional>

#include "monolcp/mpi.hpp"

namespace monolcp::mpi {

/// MUMPS's phases.
enum class Job { end = -2, begin = -1, analyse = 1, factor = 2, solve = 3 };

/// Every rank must enter each call to MUMPS. Rank 0 announces the calls, and the others follow.
/// MUMPS tells all ranks of a failure on any, so only rank 0 needs to act on it.
class Team {
 public:
  explicit Team(MPI_Comm communicator);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  bool is_leader() const { return rank_ == 0; }

  // For rank 0.
  /// Starts an instance of MUMPS with the given SYM, and returns its slot.
  int begin(int symmetry, const Settings& settings);
  DMUMPS_STRUC_C& instance(int slot) { return *instances_[slot]; }
  /// Returns MUMPS's INFOG(1), which is negative after an error.
  int call(int slot, Job job);
  void dismiss(bool has_succeeded);

  /// For the other ranks: follows until dismissed, and returns what `dismiss` was given.
  bool follow();

 private:
  struct Order {
    int slot;  ///< Negative to dismiss.
    int job;
    int value;  ///< SYM to begin, the outcome to dismiss, and otherwise the spare workspace.
    std::array<char, sizeof DMUMPS_STRUC_C::ooc_tmpdir> folder;
  };
  void broadcast(Order& order);
  void carry_out(const Order& order);

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  /// Fixed in number, so that following needs no allocation that could fail.
  std::array<std::optional<DMUMPS_STRUC_C>, 16> instances_;
};

/// ICNTL(k), numbered as in the manual.
inline int& control(DMUMPS_STRUC_C& mumps, int k) { return mumps.icntl[k - 1]; }
/// The percentage of workspace above MUMPS's estimate.
inline int& spare_workspace(DMUMPS_STRUC_C& mumps) { return control(mumps, 14); }

}  // namespace monolcp::mpi
