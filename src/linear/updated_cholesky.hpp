#pragma once

#include <cmath>

#include "support/buffer.hpp"
#include "support/vector.hpp"

namespace monolcp {

/// LLᵀ for a definite matrix that gains a last row and column, or loses any.
class UpdatedCholesky {
 public:
  /// Empties it.
  void reserve(std::size_t most) {
    stride_ = most + 1;
    values_.resize(stride_ * stride_);
    size_ = 0;
  }

  /// r ← L⁻¹r, and r ← L⁻ᵀr.
  void solve_forward(double* r) const {
    for (std::size_t i = 0; i < size_; ++i) {
      double sum = r[i];
      for (std::size_t j = 0; j < i; ++j) sum -= at(i, j) * r[j];
      r[i] = sum * inverse(i);
    }
  }
  void solve_backward(double* r) const {
    for (std::size_t i = size_; i-- > 0;) {
      const double entry = r[i] *= inverse(i);
      for (std::size_t j = 0; j < i; ++j) r[j] -= at(i, j) * entry;
    }
  }

  /// `row` is L⁻¹ times the new column, and `pivot` what that leaves of its diagonal entry.
  void append(const double* row, double pivot) {
    for (std::size_t j = 0; j < size_; ++j) at(size_, j) = row[j];
    set_diagonal(size_++, std::sqrt(pivot));
  }

  /// Givens rotations of neighbouring columns make L triangular again.
  void remove(std::size_t gone) {
    --size_;
    for (std::size_t i = gone; i < size_; ++i) {
      for (std::size_t j = 0; j <= i + 1; ++j) at(i, j) = at(i + 1, j);
    }
    for (std::size_t j = gone; j < size_; ++j) {
      set_diagonal(j, rotate(j));
    }
  }

 private:
  double& at(std::size_t i, std::size_t j) const { return values_[i * stride_ + j]; }
  double& inverse(std::size_t i) const { return at(stride_ - 1, i); }
  void set_diagonal(std::size_t i, double value) {
    at(i, i) = value;
    inverse(i) = 1 / value;
  }
  /// Clears the entry right of diagonal j, and returns the new diagonal.
  double rotate(std::size_t j) {
    const double length = std::sqrt(at(j, j) * at(j, j) + at(j, j + 1) * at(j, j + 1));
    const double cosine = at(j, j) / length, sine = at(j, j + 1) / length;
    for (std::size_t i = j + 1; i < size_; ++i) {
      const double first = at(i, j), second = at(i, j + 1);
      at(i, j) = cosine * first + sine * second;
      at(i, j + 1) = cosine * second - sine * first;
    }
    return length;
  }

  Buffer values_;  ///< L by rows, and a last row with the inverse of its diagonal.
  std::size_t stride_ = 0, size_ = 0;
};

}  // namespace monolcp
