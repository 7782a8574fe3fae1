#include "verify/floors.hpp"

#include <algorithm>
#include <cmath>

#include "support/products.hpp"

namespace monolcp::qp {
namespace {

/// A point is far out if it is this many times what the data force.
constexpr double far_out = 1e3;
/// It has diverged if it is this many times the largest datum.
constexpr double diverged = 1e9;
/// The gradient counts as no smaller than this share of the terms that cancel in it.
constexpr double cancelled_share = 1e-6;
constexpr double isolated_share = 1e-6;

}  // namespace

void Floors::take_matrices() {
  const Program& program = program_;
  const Index n = program.columns();
  unit_ = scales_.unit;
  force_weight_ = scales_.force_weight();
  row_size_.assign(program.rows(), 0.0);
  diagonal_.assign(n, 1.0);
  raise_to_row_maxima(program.A, diagonal_, row_size_);
  curvature_ = 0;
  copy_diagonal(program.P, diagonal_);
  for (Index j = 0; j < n; ++j) {
    curvature_ = larger(curvature_, diagonal_[j] * force_weight_[j] * force_weight_[j]);
  }
  largest_row_ = max_abs(row_size_) > 0 ? max_abs(row_size_) : 1;
  // An isolated variable has no unit. It borrows one, and then shows only what is dust beside it.
  const double borrowed = max_abs(force_weight_.first(n)) > 0 ? max_abs(force_weight_.first(n)) : 1;
  per_size_.resize(n);
  per_cost_.resize(n);
  for (Index j = 0; j < n; ++j) {
    const double unit = force_weight_[j];
    per_size_[j] = unit > 0 ? 1 / unit : isolated_share / borrowed;
    per_cost_[j] = unit > 0 ? unit : isolated_share * borrowed;
  }
  data_.reserve(3 * per_size_.size() + 2 * row_size_.size());
}

void Floors::take_vectors(double tol) {
  const Index n = program_.columns();
  tol_ = tol;
  natural_ = limits([&](Index j) { return per_size_[j]; },
                    [&](Index i) { return force_weight_[n + i]; }, isolated_share);
  given_ = limits([](Index) { return 1.0; },
                  [&](Index i) { return row_size_[i] > 0 ? 1 / row_size_[i] : 0; }, 1);
}

template <class ColumnWeight, class RowWeight>
Floors::Size Floors::limits(const ColumnWeight& per_column, const RowWeight& per_row,
                            double isolated_weight) {
  const Program& p = program_;
  Size size;
  Vector& data = data_;
  data.clear();
  double largest = 0;  // With the data of isolated variables in full.
  const auto note = [&](double lower, double upper, double weight) {
    size.forced = larger(size.forced, std::abs(clip(0, lower, upper)) * weight);
    for (const double bound : {lower, upper}) {
      if (std::isnormal(bound * weight)) data.push_back(std::abs(bound * weight));
    }
  };
  for (Index i = 0; i < p.rows(); ++i) note(p.row_lower[i], p.row_upper[i], per_row(i));
  for (Index j = 0; j < p.columns(); ++j) {
    note(p.lower[j], p.upper[j], per_column(j));
    for (const double bound : {p.lower[j], p.upper[j]}) {
      if (force_weight_[j] > 0 || std::isinf(bound)) continue;
      largest = larger(largest, std::abs(bound) * per_column(j) / isolated_weight);
    }
    if (diagonal_[j] > 0) note(std::abs(p.c[j]) / diagonal_[j], infinity, per_column(j));
  }
  if (data.empty()) {  // Every multiple of an optimum is one too.
    for (Index j = 0; j < p.columns(); ++j) {
      data.push_back(std::abs(p.c[j]) * force_weight_[j] * unit_[j] * per_column(j));
    }
  }
  size.least = size.detail = size.most = max_abs(data);
  for (const double datum : data) {
    if (datum >= dust_share * larger(size.most, largest)) size.least = smaller(size.least, datum);
    if (datum >= tol_ * size.most) size.detail = smaller(size.detail, datum);
  }
  size.detail = larger(size.detail, size.least);
  return size;
}

void Floors::measure(ConstSpan x, ConstSpan Px) {
  natural_.now = natural_.least;
  for (std::size_t j = 0; j < x.size(); ++j) {
    natural_.now = clip(std::abs(x[j]) * per_size_[j], natural_.now, natural_.most);
  }
  given_.now = clip(max_abs(x), given_.least, given_.most);
  measure_gradient(Px);
}

double Floors::Size::reach() const { return far_out * larger(forced, least); }

bool Floors::is_far_out(ConstSpan x) const { return size_in_units(x, unit_) > natural_.reach(); }

void Floors::assume_most() {
  for (Size* size : {&natural_, &given_}) {
    size->now = smaller(size->most, size->reach());
  }
  measure_gradient(program_.c);
}

void Floors::measure_gradient(ConstSpan Px) {
  double cost_size = 0;
  dual_size_ = largest_gradient_ = 0;
  for (Index j = 0; j < program_.columns(); ++j) {
    const double cost = std::abs(program_.c[j]), entry = cost + std::abs(Px[j]);
    cost_size = larger(cost_size, cost * force_weight_[j]);
    dual_size_ = larger(dual_size_, entry * per_cost_[j]);
    largest_gradient_ =
        larger(largest_gradient_,
               larger(entry, diagonal_[j] * smaller(given_.now, natural_.now * unit_[j])));
  }
  const double terms = curvature_ * natural_.now;
  dual_size_ =
      larger(dual_size_, cost_size <= dust_share * terms ? terms : cancelled_share * terms);
  if (dual_size_ == 0) dual_size_ = natural_.now;
}

double Floors::most_terms(Index i) const {
  return diverged * natural_.most / unit_[program_.columns() + i];
}

double Floors::row(Index i) const {
  // An empty row has no units of its own, and takes those of the largest.
  if (row_size_[i] == 0) return smaller(largest_row_ * given_.now, 1);
  // A violation must also be small beside the finest detail of the data.
  const auto fine = [](const Size& size) { return smaller(size.now, far_out * size.detail); };
  return std::min(
      {fine(natural_) / unit_[program_.columns() + i], row_size_[i] * fine(given_), 1.0});
}

double Floors::variable(Index j) const {
  return std::min({natural_.now * unit_[j], given_.now, 1.0});
}

double Floors::reduced_cost(Index j) const {
  const double one = smaller(std::abs(program_.weight), 1);
  if (force_weight_[j] == 0) return smaller(largest_gradient_, one);
  return std::min({gradient(j), diagonal_[j] > 0 ? diagonal_[j] * given_.now : infinity, one});
}

double Floors::objective() const {
  return smaller(std::abs(program_.weight), natural_.now * dual_size_);
}

}  // namespace monolcp::qp
