#pragma once

// The geometry of one contact with friction.
//
// Dividing each tangent force by its share of the largest coefficient makes the cone round, with
// the slope μ. A force ξ and a weighted velocity η are in those coordinates. A direction without
// friction has neither.

#include <array>
#include <cmath>
#include <type_traits>

#include "monolcp/friction.hpp"
#include "support/vector.hpp"

namespace monolcp {

inline constexpr Index largest_contact = 6;
/// The normal part is first.
using Local = std::array<double, largest_contact>;

struct Cone {
  Index first, size;
  double mu;      ///< Above 0.
  Local share;    ///< 1 for the normal, and μ_j/μ for a tangent.
  Local inverse;  ///< Of each share that is not 0.

  template <class Size>
  Local force(Size d, ConstSpan x) const {
    Local xi{};
    for (Index j = 0; j < d; ++j) xi[j] = x[first + j] * inverse[j];
    return xi;
  }
  template <class Size>
  Local velocity(Size d, ConstSpan y, double weight) const {
    Local eta{};
    for (Index j = 0; j < d; ++j) eta[j] = weight * share[j] * y[first + j];
    return eta;
  }
  template <class Size>
  void store(Size d, const Local& xi, Span x) const {
    for (Index j = 0; j < d; ++j) x[first + j] = share[j] * xi[j];
  }
  /// The unit of ξ_j in x, given that of the normal; 0 for a direction without friction.
  double unit(Index j, ConstSpan units) const { return share[j] * units[first]; }
};

/// Calls action(d), where d is a constant for the usual sizes, so that its loops unroll.
template <class Action>
auto with_size(Index size, const Action& action) {
  if (size == 3) return action(std::integral_constant<Index, 3>());
  if (size == 2) return action(std::integral_constant<Index, 2>());
  return action(size);
}

template <class Size>
double tangent_length(Size d, const Local& v) {
  if (d == 2) return std::abs(v[1]);
  double square = 0;
  for (Index j = 1; j < d; ++j) square += v[j] * v[j];
  return std::sqrt(square);
}

/// A point on the edge is put this little inside, so that it is in the cone whoever rounds.
inline constexpr double just_inside = 1 - 4 * machine_epsilon;

/// Onto the round cone or, under the box law, into the pyramid at the same normal force. Returns
/// whether z was there already.
template <class Size>
bool project(Size d, FrictionLaw law, double mu, Local& z) {
  if (law == FrictionLaw::box) {
    bool is_inside = z[0] >= 0;
    z[0] = larger(z[0], 0);
    for (Index j = 1; j < d; ++j) {
      if (std::abs(z[j]) <= mu * z[0]) continue;
      is_inside = false;
      z[j] = std::copysign(just_inside * mu * z[0], z[j]) + 0.0;
    }
    return is_inside;
  }
  const double slip = tangent_length(d, z);
  if (slip <= mu * z[0]) return true;
  z[0] = larger(z[0] + mu * slip, 0) / (1 + mu * mu);
  const double factor = z[0] > 0 ? just_inside * mu * z[0] / slip : 0;
  for (Index j = 1; j < d; ++j) z[j] = factor * z[j] + 0.0;
  return false;
}

/// ξ − η, to be projected. Coulomb's law is the convex one with De Saxcé's term μ‖η_t‖ added to
/// the normal velocity.
template <class Size>
Local trial_force(Size d, FrictionLaw law, double mu, const Local& xi, const Local& eta) {
  Local z{};
  for (Index j = 0; j < d; ++j) z[j] = xi[j] - eta[j];
  if (law == FrictionLaw::coulomb) z[0] -= mu * tangent_length(d, eta);
  return z;
}

/// ξ − Π(ξ − η), which is 0 exactly where the law holds.
template <class Size>
Local natural_residual(Size d, FrictionLaw law, double mu, const Local& xi, const Local& eta) {
  Local z = trial_force(d, law, mu, xi, eta), residual = eta;
  if (project(d, law, mu, z)) {  // A huge ξ must not absorb η.
    if (law == FrictionLaw::coulomb) residual[0] += mu * tangent_length(d, eta);
    return residual;
  }
  for (Index j = 0; j < d; ++j) {
    residual[j] = xi[j] - z[j];
    residual[j] += std::copysign(2 * machine_epsilon * z[j], residual[j]);
  }
  return residual;
}

/// An orthogonal matrix, by columns, whose first is the normal and whose second is along the
/// tangent part of v. Householder's reflection gives the others.
template <class Size>
std::array<Local, largest_contact> basis_along(Size d, const Local& v) {
  std::array<Local, largest_contact> basis{};
  const double length = tangent_length(d, v);
  basis[0][0] = 1;
  Local& along = basis[1];
  for (Index j = 1; j < d; ++j) along[j] = length > 0 ? v[j] / length : j == 1 ? 1 : 0;
  const double lead = along[1] + std::copysign(1.0, along[1]);
  for (Index k = 2; k < d; ++k) {
    const double factor = along[k] / std::abs(lead);
    for (Index j = 1; j < d; ++j)
      basis[k][j] = (j == k ? 1 : 0) - factor * (j == 1 ? lead : along[j]);
  }
  return basis;
}

/// For the cone of slope 1: det v = v_n² − ‖v_t‖²,
template <class Size>
double determinant(Size d, const Local& v) {
  const double length = tangent_length(d, v);
  return (v[0] - length) * (v[0] + length);
}

/// and the z₁ ≤ z₂ for which det(v + t·dv) = det v·(1 + t·z₁)(1 + t·z₂), for a v inside it.
template <class Size>
std::array<double, 2> rates(Size d, const Local& v, const Local& dv) {
  const double per_root = 1 / std::sqrt(determinant(d, v));
  double mean = v[0] * dv[0], square = 0;
  for (Index j = 1; j < d; ++j) mean -= v[j] * dv[j];
  mean *= per_root;
  const double factor = (mean + dv[0]) / (v[0] * per_root + 1) * per_root;
  for (Index j = 1; j < d; ++j) square += (dv[j] - factor * v[j]) * (dv[j] - factor * v[j]);
  return {(mean - std::sqrt(square)) * per_root, (mean + std::sqrt(square)) * per_root};
}

}  // namespace monolcp
