#pragma once

// The barrier function along a Newton direction d, and six bounds on it.
//
// With z = d/x, s = Md/y, a = dᵀ(M + Mᵀ)d/μ and λ² = a + ‖z‖² + ‖s‖², Theorem 4.1 reads
//
//     γ(t) = (f_μ(x + td) − f_μ(x))/μ = a·t²/2 − λ²·t + Σ φ(t·z_i) + Σ φ(t·s_i),
//
// where φ(u) = u − ln(1 + u). Each bound replaces the 2n values z_i and s_i by at most four.

#include <array>

#include "support/vector.hpp"

namespace monolcp::barrier {

/// All that the bounds need to know of z, or of s.
struct Moments {
  double mean = 0;
  double deviation = 0;  ///< σ
  double norm = 0;
  double least = 0;
  double greatest = 0;
};

struct Derivatives {
  double first;
  double second;
};

/// γ itself. Making it takes one pass over z and s, and so does each evaluation.
class Line {
 public:
  /// z and s must outlive the line.
  Line(ConstSpan x, ConstSpan y, double mu, ConstSpan z, ConstSpan s);
  /// With cones, dᵀMd and ∇gᵀd do not follow from z and s.
  Line(double curvature, double gap_slope, double mu, ConstSpan z, ConstSpan s);

  double value(double t) const;
  Derivatives derivatives(double t) const;

  double a() const { return a_; }
  /// λ² = −γ′(0) = γ″(0), the square of the Newton decrement.
  double decrement_squared() const;
  /// The step at which x or y reaches zero; may be infinite.
  double t_max() const;
  /// ∇gᵀd, for the paper's stopping rule.
  double gap_slope() const { return gap_slope_; }
  double size() const { return static_cast<double>(z_.size()); }
  const std::array<Moments, 2>& moments() const { return moments_; }

 private:
  ConstSpan z_;
  ConstSpan s_;
  double a_ = 0;
  double gap_slope_ = 0;
  std::array<Moments, 2> moments_;
};

/// A minorant or majorant of γ: a·t²/2 − λ²·t + Σ weight·φ(t·c). Everything here costs O(1).
class Bound {
 public:
  static Bound first_minorant(const Line& line);   ///< γ1
  static Bound first_majorant(const Line& line);   ///< γ2
  static Bound second_minorant(const Line& line);  ///< γ3, as corrected in docs/method.md
  static Bound second_majorant(const Line& line);  ///< γ4
  static Bound third_minorant(const Line& line);   ///< Between γ1 and γ.
  static Bound third_majorant(const Line& line);   ///< Between γ and γ2.

  /// +∞ from `t_max` on.
  double value(double t) const;
  Derivatives derivatives(double t) const;
  /// Where the bound's own domain ends; may be infinite.
  double t_max() const;

 private:
  struct Term {
    double weight = 0;
    double c = 0;
  };
  explicit Bound(const Line& line);
  /// `distance` is how far the fixed node is from the mean, on the given side of it.
  static Bound from_quadrature(const Line& line, double side, double (*distance)(const Moments&));
  static Bound from_norm(const Line& line, double side);

  double a_;
  double decrement_squared_;
  std::array<Term, 4> terms_;
};

}  // namespace monolcp::barrier
