#pragma once

#include "linear/frames.hpp"
#include "problem/lcp.hpp"

namespace monolcp {

/// A block for each cone.
Frames make_frames(const Lcp& lcp);

/// The active set of a problem with cones: the linearisation of x = Π(x − y), in Alart and
/// Curnier's form where the law is not the convex one.
///
/// In its frame, a contact that slides has one coordinate along the edge of its cone, one that is
/// held, and others around the cone, which its curvature resists. With x = Rξ, Newton's equations
/// are Lᵀy + curvature·ξ = 0 for each coordinate that is not held.
class ContactFace {
 public:
  explicit ContactFace(Index n) : held(n), curvature(n), resistance(n) {}

  /// Sets the frames, and moves x onto the face that x and y point to. Returns how near they are to
  /// pointing to another, in natural units.
  double choose(const Lcp& lcp, Frames& frames, Span x, ConstSpan y);

  Vector held;  ///< Not 0 where held.
  Vector curvature;
  Vector resistance;  ///< curvature·ξ.

 private:
  template <class Size>
  double choose_round(Size d, const Cone& cone, FrictionLaw law, const Local& z, Local& xi,
                      double* L, double* R);
  double choose_pyramid(const Cone& cone, const Local& z, Local& xi, double* R);
};

}  // namespace monolcp
