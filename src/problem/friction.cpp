#include "monolcp/friction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problem/cone.hpp"
#include "problem/validation.hpp"
#include "support/require.hpp"

namespace monolcp {
namespace {

constexpr std::array<std::string_view, 3> law_names{"coulomb", "convex", "box"};

void require_apart(const std::vector<Contact>& contacts) {
  const auto overlap = [](const Contact& a, const Contact& b) {
    return a.first + a.dimension > b.first;
  };
  if (std::ranges::adjacent_find(contacts, overlap) == contacts.end()) return;
  std::vector<std::size_t> order(contacts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return contacts[k].first; });
  for (std::size_t k = 1; k < order.size(); ++k) {
    require(!overlap(contacts[order[k - 1]], contacts[order[k]]),
            "contacts {} and {} overlap: both have unknown {} (indices count from 0)", order[k - 1],
            order[k], contacts[order[k]].first);
  }
}

}  // namespace

std::vector<Contact> last_contacts(Index unknowns, std::span<const double> mu, Index dimension) {
  require(dimension >= 1 && dimension <= largest_contact,
          "the dimension of a contact is {}; it must be from 1 to 6", dimension);
  require(std::ssize(mu) <= unknowns / dimension,
          "{} contacts of dimension {} need more than the {} unknowns that there are", mu.size(),
          dimension, unknowns);
  std::vector<Contact> contacts(mu.size());
  for (std::size_t k = 0; k < mu.size(); ++k) {
    contacts[k] = {unknowns - static_cast<Index>(mu.size() - k) * dimension, dimension};
    contacts[k].mu.fill(mu[k]);
  }
  return contacts;
}

std::string_view to_string(FrictionLaw law) { return law_names.at(static_cast<std::size_t>(law)); }

std::string_view to_string(ContactState state) {
  return state == ContactState::separated  ? "separated"
         : state == ContactState::sticking ? "sticking"
                                           : "sliding";
}

FrictionLaw to_friction_law(std::string_view name) {
  const auto found = std::ranges::find(law_names, name);
  require(found != law_names.end(), "the law is '{}'; it must be coulomb, convex or box", name);
  return static_cast<FrictionLaw>(found - law_names.begin());
}

void require_valid_friction(const Friction& friction, Index n) {
  require(static_cast<std::size_t>(friction.law) < law_names.size(),
          "the law must be coulomb, convex or box");
  for (std::size_t k = 0; k < friction.contacts.size(); ++k) {
    const auto& [first, dimension, mu] = friction.contacts[k];
    require(dimension >= 1 && dimension <= largest_contact,
            "contact {} has the dimension {}; it must be from 1 to 6 (indices count from 0)", k,
            dimension);
    require(first >= 0 && first <= n - dimension,
            "contact {} has {} unknowns from index {} on, but there are {} in all (indices count "
            "from 0)",
            k, dimension, first, n);
    for (Index j = 0; j < std::max(dimension - 1, 1); ++j) {
      require(mu[j] >= 0 && std::isfinite(mu[j]),
              "contact {} has the coefficient of friction {}; it must be finite and not negative "
              "(indices count from 0)",
              k, mu[j]);
    }
  }
  require_apart(friction.contacts);
}

void require_unbounded_contacts(std::span<const Contact> contacts, std::span<const double> lower,
                                std::span<const double> upper) {
  for (std::size_t k = 0; k < contacts.size() && !(lower.empty() && upper.empty()); ++k) {
    for (Index i = contacts[k].first; i < contacts[k].first + contacts[k].dimension; ++i) {
      const double low = lower.empty() ? 0 : lower[i], high = upper.empty() ? infinity : upper[i];
      require((low == 0 || low <= -infinite_bound) && high >= infinite_bound,
              "unknown {} has the bounds {} and {}, but belongs to contact {}; it must have the "
              "default bounds or infinite ones (indices count from 0)",
              i, low, high, k);
    }
  }
}

}  // namespace monolcp
