// Running the solver without the GIL, while Python can still watch it and stop it.
#pragma once

#include <chrono>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "arrays.hpp"
#include "gil.hpp"
#include "monolcp/options.hpp"
#include "support/system/system.hpp"

namespace monolcp::python {

/// Taking the GIL can mean waiting for another thread, so signals are checked only this often.
inline constexpr std::chrono::milliseconds signal_period{50};

inline void raise_pending_signal() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// An Iteration as Python sees it. Only a callback's has an x.
struct Snapshot : Iteration {
  nb::object point = nb::none();
};

/// Records a solve's history, calls the user's callback and listens for Ctrl-C.
class Monitor {
 public:
  explicit Monitor(nb::object user_callback = {}) : callback(std::move(user_callback)) {}
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  /// The options with hooks into this monitor, which must outlive them.
  Options attached_to(Options options) {
    options.callback = [this](const Iteration& iteration) { return record(iteration); };
    options.interrupt = [this] { return poll(); };
    return options;
  }

  /// Calls work() without the GIL, then raises whatever a callback or a signal handler raised.
  template <class Work>
  void run(const Work& work) {
    history.clear();
    error_ = nullptr;
    next_poll_ = {};
    {
      const ReleasedGil release;
      released_ = &release;
      work();
    }
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  }

  nb::object callback;
  std::vector<Iteration> history;

 private:
  using Clock = std::chrono::steady_clock;

  // An exception is held back and the solve is stopped instead, which leaves a Solver fit for use.
  template <class Ask>
  bool python_wants_stop(const Ask& ask) {
    bool stop = true;
    released_->borrow([&] {
      try {
        stop = ask();
      } catch (const std::exception&) {
        error_ = std::current_exception();
      }
    });
    return stop;
  }

  bool record(const Iteration& iteration) {
    history.emplace_back(iteration).x = {};
    return callback.is_valid() && python_wants_stop([&] {
             const Snapshot snapshot{history.back(), copy_to_numpy(iteration.x)};
             return static_cast<bool>(nb::bool_(callback(nb::cast(snapshot, nb::rv_policy::copy))));
           });
  }

  bool poll() {
    if (error_) return true;
    const Clock::time_point now = Clock::now();
    if (now < next_poll_) return false;
    const bool is_first = std::exchange(next_poll_, now + signal_period) == Clock::time_point{};
    return !is_first && python_wants_stop([] {
      raise_pending_signal();
      return false;
    });
  }

  const ReleasedGil* released_ = nullptr;  // Valid during run().
  std::exception_ptr error_;
  Clock::time_point next_poll_;
};

/// A lock that makes Python threads take turns at one object. Lock it with the GIL held.
class Turn {
 public:
  void lock() {
    if (holder_ == std::this_thread::get_id()) {
      throw std::runtime_error("this object is in the middle of a call and cannot be used from it");
    }
    if (!mutex_.try_lock()) {
      if (forks_when_locked_ != forks) {
        throw std::runtime_error(
            "another thread was using this object when the process forked; make a new one");
      }
      while (!wait()) raise_pending_signal();
    }
    holder_ = std::this_thread::get_id();
    forks_when_locked_ = forks;
  }
  void unlock() {
    holder_ = {};
    mutex_.unlock();
  }
  template <class Work>
  std::invoke_result_t<Work> without_gil(const Work& work) {
    const std::lock_guard turn(*this);
    const ReleasedGil release;
    return work();
  }

 private:
  // The holder needs the GIL to finish.
  bool wait() {
    const ReleasedGil release;
    return mutex_.try_lock_for(signal_period);
  }

  static inline int forks = 0;
  static inline const bool has_fork_handler = system::on_fork(nullptr, nullptr, [] { ++forks; });

  std::timed_mutex mutex_;
  // Guarded by the GIL.
  std::thread::id holder_;
  int forks_when_locked_ = forks;
};

}  // namespace monolcp::python
