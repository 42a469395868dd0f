#include "mechanics/assembly.hpp"

#include <algorithm>
#include <limits>

#include "mechanics/block_cholesky.hpp"
#include "mechanics/element.hpp"

namespace prumo::fe {
namespace {

template <size_t dimension, bool bending>
class AssemblyOf final : public Assembly {
 public:
  AssemblyOf(const Mesh& mesh, const std::vector<Axes>& axes)
      : mesh_(mesh), axes_(axes), pattern_(mesh), factors_{Factor(pattern_), Factor(pattern_)} {
    for (uint32_t node = 0; node < mesh.held.size(); ++node) {
      for (uint32_t i = 0; i < freedoms; ++i) {
        if (mesh.holds(node, i)) held_.push_back(node * freedoms + i);
      }
    }
  }

  bool factorize(Theory theory, const Situation& situation, double shift) override {
    Factor& factor = factors_[static_cast<size_t>(theory)];
    factor.clear();
    if (!(theory == linear ? assemble<linear>(situation, factor)
                           : assemble<second_order>(situation, factor))) {
      return false;
    }
    for (size_t s = 0; s < mesh_.springs.size(); ++s) {
      const size_t index = mesh_.springs[s];
      factor[pattern_.diagonals[index / freedoms]].data()[index % freedoms * (freedoms + 1)] +=
          situation.stiffness.springs[s];
    }
    if (shift != 0) stiffen(factor, shift);
    for (const size_t index : held_) {
      const uint32_t block = pattern_.diagonals[index / freedoms];
      if (block != Pattern::none) factor[block].data()[index % freedoms * (freedoms + 1)] = 1;
    }
    return factor.factorize();
  }

  void solve(Theory theory, std::vector<double>& vector) const override {
    for (const size_t index : held_) vector[index] = 0;
    factors_[static_cast<size_t>(theory)].solve(vector.data());
  }

  double unbalanced(Theory theory, const Situation& situation,
                    std::vector<double>& forces) override {
    const std::vector<double>& loads = situation.loading.nodal;
    for (size_t i = 0; i < loads.size(); ++i) forces[i] = situation.load_factor * loads[i];
    for (size_t s = 0; s < mesh_.springs.size(); ++s) {
      const size_t index = mesh_.springs[s];
      forces[index] -= situation.stiffness.springs[s] * situation.state.displacements[index];
    }
    if (theory == second_order) return resist_second_order(situation, forces);
    for (size_t e = 0; e < axes_.size(); ++e) {
      subtract(e, deform<linear>(situation, e).end_forces(), forces);
    }
    return 0;
  }

  void advance(const std::vector<double>& movement, State& state) const override {
    for (size_t i = 0; i < movement.size(); ++i) state.displacements[i] += movement[i];
    for (size_t e = 0; e < pulls_.size(); ++e) {
      const auto [start, end] = mesh_.elements[e].nodes;
      const Pull& pull = pulls_[e];
      double stretch = 0;
      for (size_t i = 0; i < freedoms; ++i) {
        stretch += pull.stretching[i] * movement[start * freedoms + i] +
                   pull.stretching[freedoms + i] * movement[end * freedoms + i];
      }
      state.axial[e] += pull.error + pull.stiffness * stretch;
    }
  }

  MemberForces forces(Theory theory, const Situation& situation, size_t element) const override {
    return theory == linear ? deform<linear>(situation, element).forces
                            : deform<second_order>(situation, element).forces;
  }

 private:
  static constexpr Theory linear = Theory::linear;
  static constexpr Theory second_order = Theory::second_order;
  static constexpr size_t freedoms = Deformed<dimension, bending, linear>::freedoms;
  using EndVector = std::array<double, 2 * freedoms>;
  using Factor = BlockCholesky<static_cast<int>(freedoms)>;

  /// How an element's axial force follows the next movement.
  struct Pull {
    EndVector stretching;
    double stiffness;
    double error;
  };

  template <Theory theory>
  Deformed<dimension, bending, theory> deform(const Situation& s, size_t e) const {
    const Vector3 load =
        s.loading.distributed.empty() ? Vector3{} : s.load_factor * s.loading.distributed[e];
    const double strain = s.loading.strains.empty() ? 0 : s.load_factor * s.loading.strains[e];
    const Element& element = mesh_.elements[e];
    Uneven* uneven = nullptr;
    if (bending && element.load_count > 0 && s.load_factor != 0) {
      uneven_.loads = loads_on(element, s.loading.member_loads);
      uneven_.factor = s.load_factor;
      if (std::ranges::any_of(uneven_.loads, &MemberLoad::acts)) uneven = &uneven_;
    }
    return {element,
            axes_[e],
            s.stiffness.members[e],
            s.state.displacements.data(),
            s.state.axial[e],
            load,
            strain,
            uneven};
  }

