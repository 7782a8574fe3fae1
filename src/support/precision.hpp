#pragma once

#include "support/vector.hpp"

namespace monolcp {

/// The largest relative error of a number kept in single precision.
inline constexpr double single_rounding = 0x1p-24;
/// Errors of some share in the data leave a residual, or a negative curvature, of up to the first
/// multiple of it as a rule, and of up to the second where x is large.
inline constexpr double usual_rounding_growth = 16;
inline constexpr double most_rounding_growth = 1e3;

/// The relative error of values that were evidently kept in single precision, or printed to between
/// 5 and 12 digits: all of them fit that form, and many of them fill it. Otherwise 0.
/// `more_values` count only if the first are too few, or too simple, to tell.
double evident_rounding(ConstSpan values, ConstSpan more_values = {});

}  // namespace monolcp
