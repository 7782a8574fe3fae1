#include "families/families.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "support/blas.hpp"

namespace monolcp::families {
namespace {

// These keep the number of stored entries within an Index.
constexpr Index max_sparse_unknowns = 100'000'000;
constexpr Index max_dense_unknowns = 46'340;

void require_size(Index size, Index largest) {
  if (size >= 1 && size <= largest) return;
  throw std::invalid_argument(fmt::format("the size is {}; it must be 1 to {}", size, largest));
}

/// The standard fixes the bits of mt19937_64 but not those of its distributions, so these are ours.
class Random {
 public:
  explicit Random(std::uint64_t seed) : bits_(seed) {}

  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(bits_() >> 11) * 0x1p-53;
  }
  /// By the Box-Muller transform.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(uniform(0, 2 * std::numbers::pi));
  }

 private:
  std::mt19937_64 bits_;
};

template <class Draw>
std::vector<double> drawn(std::size_t count, Draw draw) {
  std::vector<double> values(count);
  std::generate(values.begin(), values.end(), draw);
  return values;
}

/// scale·AAᵀ, exactly symmetric, for a column-major A of n rows.
std::vector<double> gram(const std::vector<double>& A, Index n, double scale = 1) {
  const std::size_t size = n;
  const auto cols = static_cast<int>(A.size() / size);
  const double zero = 0;
  std::vector<double> G(size * size);
  const BlasRoom room;
  dsyrk_("L", "N", &n, &cols, &scale, A.data(), &n, &zero, G.data(), &n, 1, 1);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < j; ++i) G[i + j * size] = G[j + i * size];
  }
  return G;
}

/// The dense problem with M(i, j) = entry(i, j) and q = -1.
template <class Entry>
Problem by_formula(Index n, Entry entry) {
  require_size(n, max_dense_unknowns);
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(n) * n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) values.push_back(entry(i, j));
  }
  return {Matrix::dense(n, n, std::move(values)), std::vector<double>(n, -1)};
}

/// The weights in one row of M: of a grid point, and of its two neighbours along each axis.
struct Stencil {
  double previous;
  double centre;
  double next;
};

Matrix grid_matrix(Index side, int axes, Stencil stencil) {
  std::vector<Index> strides;
  Index n = 1;
  for (int axis = 0; axis < axes; ++axis, n *= side) strides.push_back(n);
  std::vector<Index> starts{0};
  std::vector<Index> rows;
  std::vector<double> values;
  starts.reserve(n + 1);
  rows.reserve(static_cast<std::size_t>(n) * (2 * axes + 1));
  values.reserve(rows.capacity());
  const auto add = [&](Index row, double value) {
    rows.push_back(row);
    values.push_back(value);
  };
  for (Index j = 0; j < n; ++j) {
    for (int axis = axes - 1; axis >= 0; --axis) {
      if (j / strides[axis] % side > 0) add(j - strides[axis], stencil.next);
    }
    add(j, stencil.centre);
    for (const Index stride : strides) {
      if (j / stride % side < side - 1) add(j + stride, stencil.previous);
    }
    starts.push_back(static_cast<Index>(rows.size()));
  }
  return Matrix::compressed(n, n, std::move(starts), std::move(rows), std::move(values));
}

/// The obstacle is a product of sines, with one frequency for each axis, fastest axis first.
Problem membrane(Index side, std::initializer_list<double> frequencies, double wind) {
  const auto axes = static_cast<int>(frequencies.size());
  const double h = 1.0 / (side + 1);
  const Matrix M = grid_matrix(side, axes, {-1 - wind * h, axes * (2 + wind * h), -1});
  std::vector<double> height(M.rows(), 1);
  for (Index point = 0; point < M.rows(); ++point) {
    Index place = point;
    for (const double frequency : frequencies) {
      height[point] *= std::sin(frequency * (place % side + 1) * h);
      place /= side;
    }
  }
  std::vector<double> q(M.rows(), -h * h);
  M.for_each([&](Index i, Index j, double value) { q[i] += value * height[j]; });
  return {M, std::move(q)};
}

using Given = const Parameters&;

constexpr std::array table{
    Family{.name = "paper1",
           .description = "The paper's Problem 1 and its start; n = 3",
           .make = [](Given) { return paper1(); },
           .fixed_size = 3},
    Family{.name = "paper2",
           .description = "The paper's Problem 2 and its start; n = 5",
           .make = [](Given) { return paper2(); },
           .fixed_size = 5},
    Family{.name = "paper3",
           .description = "The paper's tridiagonal Problem 3 and its start",
           .make = [](Given p) { return paper3(p.size); }},
    Family{.name = "tridiagonal",
           .description = "Problem 3 with no start",
           .make = [](Given p) { return tridiagonal(p.size); }},
    Family{.name = "obstacle",
           .description = "A membrane over an obstacle; sparse, n = SIZE^2",
           .make = [](Given p) { return obstacle(p.size, p.wind); },
           .uses_wind = true},
    Family{.name = "obstacle3d",
           .description = "The same in three dimensions; sparse, n = SIZE^3",
           .make = [](Given p) { return obstacle3d(p.size); }},
    Family{.name = "dense-definite",
           .description = "Random, symmetric and positive definite",
           .make = [](Given p) { return dense_definite(p.size, p.seed); },
           .uses_seed = true},
    Family{.name = "dense-unsymmetric",
           .description = "Random, unsymmetric and positive definite",
           .make = [](Given p) { return dense_unsymmetric(p.size, p.seed); },
           .uses_seed = true},
    Family{.name = "redundant-contact",
           .description = "Random, symmetric and of rank n/2, with a solution",
           .make = [](Given p) { return redundant_contact(p.size, p.seed); },
           .uses_seed = true},
    Family{.name = "murty",
           .description = "Murty's triangular worst case for pivoting",
           .make = [](Given p) { return murty(p.size); }},
    Family{.name = "fathi",
           .description = "Fathi's symmetric worst case for pivoting",
           .make = [](Given p) { return fathi(p.size); }},
};

}  // namespace