  template <Theory theory>
  bool assemble(const Situation& situation, Factor& factor) const {
    for (size_t e = 0; e < axes_.size(); ++e) {
      const auto element = deform<theory>(situation, e);
      if (!element.stable) return false;
      auto k = element.stiffness();
      const auto& nodes = mesh_.elements[e].nodes;
      const unsigned held = mesh_.held[nodes[0]] | mesh_.held[nodes[1]] << freedoms;
      for (size_t i = 0; held >> i != 0; ++i) {
        if ((held >> i & 1) == 0) continue;
        for (size_t j = 0; j < 2 * freedoms; ++j) k[i][j] = k[j][i] = 0;
      }
      const auto add = [&](uint32_t block, size_t row_end, size_t column_end) {
        if (block == Pattern::none) return;
        double* entries = factor[block].data();
        for (size_t j = 0; j < freedoms; ++j) {
          const double* column = &k[column_end * freedoms + j][row_end * freedoms];
          for (size_t i = 0; i < freedoms; ++i) entries[j * freedoms + i] += column[i];
        }
      };
      const Pattern::Link link = pattern_.links[e];
      add(pattern_.diagonals[nodes[0]], 0, 0);
      add(pattern_.diagonals[nodes[1]], 1, 1);
      add(link.block, link.row_end, 1 - link.row_end);
    }
    return true;
  }

  /// Translations and rotations are shifted apart, since their units differ.
  void stiffen(Factor& factor, double shift) const {
    for (const Pattern::Column& column : pattern_.columns) {
      double* entries = factor[column.begin].data();
      std::array<double, 2> traces{};
      for (size_t i = 0; i < freedoms; ++i) traces[i / dimension] += entries[i * (freedoms + 1)];
      for (size_t i = 0; i < freedoms; ++i) {
        const double trace = traces[i / dimension];
        entries[i * (freedoms + 1)] += shift * (trace > 0 ? trace : 1);
      }
    }
  }

  void subtract(size_t e, const EndVector& end_forces, std::vector<double>& forces) const {
    const auto [start, end] = mesh_.elements[e].nodes;
    for (size_t i = 0; i < freedoms; ++i) {
      forces[start * freedoms + i] -= end_forces[i];
      forces[end * freedoms + i] -= end_forces[freedoms + i];
    }
  }

  double resist_second_order(const Situation& situation, std::vector<double>& forces) {
    pulls_.resize(axes_.size());
    double longest = 0;
    for (const Axes& axes : axes_) longest = std::max(longest, axes.length);
    const std::array<double, 2> as_force{1, 1 / longest};
    double greatest = std::numeric_limits<double>::min();
    double imbalance = 0;
    double total = 0;  // keeps a NaN, which std::max would drop
    for (size_t e = 0; e < axes_.size(); ++e) {
      const auto element = deform<second_order>(situation, e);
      const EndVector end_forces = element.end_forces();
      subtract(e, end_forces, forces);
      pulls_[e] = {element.stretching(), element.axial_stiffness, element.axial_error};
      imbalance = std::max(imbalance, std::abs(element.axial_error));
      for (size_t i = 0; i < freedoms; ++i) {
        const double force = std::abs(end_forces[i]) + std::abs(end_forces[freedoms + i]);
        greatest = std::max(greatest, force * as_force[i / dimension] / 2);
      }
      // A structure that only follows its supports has no forces but rounding errors.
      for (const uint32_t node : mesh_.elements[e].nodes) {
        const double* moved = &situation.state.displacements[node * freedoms];
        const double distance =
            std::abs(moved[0]) + std::abs(moved[1]) + std::abs(moved[dimension - 1]);
        greatest = std::max(greatest, 1e-6 * element.axial_stiffness * distance);
      }
    }
    for (size_t node = 0; node < mesh_.held.size(); ++node) {
      for (size_t i = 0; i < freedoms; ++i) {
        const double force = std::abs(forces[node * freedoms + i]) * as_force[i / dimension];
        total += force;
        if (!mesh_.holds(node, i)) imbalance = std::max(imbalance, force);
      }
    }
    return std::isfinite(total) ? imbalance / std::max(greatest, imbalance)
                                : std::numeric_limits<double>::quiet_NaN();
  }

  const Mesh& mesh_;
  const std::vector<Axes>& axes_;
  Pattern pattern_;
  std::array<Factor, 2> factors_;
  std::vector<size_t> held_;
  std::vector<Pull> pulls_;
  mutable Uneven uneven_;  ///< of the element at hand
};

}  // namespace

std::unique_ptr<Assembly> Assembly::create(const Mesh& mesh, const std::vector<Axes>& axes) {
  const bool plane = mesh.dimension == 2;
  if (mesh.bending && plane) return std::make_unique<AssemblyOf<2, true>>(mesh, axes);
  if (mesh.bending) return std::make_unique<AssemblyOf<3, true>>(mesh, axes);
  if (plane) return std::make_unique<AssemblyOf<2, false>>(mesh, axes);
  return std::make_unique<AssemblyOf<3, false>>(mesh, axes);
}

}  // namespace prumo::fe
