#pragma once

#include <chrono>
#include <cmath>

#include "monolcp/options.hpp"
#include "monolcp/result.hpp"
#include "support/workers.hpp"

namespace monolcp {

/// Thrown from any depth when a limit is reached, and caught at the front door, which still has
/// the best point. So no loop in between needs to know about limits.
struct Stop {
  Status status;
};

/// What a solve may spend: time, work and threads.
class Runtime {
 public:
  using Clock = std::chrono::steady_clock;

  /// The options must outlive the runtime.
  explicit Runtime(const Options& options) : options_(options), workers_(options.threads) {
    workers_.while_waiting = [this] { check(); };
  }

  void restart_clock(Clock::time_point began) {
    began_ = began;
    work_ = 0;
  }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
  Workers& workers() { return workers_; }

  /// Work is counted in the multiply-adds of a sparse product, not in seconds, so that a choice
  /// that depends on it is the same in every run.
  void spend(double work) { work_ += work; }
  double work() const { return work_; }

  /// Throws Stop if the time is up or the caller asks to stop. For the calling thread only.
  void check() const {
    if (options_.time_limit < HUGE_VAL && seconds() >= options_.time_limit) {
      throw Stop{Status::time_limit};
    }
    if (options_.interrupt && options_.interrupt()) throw Stop{Status::interrupted};
  }

 private:
  const Options& options_;
  Workers workers_;
  Clock::time_point began_ = Clock::now();
  double work_ = 0;
};

}  // namespace monolcp
