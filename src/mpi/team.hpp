#pragma once

#include <dmumps_c.h>

#include <array>
#include <optional>

#include "monolcp/mpi.hpp"

namespace monolcp::mpi {

/// MUMPS's phases.
enum class Job { end = -2, begin = -1, analyse = 1, factor = 2, solve = 3 };
/// MUMPS's SYM.
enum class Symmetry { none = 0, definite = 1, indefinite = 2 };
/// The k of MUMPS's ICNTL(k).
enum class Control {
  error_stream = 1,
  warning_stream = 2,
  statistics_stream = 3,
  print_level = 4,
  matching = 6,
  ordering = 7,
  scaling = 8,
  symmetric_ordering = 12,
  split_last_front = 13,
  spare_workspace = 14,  ///< In percent above MUMPS's estimate.
  out_of_core = 22,
  symbolic_factorisation = 58,
};

inline int& control(DMUMPS_STRUC_C& mumps, Control k) {
  return mumps.icntl[static_cast<int>(k) - 1];
}

/// Every rank must enter each call to MUMPS. Rank 0 announces the calls, and the others follow.
/// MUMPS tells all ranks of a failure on any, so only rank 0 needs to act on it.
class Team {
 public:
  explicit Team(MPI_Comm communicator);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  bool is_leader() const { return rank_ == 0; }
  int size() const { return size_; }

  // For rank 0.
  /// Starts an instance of MUMPS, and returns its slot.
  int begin(Symmetry symmetry, const RunOptions& options);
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
  int size_ = 1;
  /// Fixed in number, so that following needs no allocation that could fail.
  std::array<std::optional<DMUMPS_STRUC_C>, 16> instances_;
};

}  // namespace monolcp::mpi
