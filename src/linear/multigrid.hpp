#pragma once

#include "linear/factorisation.hpp"
#include "linear/hierarchy.hpp"

namespace monolcp {

/// The iterative back end, for matrices with the pattern and storage of the hierarchy's level
/// `first`. The hierarchy must outlive it. Its `solve` only shrinks the residual by a fixed factor,
/// or as far as a fixed number of iterations get; refinement does the rest.
std::unique_ptr<Factorisation> make_multigrid(const Hierarchy& hierarchy, std::size_t first,
                                              bool is_symmetric, Runtime& runtime);

}  // namespace monolcp
