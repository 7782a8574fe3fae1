#pragma once

#include <functional>
#include <utility>

#include "linear/factorisation.hpp"

namespace monolcp {

/// While this object lives, its back end does all the factoring for solves on this thread. That is
/// how an optional component reaches every method, with no trace in them or in the public API.
class ExternalBackEnd {
 public:
  using Make = std::function<std::unique_ptr<Factorisation>(
      const Matrix& A, const Ordering& ordering, RowSigns row_sign, Runtime& runtime)>;

  explicit ExternalBackEnd(Make maker)
      : make(std::move(maker)), outer_(std::exchange(current_, this)) {}
  ~ExternalBackEnd() { current_ = outer_; }
  ExternalBackEnd(const ExternalBackEnd&) = delete;
  ExternalBackEnd& operator=(const ExternalBackEnd&) = delete;

  /// Null if there is none.
  static const ExternalBackEnd* current() { return current_; }

  const Make make;

 private:
  static inline thread_local const ExternalBackEnd* current_ = nullptr;
  const ExternalBackEnd* outer_;
};

}  // namespace monolcp
