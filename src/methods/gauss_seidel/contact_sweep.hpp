#pragma once

#include "methods/common/workspace.hpp"

namespace monolcp {

/// Block Gauss-Seidel, which solves for one contact at a time: exactly if it separates or sticks,
/// and if it slides, for the normal force along a direction of slip that improves with each sweep.
class ContactSweep {
 public:
  /// The workspace must outlive this object, and keep its matrix.
  explicit ContactSweep(Workspace& workspace);

  /// One sweep, from any x to one in the domain, up to rounding.
  void run(Span x) const;

 private:
  template <class Size>
  void prepare(Size d, std::size_t k);
  template <class Size>
  void relax(Size d, std::size_t k, Span x) const;
  void relax_plain(Index i, Span x) const;

  const Lcp& lcp_;
  const Matrix& M_;
  /// For each cone: its block B of M in natural units; B⁻¹, or zeros; and a safe step for a
  /// tangent.
  Vector blocks_;
  std::vector<std::size_t> offsets_;
};

}  // namespace monolcp
