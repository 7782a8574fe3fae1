#pragma once

#include "model/judge.hpp"
#include "model/lcp.hpp"
#include "model/runtime.hpp"

namespace monolcp {

/// Where methods hand in their iterates. It has each one judged, keeps the best, tells the caller,
/// and enforces the limits.
class Progress {
 public:
  Progress(Judge& judge, ConstSpan unit, const Options& options, Runtime& runtime);

  /// For a side problem within the same solve: it shares the limits and the count of iterations,
  /// and its iterations are reported under the name `phase`, with the main problem's best point.
  Progress(Judge& judge, ConstSpan unit, Progress& main, std::string_view phase);

  /// Forgets the last solve.
  void restart(int iteration_limit);

  /// Judges a point within the bounds, keeps it if it is the best so far, and returns its residual.
  double offer(ConstSpan x);
  /// The same for a point whose residual is known.
  void keep(ConstSpan x, double residual);
  /// Keeps a certificate if one can be made from this direction, in which x is running off.
  void offer_ray(const Lcp& lcp, ConstSpan direction);
  /// To be called before each iteration. Throws Stop at a limit.
  void begin_iteration();
  /// Offers the iterate and reports it; fills in the number, the residual and the time.
  /// Throws Stop if the callback asks for that.
  double end_iteration(Iteration iteration);
  /// Adds a row to the verbose table, after work that is not an iteration.
  void mention(std::string_view phase);

  bool is_judged_by(const Judge& judge) const { return &judge == &judge_; }
  bool is_solved() const { return best_residual_ <= options_.tol; }
  /// Empty unless there is proof that the problem has no solution.
  const Vector& certificate() const { return certificate_; }
  /// Whether the judge has seen no other point since the best.
  bool is_best_latest() const { return is_best_latest_; }
  double best_residual() const { return best_residual_; }
  ConstSpan best() const { return best_; }
  int iterations() const { return iterations_; }
  /// The natural units of x.
  ConstSpan unit() const { return unit_; }
  const Options& options() const { return options_; }
  Runtime& runtime() const { return runtime_; }

 private:
  void report(Iteration iteration);
  void print_row(const Iteration& it);

  Judge& judge_;
  ConstSpan unit_;
  const Options& options_;
  Runtime& runtime_;
  Progress* main_ = nullptr;
  std::string_view phase_;
  Vector best_;
  Vector certificate_;
  double best_residual_ = infinity;
  bool is_best_latest_ = false;
  bool has_printed_ = false;
  int iterations_ = 0;
  int iteration_limit_ = 0;
};

}  // namespace monolcp
