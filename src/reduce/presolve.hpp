#pragma once

#include "problem/domain.hpp"
#include "problem/program.hpp"
#include "support/sparse_rows.hpp"

namespace monolcp::qp {

/// Takes out fixed columns, and rows that are empty, redundant, singleton or forcing, until none is
/// left. A conflict is left in, for the solver to prove. Each step is a record, undone in reverse.
class Presolve {
 public:
  /// The program must outlive this object.
  explicit Presolve(const Program& program);

  /// Of the rows and columns together.
  double share_removed() const;
  QuadraticProgram reduced() const;

  /// Fills in the fixed columns: with their values or, for a direction, with 0.
  Vector restore_x(ConstSpan x, bool is_direction = false) const;
  /// The multipliers that go with a whole x. Without an x, the weights of a certificate.
  Vector restore_multipliers(ConstSpan multipliers, ConstSpan x = {}) const;

 private:
  /// A row that has set a bound of its one column, or that has forced all of its columns.
  struct Step {
    Index row;
    Index column;  ///< −1 for a forcing row.
    double entry;  ///< For a forcing row, +1 if it is at its lower bound and −1 at its upper.
    bool sets_lower = false, sets_upper = false;
  };

  bool is_fixed(Index j) const { return bounds_[j].is_point(); }
  bool try_to_remove(Index i);
  bool turn_into_bounds(Index i, Index j, double entry, Interval row);
  void force(Index i, double side);

  const Program& program_;
  SparseRows by_rows_;
  Matrix A_;
  std::vector<Interval> bounds_;
  std::vector<char> is_removed_;
  std::vector<Index> forced_by_;  ///< The row, or −1.
  std::vector<Step> steps_;
};

}  // namespace monolcp::qp
