#include <algorithm>

#include "methods/path_following/contact_sides.hpp"

namespace monolcp {
namespace {

class PyramidSides final : public ContactSides {
 public:
  explicit PyramidSides(const Lcp& lcp) : cones_(lcp.domain.cones()), unit_(lcp.unit()) {
    size_ = walk([](const Cone&, std::size_t) {}, [](const Cone&, Index, std::size_t) {});
  }

  std::size_t size() const override { return size_; }
  std::size_t degree() const override { return size_; }
  void lift(Span s, double amount) const override {
    for (double& entry : s) entry += amount;
  }

  void add_velocity(ConstSpan z, double factor, Span y) const override {
    walk(
        [&](const Cone& cone, std::size_t k) {
          y[cone.first] += factor * z[k] / unit_[cone.first];
          for (Index j = 1; j < cone.size; ++j) y[cone.first + j] *= cone.share[j] > 0 ? 1 : 0;
        },
        [&](const Cone&, Index i, std::size_t k) {
          y[i] += factor * (z[k] - z[k + 1]) / unit_[i];
        });
  }

  void find_slacks(ConstSpan x, Span s) const override {
    double normal = 0;
    walk(
        [&](const Cone& cone, std::size_t k) { s[k] = normal = x[cone.first] / unit_[cone.first]; },
        [&](const Cone& cone, Index i, std::size_t k) {
          s[k] = cone.mu * normal + x[i] / unit_[i];
          s[k + 1] = cone.mu * normal - x[i] / unit_[i];
        });
  }

  /// The frame is sheared, so that a change in the normal force alone moves no tangent's z.
  void linearise(Pair point, Frames& frames, double rho, Span shift) override {
    const auto [s, z] = point;
    double* R = nullptr;
    walk(
        [&, s = s, z = z](const Cone& cone, std::size_t k) {
          const std::size_t block = &cone - cones_.data(), d = cone.size;
          R = frames.right(block);
          std::fill_n(R, d * d, 0.0);
          for (std::size_t j = 0; j < d; ++j)
            R[j * (d + 1)] = cone.unit(static_cast<Index>(j), unit_);
          std::copy_n(R, d * d, frames.left(block));
          std::fill_n(&shift[cone.first], d, rho + z[k] / s[k]);
        },
        [&, s = s, z = z](const Cone& cone, Index i, std::size_t k) {
          const double below = z[k] / s[k], above = z[k + 1] / s[k + 1];
          R[i - cone.first] = unit_[i] * cone.mu * (above - below) / (above + below);
          shift[i] = rho + below + above;
        });
  }

  void add_right_side(Pair point, ConstSpan wanted, ConstSpan error, Span right_side) override {
    change_.resize(size_);
    for (std::size_t k = 0; k < size_; ++k)
      change_[k] = (wanted[k] - point.z[k] * error[k]) / point.s[k];
    add_velocity(change_, 1, right_side);
  }

  void complete(Pair point, ConstSpan wanted, ConstSpan error, ConstSpan dx,
                Pair direction) const override {
    const Span s = point.s, z = point.z, ds = direction.s;
    walk([&](const Cone& cone, std::size_t k) { ds[k] = dx[cone.first]; },
         [&](const Cone& cone, Index i, std::size_t k) {
           const double below = z[k] / s[k], above = z[k + 1] / s[k + 1];
           const double widening = 2 * cone.mu * dx[cone.first] / (above + below);
           ds[k] = widening * above + dx[i];
           ds[k + 1] = widening * below - dx[i];
         });
    for (std::size_t k = 0; k < size_; ++k) {
      ds[k] += error[k];
      direction.z[k] = (wanted[k] - z[k] * ds[k]) / s[k];
    }
  }

 private:
  /// Calls normal(cone, k) for each side k of a normal, and then tangent(cone, i, k) for the sides
  /// k and k + 1 of each unknown i with friction. Returns the number of sides.
  template <class Normal, class Tangent>
  std::size_t walk(const Normal& normal, const Tangent& tangent) const {
    std::size_t k = 0;
    for (const Cone& cone : cones_) {
      normal(cone, k++);
      for (Index j = 1; j < cone.size; ++j) {
        if (cone.share[j] > 0) tangent(cone, cone.first + j, std::exchange(k, k + 2));
      }
    }
    return k;
  }

  std::span<const Cone> cones_;
  ConstSpan unit_;
  std::size_t size_;
  Vector change_;
};

}  // namespace

std::unique_ptr<ContactSides> make_pyramid_sides(const Lcp& lcp) {
  return std::make_unique<PyramidSides>(lcp);
}

}  // namespace monolcp
