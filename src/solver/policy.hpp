#pragma once

// What `auto` spends on each of its tries; Strategy::try_shortcuts puts them in order.

#include <array>

#include "active_set/active_set.hpp"
#include "path_following/path_following.hpp"

namespace monolcp::policy {

/// The defaults of Options::max_iterations.
inline constexpr int most_iterations = 1000;
inline constexpr int most_barrier_iterations = 10000;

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
/// The first block steps suppose a definite free block. A dense step is dearer, so it gets less
/// patience.
inline constexpr ActiveSet::Plan first_try{
    .most_steps = 30, .patience = 3, .regularisation = 1e-14};
inline constexpr int dense_patience = 1;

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

/// The first path nearly always settles a problem. The others start further out and keep closer to
/// the centre, or keep x from drifting.
inline constexpr std::array paths{
    PathFollowing::Plan{},
    PathFollowing::Plan{
        .start_factor = 1e2, .boundary_share = 0.9, .least_centring = 0.1, .pivots = true},
    PathFollowing::Plan{.keeps_pace = true, .pivots = true},
    PathFollowing::Plan{
        .start_factor = 1e5, .boundary_share = 0.8, .least_centring = 0.3, .pivots = true}};

/// While the path still moves, a finish that does not work at once is not worth its cost.
inline constexpr ActiveSet::Plan early_finish{
    .most_steps = 3, .patience = 1, .regularisation = 1e-9};
/// The last finish allows for a singular free block first.
inline constexpr std::array finishes{
    ActiveSet::Plan{.most_steps = 8, .patience = 2, .regularisation = 1e-9},
    ActiveSet::Plan{.most_steps = 4, .patience = 2, .regularisation = 1e-14}};
/// A finish is first tried at this residual, and again each time it has fallen by the factor.
inline constexpr double first_finish = 1e-5;
inline constexpr double between_finishes = 1e-3;
inline constexpr double worth_refining = 1e-3;
/// The δ of the proximal steps for data that show no rounding.
inline constexpr double least_regularisation = 1e-10;
/// A residual this small is rounding.
inline constexpr double exact = 1e-13;

}  // namespace monolcp::policy
