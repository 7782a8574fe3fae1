#include "problem/operator.hpp"

#include "problem/black_box.hpp"

namespace monolcp {

void Operator::assign(const Matrix& M, ConstSpan unit_guess) {
  if (M.as_operator() != nullptr) {
    Scales scales;  // A product may throw, and nothing must have changed then.
    unformed_ = std::make_shared<BlackBox>(M, scales);
    scales_ = std::move(scales);
  } else {
    scales_.measure(M, unit_guess);
    unformed_.reset();
  }
  given_ = M;
}

bool Operator::is_nearly_symmetric() const {
  if (given_.as_operator() != nullptr)
    return static_cast<const BlackBox&>(*unformed_).is_symmetric();
  return Probes([&](ConstSpan x, Span y) { apply(x, y); }, scales_.unit, 2).show_symmetry();
}

bool Operator::read_entries(const Runtime& runtime) {
  if (given_.as_operator() == nullptr) return has_entries();
  const std::optional<Matrix> entries =
      static_cast<const BlackBox&>(*unformed_).read_entries(runtime);
  if (entries) assign(*entries);
  return entries.has_value();
}

}  // namespace monolcp
