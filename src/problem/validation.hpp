#pragma once

// Checks on a caller's data. Each throws std::invalid_argument with the name and the place.

#include <span>
#include <string_view>

#include "monolcp/problem.hpp"

namespace monolcp {

void require_size(std::string_view name, std::span<const double> values, Index n);
void require_finite(std::string_view name, std::span<const double> values);
void require_finite(std::string_view name, const Matrix& matrix);
/// The sizes agree with a J of this shape, and the entries are finite. With a `prefix` for the
/// messages, J may be absent too.
void require_fitting_factors(const Factored& factors, Index rows, Index columns,
                             std::string_view prefix = "");
/// Unlike any other matrix, M may be unformed.
void require_valid_m(const Matrix& M);
/// Entry i of a pair of bounds leaves room for a finite value.
void require_ordered(std::string_view lower_name, double lower, std::string_view upper_name,
                     double upper, std::size_t i);
/// An empty bound stands for its default.
void require_bounds(std::span<const double> lower, std::span<const double> upper, Index n);
void require_valid_friction(const Friction& friction, Index n);
/// For valid contacts and bounds.
void require_unbounded_contacts(std::span<const Contact> contacts, std::span<const double> lower,
                                std::span<const double> upper);

}  // namespace monolcp
