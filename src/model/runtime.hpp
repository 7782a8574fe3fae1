#pragma once

#include <chrono>
#include <cmath>

#include "model/workers.hpp"
#include "monolcp/options.hpp"
#include "monolcp/result.hpp"

namespace monolcp {

/// Thrown from any depth when a limit is reached, and caught at the front door, which still has
/// the best point. So no loop in between needs to know about limits.
struct Stop {
  Status status;
};

/// What a solve may spend: time and threads.
class Runtime {
 public:
  using Clock = std::chrono::steady_clock;

  /// The options must outlive the runtime.
  explicit Runtime(const Options& options) : options_(options), workers_(options.threads) {
    workers_.while_waiting = [this] { check(); };
  }

  void restart_clock(Clock::time_point began) { began_ = began; }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
  Workers& workers() { return workers_; }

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
};

}  // namespace monolcp
