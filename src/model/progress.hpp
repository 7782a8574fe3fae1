#pragma once

#include "model/runtime.hpp"
#include "model/verifier.hpp"

namespace monolcp {

/// Where methods hand in their iterates. It has each one judged, keeps the best, tells the caller,
/// and enforces the limits.
class Progress {
 public:
  Progress(Verifier& verifier, const Options& options, Runtime& runtime);

  /// Forgets the last solve.
  void restart(int iteration_limit);

  /// Judges a point within the bounds, keeps it if it is the best so far, and returns its residual.
  double offer(ConstSpan x);
  /// To be called before each iteration. Throws Stop at a limit.
  void begin_iteration();
  /// Offers the iterate and reports it; fills in the number, the residual and the time.
  /// Throws Stop if the callback asks for that.
  double end_iteration(Iteration iteration);

  bool is_solved() const { return best_residual_ <= options_.tol; }
  ConstSpan best() const { return best_; }
  int iterations() const { return iterations_; }
  ConstSpan unit() const { return verifier_.unit(); }
  const Options& options() const { return options_; }
  Runtime& runtime() const { return runtime_; }

 private:
  Verifier& verifier_;
  const Options& options_;
  Runtime& runtime_;
  Vector best_;
  double best_residual_ = infinity;
  int iterations_ = 0;
  int iteration_limit_ = 0;
};

}  // namespace monolcp
