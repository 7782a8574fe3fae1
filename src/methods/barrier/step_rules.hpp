#pragma once

#include "methods/barrier/line.hpp"
#include "monolcp/options.hpp"

namespace monolcp::barrier {

struct StepLength {
  double t;
  bool safeguarded = false;  ///< The rule's own step left the domain or did not lower γ.
};

/// A step 0 < t < t_max with γ(t) < 0.
StepLength choose_step(StepRule rule, const Line& line);

}  // namespace monolcp::barrier
