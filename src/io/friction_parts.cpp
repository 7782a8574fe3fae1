#include "io/friction_parts.hpp"

#include <algorithm>

#include "support/require.hpp"

namespace monolcp::io {
namespace {

Matrix column_of(std::vector<double> values) {
  const auto size = static_cast<Index>(values.size());
  return Matrix::dense(size, 1, std::move(values));
}

}  // namespace

Friction to_friction(Index unknowns, const Matrix& given, std::span<const double> dimension,
                     std::span<const double> first, std::span<const double> law) {
  Matrix mu = as_dense(given);
  const std::size_t listed = std::max(first.size(), dimension.size() > 1 ? dimension.size() : 0);
  // A row or a column has an entry for each contact, unless there is only one contact.
  if (listed == 1 ? mu.cols() == 1 : mu.rows() == 1) mu = mu.transposed();
  const std::size_t count = listed > 0 ? listed : mu.values().empty() ? 0 : mu.rows();
  require(count == 0 || mu.values().size() == 1 || (mu.rows() == count && mu.cols() > 0),
          "friction lists {} contacts, but there are {}", mu.rows(), count);
  require((first.empty() || first.size() == count) &&
              (dimension.size() <= 1 || dimension.size() == count),
          "friction_first lists {} contacts, but friction_dimension {}", first.size(),
          dimension.size());
  require(law.size() <= 1, "friction_law must be one number");
  const double usual = mu.cols() > 1                            ? mu.cols() + 1
                       : 2 * count == unknowns && first.empty() ? 2
                                                                : 3;
  Friction friction{
      std::vector<Contact>(count),
      static_cast<FrictionLaw>(whole_number(law.empty() ? 0 : law[0], 0, 2, "friction_law"))};
  std::int64_t next = unknowns;
  for (std::size_t k = count; k-- > 0;) {
    Contact& contact = friction.contacts[k];
    at_place(fmt::format("contact {}", k), [&] {
      contact.dimension = whole_number(dimension.empty() ? usual : dimension[k % dimension.size()],
                                       1, 6, "its dimension");
      require(mu.cols() == 1 || mu.cols() >= contact.dimension - 1,
              "it has {} tangent directions, but friction has {} columns", contact.dimension - 1,
              mu.cols());
      next -= contact.dimension;
      require(!first.empty() || next >= 0,
              "the contacts need more than the {} unknowns that there are", unknowns);
      contact.first = first.empty() ? static_cast<Index>(next)
                                    : whole_number(first[k], 0, unknowns, "its first index");
    });
    for (Index j = 0; j < std::max(contact.dimension - 1, 1); ++j)
      contact.mu[j] = dense_entry(mu, k % mu.rows(), j % mu.cols());
  }
  require(count != 1 || !first.empty() || next == 0 || next % friction.contacts[0].dimension != 0,
          "friction is one number, which may be for the last contact or for all; give one for each "
          "contact, or friction_first");
  return friction;
}

std::vector<Field> friction_fields(Index unknowns, const Friction& friction) {
  const std::vector<Contact>& contacts = friction.contacts;
  const auto count = static_cast<Index>(contacts.size());
  std::vector<double> dimension, first, mu;
  Index columns = 1;
  bool is_round = true, are_last = true;
  for (Index k = count, next = unknowns; k-- > 0;) {
    const Contact& contact = contacts[k];
    are_last &= contact.first == (next -= std::min(next, contact.dimension));
    columns = std::max(columns, contact.dimension - 1);
    for (Index j = 1; j + 1 < contact.dimension; ++j) is_round &= contact.mu[j] == contact.mu[0];
  }
  for (const Contact& contact : contacts) {
    dimension.push_back(contact.dimension);
    first.push_back(contact.first);
    for (Index j = 0; j < (is_round ? 1 : columns); ++j)
      mu.push_back(j == 0 || j + 1 < contact.dimension ? contact.mu[j] : 0);
  }
  if (std::ranges::count(dimension, dimension[0]) == count) dimension.resize(1);
  std::vector<Field> fields{
      {friction_names[0], Matrix::dense(count, is_round ? 1 : columns, mu, Order::row_major)},
      {friction_names[1], column_of(dimension)}};
  if (!are_last || (count == 1 && (first[0] > 0 || !is_round)))
    fields.push_back({friction_names[2], column_of(first)});
  if (friction.law != FrictionLaw::coulomb)
    fields.push_back({friction_names[3], static_cast<int>(friction.law)});
  return fields;
}

}  // namespace monolcp::io
