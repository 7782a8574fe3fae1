#pragma once

// What `auto` spends on each of its tries; Strategy::try_shortcuts puts them in order.

namespace monolcp::policy {

/// Up to this size, pivoting is faster than anything that must first be set up.
inline constexpr int always_pivot = 48;
/// A sparse matrix leaves zeros in the tableau, which pivoting skips.
inline constexpr int always_pivot_sparse = 112;
/// Except where M has this few entries in a row, and more than this many rows: sweeps settle those.
inline constexpr int nearly_diagonal = 3;
inline constexpr int smallest_swept = 16;
/// Up to this size, it is cheaper than path following.
inline constexpr int rather_pivot = 112;

/// Sweeps come in rounds of this many. More follow while, at the rate measured so far, they would
/// reach the answer within the cost of an analysis and a few factorisations, counted in sweeps.
inline constexpr int sweeps_per_round = 4;
inline constexpr double sparse_sweep_budget = 60;
inline constexpr double dense_sweep_budget = 20;
/// Sweeps after an active-set step, which then corrects many more of its mistakes.
inline constexpr int sweeps_per_step = 2;
/// Steps without progress before the first try is given up. A dense step is dearer.
inline constexpr int dense_patience = 1;
inline constexpr int first_try_patience = 3;

// The multilevel path. A diffusion has this share of negative couplings, and takes it from the
// first size on. Any other problem needs the second size, and a factorisation with this many flops
// for each entry of M.
inline constexpr double diffusion_share = 0.75;
inline constexpr int smallest_multilevel = 600;
inline constexpr int smallest_iterative = 10'000;
inline constexpr double dearest_factorisation = 3000;
/// A diffusion is stiff if its negative couplings sum to this, in natural units.
inline constexpr double stiff_coupling = 0.9;
/// A larger problem stops at the tolerance, as each further digit costs as much as the first.
inline constexpr int largest_exact = 5000;
/// Levels up to the first size are factored, and those below the second are not used.
inline constexpr int largest_factored_level = 200;
inline constexpr int coarsest_level = 30;

/// A finish is first tried at this residual, and again each time it has fallen by the factor.
inline constexpr double first_finish = 1e-5;
inline constexpr double between_finishes = 1e-3;
/// A residual this small is rounding.
inline constexpr double exact = 1e-13;

}  // namespace monolcp::policy
