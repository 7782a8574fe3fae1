#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "monolcp/problem.hpp"

/// Monotone test problems. Each function throws std::invalid_argument for a size out of range.
namespace monolcp::families {

/// The paper's three problems, each with the paper's start.
Problem paper1();
Problem paper2();
Problem paper3(Index n);

/// The paper's Problem 3 with no start.
Problem tridiagonal(Index n);
/// A loaded membrane over a wavy obstacle, on a grid of side² points. Wind makes M unsymmetric.
Problem obstacle(Index side, double wind = 0);
/// The same on a grid of side³ points.
Problem obstacle3d(Index side);

/// M = AAᵀ/n + I/1000, with A and q standard normal.
Problem dense_definite(Index n, std::uint64_t seed = 0);
/// M = AᵀA + B - Bᵀ + D, with A, B, the diagonal D and q uniform.
Problem dense_unsymmetric(Index n, std::uint64_t seed = 0);
/// A contact problem of rank n/2 with widely spread masses, built around a known solution.
Problem redundant_contact(Index n, std::uint64_t seed = 0);

/// Murty's triangular matrix L and Fathi's LLᵀ, on which pivoting takes exponentially long.
Problem murty(Index n);
Problem fathi(Index n);

struct Parameters {
  Index size = 0;
  std::uint64_t seed = 0;
  double wind = 0;
};

struct Family {
  std::string_view name;
  std::string_view description;
  Problem (*make)(const Parameters& parameters);
  Index fixed_size = 0;  ///< 0 if the caller chooses the size.
  bool uses_seed = false;
  bool uses_wind = false;
};

std::span<const Family> family_table();

/// The family of that name, in which '-' and '_' are alike. Throws std::invalid_argument with
/// the known names if there is none.
const Family& find(std::string_view name);

}  // namespace monolcp::families
