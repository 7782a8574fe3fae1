// Products through the rows of J. The velocities of a body share a tile of four, so that a row is a
// few short vector operations and not a dozen scalar ones.

#include "methods/first_order/submatrix.hpp"
#include "problem/factored/factors.hpp"
#include "support/groups.hpp"
#include "support/lines.hpp"
#include "support/system/pack.hpp"

namespace monolcp::descent {
namespace {

constexpr Index lanes = 4;

class FactoredSubmatrix final : public Submatrix {
 public:
  explicit FactoredSubmatrix(const Operator& M)
      : factors_(*M.factors()), J_(factors_.rows()), H_(factors_.mass()), unit_(M.scales().unit) {
    tiling_.cut(J_, H_.entries(), lanes);
    v_.resize(tiling_.count());
    for (const double inverse : H_.least_inverse()) column_unit_.push_back(std::sqrt(inverse));
    pieces_.reserve(J_.values().size() / 2);
  }

  void select(std::vector<Index>& members) override {
    pieces_.clear();
    tiles_.clear();
    starts_.assign(1, 0);
    R_.clear();
    for (const Index i : members) {
      for_each_in_line(J_, i, [&](Index j, double value) {
        const auto tile = static_cast<Index>(tiling_.place(j) / lanes);
        if (std::ssize(tiles_) == starts_.back() || tiles_.back() != tile) {
          tiles_.push_back(tile);
          pieces_.emplace_back();
        }
        pieces_.back()[tiling_.place(j) % lanes] =
            static_cast<float>(unit_[i] * value * column_unit_[j]);
      });
      starts_.push_back(static_cast<Index>(tiles_.size()));
      R_.push_back(static_cast<float>(unit_[i] * factors_.compliance()[i] * unit_[i]));
    }
    if (!H_.is_diagonal()) return;
    touching_.group_by(static_cast<Index>(v_.size()), [&](auto add) {
      for (Index k = 0; k < std::ssize(members); ++k) {
        for (Index p = starts_[k]; p < starts_[k + 1]; ++p) add(tiles_[p], Touch{k, p});
      }
    });
  }

  void multiply(ConstView x, View y) override {
    spread(x);
    if (!H_.is_diagonal()) solve_for_velocities();
    const std::size_t parts = count_parts(2 * pieces_.size());
    in_parallel(parts, [&](std::size_t k) {
      gather(part_start(k, parts, y.size()), part_start(k + 1, parts, y.size()), x, y);
    });
  }

  double add_few_columns(std::span<const Index> places, ConstView x, View y) override {
    if (!H_.is_diagonal() || 16 * places.size() > x.size())
      return Submatrix::add_few_columns(places, x, y);
    double work = 0;
    for (const Index k : places) {
      y[k] += R_[k] * x[k];
      for (Index p = starts_[k]; p < starts_[k + 1]; ++p) {
        for (const auto [member, piece] : touching_[tiles_[p]])
          y[member] += x[k] * total(pieces_[p] * pieces_[piece]);
        work += 3.0 * static_cast<double>(touching_[tiles_[p]].size());
      }
    }
    return work;
  }

  double work() const override {
    return 3.0 * static_cast<double>(pieces_.size()) + (H_.is_diagonal() ? 0 : H_.solve_work());
  }

 private:
  struct Touch {
    Index member, piece;
  };

  /// v = Jᵀx.
  MONOLCP_VECTORISED MONOLCP_SCALAR void spread(ConstView x) {
    std::ranges::fill(v_, Four{});
    Four* v = v_.data();
    const Four* pieces = pieces_.data();
    const Index *tiles = tiles_.data(), *starts = starts_.data();
    for (std::size_t k = 0; k < x.size(); ++k) {
      const float weight = x[k];
      for (Index p = starts[k]; p < starts[k + 1]; ++p) v[tiles[p]] += weight * pieces[p];
    }
  }

  void solve_for_velocities() {
    force_.resize(column_unit_.size());
    const auto entry = [&](std::size_t j) {
      return reinterpret_cast<float*>(v_.data()) + tiling_.place(j);
    };
    for (std::size_t j = 0; j < column_unit_.size(); ++j) force_[j] = *entry(j) / column_unit_[j];
    H_.solve(force_);
    for (std::size_t j = 0; j < column_unit_.size(); ++j)
      *entry(j) = static_cast<float>(force_[j] / column_unit_[j]);
  }

  /// y = Jv + Rx.
  MONOLCP_VECTORISED MONOLCP_SCALAR void gather(std::size_t begin, std::size_t end, ConstView x,
                                                View y) const {
    const Four *v = v_.data(), *pieces = pieces_.data();
    const Index *tiles = tiles_.data(), *starts = starts_.data();
    const float* R = R_.data();
    for (std::size_t k = begin; k < end; ++k) {
      Four sum{R[k] * x[k]};
      for (Index p = starts[k]; p < starts[k + 1]; ++p) sum += pieces[p] * v[tiles[p]];
      y[k] = total(sum);
    }
  }

  const Factors& factors_;
  const Matrix& J_;
  const Mass& H_;
  ConstSpan unit_;
  Tiling tiling_;
  Vector column_unit_;  ///< Makes a diagonal H the identity.
  std::vector<Four> pieces_, v_;
  std::vector<Index> tiles_, starts_;  ///< The tile of each piece, and the first piece of each row.
  Groups<Touch> touching_;             ///< By tile.
  Singles R_;
  Vector force_;
};

}  // namespace

std::unique_ptr<Submatrix> make_factored_submatrix(const Operator& M) {
  return std::make_unique<FactoredSubmatrix>(M);
}

}  // namespace monolcp::descent