Problem paper1() {
  return {.M = {{3, -2, -1}, {-2, 2, 1}, {-1, 1, 1}},
          .q = {14, -11, -7},
          .start = {0.1646, 4.2045, 3.1691}};
}

Problem paper2() {
  return {.M = {{2, 1, 0, 3, -3},
                {1, 4, 0, 4, 2},
                {0, 0, 6, -2, 1},
                {-3, -4, 2, 0, 0},
                {3, -2, -1, 0, 0}},
          .q = {1, -2, 4, 10, 2},
          .start = {1, 1, 1, 1, 1}};
}

Problem paper3(Index n) {
  Problem problem = tridiagonal(n);
  problem.start.assign(n, 1);
  return problem;
}

Problem tridiagonal(Index n) {
  require_size(n, max_sparse_unknowns);
  std::vector<double> q(n, 1);
  q.front() = q.back() = -1;
  return {grid_matrix(n, 1, {-1, 4, -1}), std::move(q)};
}

Problem obstacle(Index side, double wind) {
  require_size(side, static_cast<Index>(std::sqrt(max_sparse_unknowns)));
  if (!std::isfinite(wind) || wind < 0) {
    throw std::invalid_argument(fmt::format("the wind is {}; it must be finite, 0 or more", wind));
  }
  return membrane(side, {3.2, 3.3}, wind);
}

Problem obstacle3d(Index side) {
  require_size(side, static_cast<Index>(std::cbrt(max_sparse_unknowns)));
  return membrane(side, {3.1, 3.2, 3.3}, 0);
}

Problem dense_definite(Index n, std::uint64_t seed) {
  require_size(n, max_dense_unknowns);
  const std::size_t size = n;
  Random random(seed);
  const auto normal = [&] { return random.normal(); };
  std::vector<double> M = gram(drawn(size * size, normal), n, 1.0 / n);
  for (std::size_t i = 0; i < size; ++i) M[i + i * size] += 1e-3;
  return {Matrix::dense(n, n, std::move(M)), drawn(size, normal)};
}

Problem dense_unsymmetric(Index n, std::uint64_t seed) {
  require_size(n, max_dense_unknowns);
  const std::size_t size = n;
  Random random(seed);
  const auto entry = [&] { return random.uniform(-5, 5); };
  std::vector<double> M = gram(drawn(size * size, entry), n);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const double above = entry();
      const double skew = above - entry();
      M[i + j * size] += skew;
      M[j + i * size] -= skew;
    }
    M[j + j * size] += random.uniform(0, 0.3);
  }
  return {Matrix::dense(n, n, std::move(M)),
          drawn(size, [&] { return random.uniform(-500, 500); })};
}

Problem redundant_contact(Index n, std::uint64_t seed) {
  require_size(n, max_dense_unknowns);
  Random random(seed);
  std::vector<double> jacobian;
  jacobian.reserve(static_cast<std::size_t>(n) * (n / 2));
  for (Index freedom = 0; freedom < n / 2; ++freedom) {
    const double scale = std::pow(10, random.uniform(-1, 1));
    for (Index i = 0; i < n; ++i) jacobian.push_back(scale * random.normal());
  }
  const Matrix M = Matrix::dense(n, n, gram(jacobian, n));
  // A contact has either a force or a gap, and q = gap - M·force makes that a solution.
  std::vector<double> force(n);
  std::vector<double> q(n);
  for (Index i = 0; i < n; ++i) {
    const bool touching = random.uniform() < 0.7;
    (touching ? force[i] : q[i]) = random.uniform();
  }
  M.for_each([&](Index i, Index j, double value) { q[i] -= value * force[j]; });
  return {M, std::move(q)};
}

Problem murty(Index n) {
  return by_formula(n, [](Index i, Index j) { return i == j ? 1 : (i > j ? 2 : 0); });
}

Problem fathi(Index n) {
  return by_formula(n, [](Index i, Index j) { return 4 * std::min(i, j) + (i == j ? 1 : 2); });
}

std::span<const Family> family_table() { return table; }

const Family& find(std::string_view name) {
  std::string hyphenated(name);
  std::replace(hyphenated.begin(), hyphenated.end(), '_', '-');
  std::string known;
  for (const Family& family : table) {
    if (family.name == hyphenated) return family;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", family.name);
  }
  throw std::invalid_argument(
      fmt::format("there is no family '{}'; the families are {}", name, known));
}

}  // namespace monolcp::families
