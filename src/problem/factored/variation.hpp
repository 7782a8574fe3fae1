#pragma once

// How Mx changes with J, H and R, at a fixed x. With v = H⁻¹Jᵀx:
//
//     d(Mx) = dJ·v + J H⁻¹(dJᵀx − dH·v) + dR·x

#include "problem/factored/factors.hpp"

namespace monolcp {

/// force += d(Mx). An empty part of the change is 0.
void add_change(const Factors& factors, const Factored& change, ConstSpan x, Span force);

/// The gradient of uᵀMx, in the form and the patterns of `given`.
Factored find_gradient(const Factors& factors, const Factored& given, ConstSpan u, ConstSpan x);

}  // namespace monolcp
