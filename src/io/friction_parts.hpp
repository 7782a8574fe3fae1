#pragma once

#include "io/format.hpp"

namespace monolcp::io {

/// The variables that describe friction. All but the first may be absent.
inline constexpr std::array<std::string_view, 4> friction_names{"friction", "friction_dimension",
                                                                "friction_first", "friction_law"};

/// From those variables, with an empty list for one that is absent.
Friction to_friction(Index unknowns, const Matrix& given, std::span<const double> dimension,
                     std::span<const double> first, std::span<const double> law);

/// Leaves out what has its default.
std::vector<Field> friction_fields(Index unknowns, const Friction& friction);

}  // namespace monolcp::io
