#pragma once

#include "solver/diagnosis.hpp"
#include "solver/strategy.hpp"

namespace monolcp {

/// One valid LCP with all that solving it needs: chooses the methods, and gives the verdict.
class Engine {
 public:
  /// `judge` replaces the LCP's own verifier, and must outlive the engine.
  Engine(Lcp lcp, Options options, Judge* judge = nullptr, LinearSettings settings = {});
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// q and the bounds may be changed between solves.
  Lcp& lcp() { return lcp_; }
  void prepare_for_many_solves() { strategy_.prepare(); }
  void set_matrix(const Matrix& M);
  const Verifier& verifier() const { return verifier_; }
  const Options& options() const { return options_; }
  /// Of the last solve's failure.
  const Cause& cause() const { return cause_; }

  /// `start` may be empty. Fills in all but the message and, under another judge, y.
  Result& solve(ConstSpan start, Runtime::Clock::time_point began);

 private:
  void run(ConstSpan start);
  bool try_origin();
  bool try_shortcuts(ConstSpan start);
  bool find_isolated_conflict();
  void run_barrier(ConstSpan start);
  void run_path_following();
  void weigh(Vector certificate);
  bool settle_for_rounding();
  void diagnose();
  /// Sets the status and returns true, unless the certificate is empty.
  bool conclude(Status status, Vector certificate);

  Lcp lcp_;
  Options options_;
  LinearSettings settings_;
  Runtime runtime_;
  Verifier verifier_;
  Judge& judge_;
  Progress progress_;
  Strategy strategy_;
  Vector guess_;
  Result result_;
  Cause cause_;
  bool has_settled_ = false;
};

}  // namespace monolcp
