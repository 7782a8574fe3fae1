#pragma once

#include "methods/common/method.hpp"

namespace monolcp {

namespace methods {
/// The method of Grimes, Achache and Yassine, and then block pivoting. It needs a strictly feasible
/// start if the start is warm.
extern const Method barrier;
}  // namespace methods

namespace barrier {
/// Throws std::invalid_argument unless the caller's start is empty or strictly feasible.
void require_start(const Lcp& lcp, ConstSpan start);
/// The paper's loop alone, from x or, if that is empty, from a start of its own.
void iterate(const Lcp& lcp, Vector x, Monitor& monitor);
}  // namespace barrier

}  // namespace monolcp
