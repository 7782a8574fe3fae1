// An object with `shape` and `matvec`, as a LinearOperator.
#pragma once

#include "arrays.hpp"
#include "gil.hpp"

namespace monolcp::python {

/// The result borrows `operand`, a _convert.Operand. It may be called without the GIL.
inline LinearOperator borrow_operator(nb::handle operand) {
  const auto product = [operand](const char* name) {
    return [operand, name](std::span<const double> x, std::span<double> y) {
      with_gil([&] {
        const Array<double> result(operand.attr(name)(copy_to_numpy(x)), "a product with M");
        std::ranges::copy(result.values().first(std::min(y.size(), result.values().size())),
                          y.begin());
      });
    };
  };
  LinearOperator products{nb::cast<Index>(operand.attr("size")), product("multiply")};
  if (nb::cast<bool>(operand.attr("has_transpose")))
    products.multiply_transposed = product("multiply_transposed");
  products.diagonal = read_optional(operand.attr("diagonal"), "the diagonal of M", products.size);
  return products;
}

/// The M of an LCP: a matrix, or an operator.
class OperatorArgument {
 public:
  OperatorArgument() = default;
  explicit OperatorArgument(nb::handle value) {
    if (PyArray_Check(value.ptr()) || !nb::hasattr(value, "matvec")) {
      entries_ = {value, "M"};
      return;
    }
    operand = converter("Operand")(value);
    unformed_ = borrow_operator(operand);
  }

  /// Valid while this object lives.
  const Matrix& view() const { return unformed_.is_formed() ? entries_.view() : unformed_; }
  /// Valid while `operand` lives. See MatrixArgument for `like`.
  Matrix copy(const Matrix& like = {}) const {
    return unformed_.is_formed() ? entries_.copy(like) : unformed_;
  }

  nb::object operand;  ///< Null unless it is an operator.

 private:
  MatrixArgument entries_;
  Matrix unformed_;
};

}  // namespace monolcp::python
