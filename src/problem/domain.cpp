#include "problem/domain.hpp"

#include <algorithm>

#include "monolcp/problem.hpp"
#include "support/memory.hpp"
#include "support/parts.hpp"

namespace monolcp {

void Domain::assign(Index n, ConstSpan lower, ConstSpan upper) {
  resize_in_parallel(lower_, n);
  resize_in_parallel(upper_, n);
  in_parts(n, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      lower_[i] = lower.empty() ? 0 : lower[i] > -infinite_bound ? lower[i] : -infinity;
      upper_[i] = !upper.empty() && upper[i] < infinite_bound ? upper[i] : infinity;
    }
  });
}

void Domain::push_back(Interval interval) {
  lower_.push_back(interval.lower);
  upper_.push_back(interval.upper);
}

void Domain::set(Index i, Interval interval) {
  lower_[i] = interval.lower;
  upper_[i] = interval.upper;
}

Domain Domain::after_free_unknowns(Index count) const {
  Domain longer = *this;
  longer.lower_.insert(longer.lower_.begin(), count, -infinity);
  longer.upper_.insert(longer.upper_.begin(), count, infinity);
  return longer;
}

Domain Domain::part(std::span<const Index> unknowns) const {
  Domain chosen;
  for (const Index i : unknowns) chosen.push_back((*this)[i]);
  return chosen;
}

bool Domain::is_orthant() const {
  return std::ranges::all_of(lower_, [](double bound) { return bound == 0; }) &&
         std::ranges::all_of(upper_, [](double bound) { return bound == infinity; });
}

std::vector<Domain::Side> Domain::sides() const {
  std::vector<Side> sides;
  for (Index i = 0; i < size(); ++i) {
    if (lower_[i] == upper_[i]) continue;
    if (lower_[i] > -infinity) sides.push_back({i, +1, lower_[i]});
    if (upper_[i] < infinity) sides.push_back({i, -1, upper_[i]});
  }
  return sides;
}

void Domain::set_to_origin(Span x) const {
  fill(x, 0);
  project(x);
}

void Domain::project(Span x) const {
  const ConstSpan lower = lower_, upper = upper_;
  in_parts(x.size(), [=](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) x[i] = clip(x[i], lower[i], upper[i]);
  });
}

void Domain::project_on_recession_cone(Span v) const {
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = (*this)[i].recession().nearest(v[i]);
}

MONOLCP_VECTORISED void Domain::snap(Span x, ConstSpan unit, double threshold) const {
  const ConstSpan lower = lower_, upper = upper_;
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double margin = threshold * unit[i], low = lower[i], high = upper[i], now = x[i];
    const double below_upper = now >= high - margin ? high : now;
    x[i] = now <= low + margin ? low : below_upper;
  }
}

Domain::Distance Domain::measure(ConstSpan x, ConstSpan y, ConstSpan unit) const {
  const ConstSpan lower = lower_, upper = upper_;
  const auto total = reduce_parts<1>(x.size(), [=](std::size_t begin, std::size_t end) {
    double error = 0, size = 0, gap = 0;
#pragma omp simd reduction(max : error, size) reduction(+ : gap)
    for (std::size_t i = begin; i < end; ++i) {
      const double low = lower[i], high = upper[i], per_unit = 1 / unit[i];
      const double slack = std::abs(x[i] - (y[i] < 0 ? high : low));
      error = larger(error, std::abs(natural_residual(low, high, x[i], unit[i] * y[i], per_unit)));
      size = larger(size, std::abs(x[i]) * per_unit);
      gap += std::abs(y[i] * (slack < infinity ? slack : x[i]));
    }
    return std::array{gap, error, size};
  });
  return {total[1], total[2], total[0]};
}

}  // namespace monolcp
