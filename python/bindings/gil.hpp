// Releasing the GIL in a way that lets a program exit while a daemon thread is solving.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <thread>

#include "support/system/system.hpp"

namespace monolcp::python {

/// Before 3.14, an exiting Python ends any thread that asks for the GIL by unwinding its stack,
/// which aborts the process at the first noexcept frame. Such a thread is put to sleep here
/// instead. `action` must not throw.
template <class Action>
[[gnu::noinline]] void sleep_if_ended(const Action& action) {
  struct Guard {
    bool is_ending = true;
    ~Guard() {
      while (is_ending) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  action();
  guard.is_ending = false;
}

/// Calls `action` with the GIL, on any thread, whether or not that holds it already.
template <class Action>
void with_gil(const Action& action) {
  std::exception_ptr error;
  sleep_if_ended([&] {
    const PyGILState_STATE state = PyGILState_Ensure();
    try {
      action();
    } catch (const std::exception&) {
      error = std::current_exception();
    }
    PyGILState_Release(state);
  });
  if (error) std::rethrow_exception(error);
}

class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) { ++working; }
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    --working;
    sleep_if_ended([this] { PyEval_RestoreThread(state_); });
  }

  /// Calls `action`, which must not throw, with the GIL. Only for the thread that released it.
  template <class Action>
  void borrow(const Action& action) const {
    --working;
    sleep_if_ended([&] {
      PyEval_RestoreThread(state_);
      action();
      PyEval_SaveThread();
    });
    ++working;
  }

 private:
  /// OpenBLAS frees its memory at exit. A solve soon asks for the GIL, and is then out of its way.
  static void wait_for_solves() {
    for (int k = 0; k < 2000 && working > 0; ++k)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  static inline std::atomic<int> working = 0;
  static inline const bool has_handlers =
      std::atexit(wait_for_solves) == 0 && system::on_fork(nullptr, nullptr, [] { working = 0; });

  PyThreadState* state_;
};

}  // namespace monolcp::python
