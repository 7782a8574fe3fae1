#include "reduce/presolve.hpp"

#include <algorithm>

#include "support/lines.hpp"
#include "support/products.hpp"

namespace monolcp::qp {
namespace {

constexpr int most_passes = 8;

/// The entries of the kept rows and columns, whose new places are given; −1 is none.
Matrix submatrix(const Matrix& by_rows, const std::vector<Index>& rows,
                 const std::vector<Index>& place, Index columns) {
  SparseRows kept;
  kept.clear();
  for (const Index i : rows) {
    for_each_in_line(by_rows, i, [&](Index j, double value) {
      if (place[j] >= 0) kept.add(place[j], value);
    });
    kept.end_row();
  }
  return kept.release(columns);
}

}  // namespace

Presolve::Presolve(const Program& program)
    : program_(program), is_removed_(program.rows(), 0), forced_by_(program.columns(), -1) {
  by_rows_.assign(program.A);
  A_ = by_rows_.view();
  bounds_.reserve(program.columns());
  for (Index j = 0; j < program.columns(); ++j)
    bounds_.push_back({program.lower[j], program.upper[j]});
  for (int pass = 0; pass < most_passes; ++pass) {
    const std::size_t steps = steps_.size();
    for (Index i = 0; i < program.rows(); ++i)
      is_removed_[i] = is_removed_[i] != 0 || try_to_remove(i) ? 1 : 0;
    if (steps_.size() == steps) break;
  }
}

bool Presolve::try_to_remove(Index i) {
  Interval row{program_.row_lower[i], program_.row_upper[i]}, reach{0, 0};
  Index count = 0, column = 0;
  double entry = 0, fixed = 0;
  for_each_in_line(A_, i, [&](Index j, double value) {
    if (value == 0) return;
    if (is_fixed(j)) {
      fixed += value * bounds_[j].lower;
      return;
    }
    ++count;
    column = j;
    entry = value;
    reach.lower += smaller(value * bounds_[j].lower, value * bounds_[j].upper);
    reach.upper += larger(value * bounds_[j].lower, value * bounds_[j].upper);
  });
  row = {row.lower - fixed, row.upper - fixed};
  if (row.lower <= reach.lower && reach.upper <= row.upper) return true;
  if (count == 1) return turn_into_bounds(i, column, entry, row);
  const bool at_lower = reach.upper == row.lower, at_upper = reach.lower == row.upper;
  if (!(at_lower || at_upper) || !std::isfinite(at_lower ? row.lower : row.upper)) return false;
  force(i, at_lower ? 1 : -1);
  return true;
}

bool Presolve::turn_into_bounds(Index i, Index j, double entry, Interval row) {
  const Interval old = bounds_[j];
  const double a = row.lower / entry, b = row.upper / entry;
  const Interval met{larger(old.lower, smaller(a, b)), smaller(old.upper, larger(a, b))};
  const auto is_plain = [](double bound) {
    return std::isinf(bound) || std::abs(bound) < infinite_bound;
  };
  if (!(met.lower <= met.upper && met.lower < infinity && met.upper > -infinity && is_plain(a) &&
        is_plain(b)))
    return false;
  steps_.push_back({i, j, entry, met.lower > old.lower, met.upper < old.upper});
  bounds_[j] = met;
  return true;
}

void Presolve::force(Index i, double side) {
  steps_.push_back({i, -1, side});
  for_each_in_line(A_, i, [&](Index j, double value) {
    if (value == 0 || is_fixed(j)) return;
    bounds_[j].lower = bounds_[j].upper = bounds_[j].end_towards(side * value);
    forced_by_[j] = i;
  });
}

double Presolve::share_removed() const {
  const auto removed =
      std::ranges::count(is_removed_, 1) + std::ranges::count_if(bounds_, &Interval::is_point);
  return static_cast<double>(removed) / larger(1, program_.rows() + program_.columns());
}

QuadraticProgram Presolve::reduced() const {
  const Program& p = program_;
  Vector fixed(p.columns(), 0.0), gradient(p.columns()), Ax(p.rows());
  std::vector<Index> rows, columns, place(p.columns(), -1);
  for (Index j = 0; j < p.columns(); ++j) {
    if (is_fixed(j)) {
      fixed[j] = bounds_[j].lower;
    } else {
      place[j] = static_cast<Index>(columns.size());
      columns.push_back(j);
    }
  }
  multiply_add(p.P, fixed, p.c, gradient);
  multiply(A_, fixed, Ax);
  QuadraticProgram rest{.c = {}, .constant = p.objective(fixed)};
  for (const Index j : columns) {
    rest.c.push_back(gradient[j]);
    rest.lower.push_back(bounds_[j].lower);
    rest.upper.push_back(bounds_[j].upper);
  }
  for (Index i = 0; i < p.rows(); ++i) {
    if (is_removed_[i] != 0) continue;
    rows.push_back(i);
    rest.row_lower.push_back(p.row_lower[i] - Ax[i]);
    rest.row_upper.push_back(p.row_upper[i] - Ax[i]);
  }
  rest.P = submatrix(p.P, columns, place, static_cast<Index>(columns.size()));
  rest.A = submatrix(A_, rows, place, static_cast<Index>(columns.size()));
  return rest;
}

Vector Presolve::restore_x(ConstSpan x, bool is_direction) const {
  Vector whole(program_.columns());
  for (Index j = 0, k = 0; j < program_.columns(); ++j)
    whole[j] = !is_fixed(j) ? x[k++] : is_direction ? 0 : bounds_[j].lower;
  return whole;
}

/// Each removed row takes from the reduced costs z what the bounds that it made had borne.
Vector Presolve::restore_multipliers(ConstSpan multipliers, ConstSpan x) const {
  Vector lambda(program_.rows(), 0.0), z(program_.columns(), 0.0);
  if (!x.empty()) multiply_add(program_.P, x, program_.c, z);
  const auto set = [&](Index i, double multiplier) {
    lambda[i] = multiplier;
    if (multiplier != 0)
      for_each_in_line(A_, i, [&](Index j, double value) { z[j] -= multiplier * value; });
  };
  for (Index i = 0, k = 0; i < program_.rows(); ++i) {
    if (is_removed_[i] == 0) set(i, multipliers[k++]);
  }
  for (std::size_t k = steps_.size(); k-- > 0;) {
    const Step& step = steps_[k];
    if (step.column >= 0) {
      if (z[step.column] > 0 ? step.sets_lower : step.sets_upper)
        set(step.row, z[step.column] / step.entry);
      continue;
    }
    double least = 0;  // That gives each column's z the sign of its bound.
    for_each_in_line(A_, step.row, [&](Index j, double value) {
      if (forced_by_[j] == step.row) least = larger(least, step.entry * z[j] / value);
    });
    set(step.row, step.entry * least);
  }
  return lambda;
}

}  // namespace monolcp::qp
