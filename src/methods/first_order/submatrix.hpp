#pragma once

#include <memory>

#include "methods/first_order/single.hpp"
#include "problem/operator.hpp"

namespace monolcp::descent {

/// The rows and columns of DMD that belong to some unknowns, stored for fast products.
class Submatrix {
 public:
  virtual ~Submatrix() = default;

  /// Takes these unknowns, which it may put in another order, or add to.
  virtual void select(std::vector<Index>& members) = 0;
  /// y = Ax.
  virtual void multiply(ConstView x, View y) = 0;
  /// y += Ax, for a symmetric A and an x that is 0 but at a few places. Returns its work.
  virtual double add_few_columns(std::span<const Index> places, ConstView x, View y);
  /// Whether it always takes all the unknowns.
  virtual bool is_whole() const { return false; }
  /// Of a product.
  virtual double work() const = 0;

 private:
  Singles product_;
};

/// M must outlive the result, and stay as it is.
std::unique_ptr<Submatrix> make_submatrix(const Operator& M, bool is_symmetric);
std::unique_ptr<Submatrix> make_factored_submatrix(const Operator& M);

}  // namespace monolcp::descent
