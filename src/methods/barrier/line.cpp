#include "methods/barrier/line.hpp"

#include <algorithm>
#include <cmath>

namespace monolcp::barrier {
namespace {

double pole(double c) { return c < 0 ? -1 / c : infinity; }

/// Sums of w_i − origin. With one of the values as the origin, the variance loses at most a factor
/// n of its precision, where ‖w‖²/n − mean² can lose all of it.
struct Sums {
  double origin, linear, square, least, greatest;

  Moments moments(double n) const {
    const double offset = linear / n, mean = origin + offset;
    const double variance = larger(0, square / n - offset * offset);
    return {mean, std::sqrt(variance), std::sqrt(n * (mean * mean + variance)), least, greatest};
  }
};

struct Pass {
  Sums z, s;
  double curvature;  ///< dᵀMd
  double gap_slope;  ///< yᵀd + xᵀMd
};

MONOLCP_VECTORISED Pass sum_up(ConstSpan x, ConstSpan y, ConstSpan z, ConstSpan s) {
  const double z0 = z[z.size() / 2], s0 = s[s.size() / 2];
  double z1 = 0, z2 = 0, s1 = 0, s2 = 0, curvature = 0, slope = 0;
  double z_least = z0, s_least = s0, z_greatest = z0, s_greatest = s0;
#pragma omp simd reduction(+ : z1, z2, s1, s2, curvature, slope) reduction(min : z_least, s_least) \
    reduction(max : z_greatest, s_greatest)
  for (std::size_t i = 0; i < z.size(); ++i) {
    const double dz = z[i] - z0, ds = s[i] - s0, product = x[i] * y[i];
    z1 += dz;
    z2 += dz * dz;
    s1 += ds;
    s2 += ds * ds;
    z_least = smaller(z_least, z[i]);
    s_least = smaller(s_least, s[i]);
    z_greatest = larger(z_greatest, z[i]);
    s_greatest = larger(s_greatest, s[i]);
    curvature += product * z[i] * s[i];
    slope += product * (z[i] + s[i]);
  }
  return {{z0, z1, z2, z_least, z_greatest}, {s0, s1, s2, s_least, s_greatest}, curvature, slope};
}

/// Σ φ(t·w_i), with one logarithm for each block of factors 1 + t·w_i.
MONOLCP_VECTORISED double sum_of_phi(ConstSpan w, double t) {
  constexpr std::size_t block = 64;
  double total = 0;
  for (std::size_t begin = 0; begin < w.size(); begin += block) {
    const std::size_t end = std::min(w.size(), begin + block);
    double sum = 0, product = 1;
#pragma omp simd reduction(+ : sum) reduction(* : product)
    for (std::size_t i = begin; i < end; ++i) {
      sum += t * w[i];
      product *= 1 + t * w[i];
    }
    if (std::isnormal(product)) {
      total += sum - std::log(product);
    } else {
      for (std::size_t i = begin; i < end; ++i) total += t * w[i] - std::log1p(t * w[i]);
    }
  }
  return total;
}

MONOLCP_VECTORISED Derivatives derivatives_of_phi(ConstSpan w, double t) {
  double first = 0, second = 0;
#pragma omp simd reduction(+ : first, second)
  for (std::size_t i = 0; i < w.size(); ++i) {
    const double ratio = w[i] / (1 + t * w[i]);
    first += t * w[i] * ratio;
    second += ratio * ratio;
  }
  return {first, second};
}

}  // namespace

Line::Line(ConstSpan x, ConstSpan y, double mu, ConstSpan z, ConstSpan s) : z_(z), s_(s) {
  const Pass pass = sum_up(x, y, z, s);
  // a < 0 comes from rounding or a nearly monotone M. Raising it to 0 keeps every function convex.
  a_ = larger(0, 2 * pass.curvature / mu);
  gap_slope_ = pass.gap_slope;
  moments_ = {pass.z.moments(size()), pass.s.moments(size())};
}

Line::Line(double curvature, double gap_slope, double mu, ConstSpan z, ConstSpan s)
    : Line(z, s, mu, z, s) {
  a_ = larger(0, 2 * curvature / mu);
  gap_slope_ = gap_slope;
}

double Line::decrement_squared() const {
  return a_ + moments_[0].norm * moments_[0].norm + moments_[1].norm * moments_[1].norm;
}

double Line::t_max() const { return pole(smaller(moments_[0].least, moments_[1].least)); }

double Line::value(double t) const {
  if (t >= t_max()) return infinity;
  return t * (a_ * t / 2 - decrement_squared()) + sum_of_phi(z_, t) + sum_of_phi(s_, t);
}

Derivatives Line::derivatives(double t) const {
  const Derivatives of_z = derivatives_of_phi(z_, t), of_s = derivatives_of_phi(s_, t);
  return {a_ * t - decrement_squared() + of_z.first + of_s.first, a_ + of_z.second + of_s.second};
}

Bound::Bound(const Line& line) : a_(line.a()), decrement_squared_(line.decrement_squared()) {}

// The two-point Gauss-Radau rule for the n values w_i: one node is fixed at a distance δ from their
// mean, and the other node and the weights match their count, mean and variance. docs/proof.md
// shows that it is a majorant if the fixed node is below every value, and a minorant if it is
// above.
Bound Bound::from_quadrature(const Line& line, double side, double (*distance)(const Moments&)) {
  Bound bound(line);
  const double n = line.size();
  for (std::size_t k = 0; k < 2; ++k) {
    const Moments& w = line.moments()[k];
    if (w.deviation == 0 || n == 1) {
      bound.terms_[2 * k] = {n, w.mean};
      continue;
    }
    // An extreme lies between σ/√(n − 1) and σ√(n − 1) from the mean, though rounding may hide
    // that.
    const double root = std::sqrt(n - 1), r = clip(distance(w) / w.deviation, 1 / root, root);
    bound.terms_[2 * k] = {n / (1 + r * r), w.mean + side * w.deviation * r};
    bound.terms_[2 * k + 1] = {n * r * r / (1 + r * r), w.mean - side * w.deviation / r};
  }
  return bound;
}

// Lemma 4.2: φ(t‖w‖) ≤ Σ φ(t·w_i) ≤ φ(−t‖w‖).
Bound Bound::from_norm(const Line& line, double side) {
  Bound bound(line);
  for (std::size_t k = 0; k < 2; ++k) bound.terms_[k] = {1, side * line.moments()[k].norm};
  return bound;
}

// Equations (10) and (11) take the furthest that any value can be, σ√(n − 1).
Bound Bound::first_minorant(const Line& line) {
  return from_quadrature(line, +1, [](const Moments&) { return infinity; });
}
Bound Bound::first_majorant(const Line& line) {
  return from_quadrature(line, -1, [](const Moments&) { return infinity; });
}
Bound Bound::third_minorant(const Line& line) {
  return from_quadrature(line, +1, [](const Moments& w) { return w.greatest - w.mean; });
}
Bound Bound::third_majorant(const Line& line) {
  return from_quadrature(line, -1, [](const Moments& w) { return w.mean - w.least; });
}
Bound Bound::second_minorant(const Line& line) { return from_norm(line, +1); }
Bound Bound::second_majorant(const Line& line) { return from_norm(line, -1); }

double Bound::t_max() const {
  double end = infinity;
  for (const Term& term : terms_) end = smaller(end, pole(term.c));
  return end;
}

double Bound::value(double t) const {
  if (t >= t_max()) return infinity;
  double total = t * (a_ * t / 2 - decrement_squared_);
  for (const auto [weight, c] : terms_) total += weight * (t * c - std::log1p(t * c));
  return total;
}

Derivatives Bound::derivatives(double t) const {
  Derivatives total{a_ * t - decrement_squared_, a_};
  for (const auto [weight, c] : terms_) {
    const double ratio = c / (1 + t * c);
    total.first += weight * t * c * ratio;
    total.second += weight * ratio * ratio;
  }
  return total;
}

}  // namespace monolcp::barrier
