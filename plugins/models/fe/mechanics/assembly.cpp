#include "mechanics/assembly.hpp"

#include <algorithm>
#include <limits>
#include <prumo/column.hpp>

#include "mechanics/cholesky.hpp"
#include "mechanics/element.hpp"
#include "mechanics/linear_stiffness.hpp"

namespace prumo::fe {
namespace {

template <size_t dimension, bool bending>
class AssemblyOf final : public Assembly {
 public:
  AssemblyOf(const Mesh& mesh, const std::vector<Axes>& axes)
      : mesh_(mesh),
        axes_(axes),
        pattern_(mesh),
        factors_{Cholesky(pattern_, freedoms), Cholesky(pattern_, freedoms)} {
    for (uint32_t node = 0; node < mesh.held.size(); ++node) {
      for (uint32_t i = 0; i < freedoms; ++i) {
        if (mesh.holds(node, i)) held_.push_back(node * freedoms + i);
      }
    }
    const auto is_held_in_part = [&](uint32_t node) {
      return mesh.held[node] != 0 && pattern_.diagonals[node] != Pattern::none;
    };
    for (uint32_t e = 0; e < mesh.elements.size(); ++e) {
      if (std::ranges::any_of(mesh.elements[e].nodes, is_held_in_part)) at_supports_.push_back(e);
    }
  }

  bool factorize(Theory theory, const Situation& situation, double shift) override {
    Cholesky& factor = factors_[static_cast<size_t>(theory)];
    factor.clear();
    double* const blocks = factor.blocks();
    if (!(theory == linear ? assemble_linear(situation.stiffness, blocks)
                           : assemble_tangent(situation, blocks))) {
      return false;
    }
    drop_held(blocks);
    for (size_t s = 0; s < mesh_.springs.size(); ++s)
      diagonal(blocks, mesh_.springs[s]) += situation.stiffness.springs[s];
    if (shift != 0) stiffen(blocks, shift);
    for (const size_t index : held_) {
      if (pattern_.diagonals[index / freedoms] != Pattern::none) diagonal(blocks, index) = 1;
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

  void equivalent_loads(const Situation& at_rest, std::vector<double>& forces) const override {
    const Loading& loading = at_rest.loading;
    forces = loading.nodal;
    for (size_t e = 0; e < axes_.size() && loading.on_members(); ++e) {
      const Element& element = mesh_.elements[e];
      if (element.load_count > 0) {
        subtract(e, deform<linear>(at_rest, e).end_forces(), forces);
      } else if (!loading.distributed.empty()) {
        add_fixed_end_loads<dimension, bending>(element, axes_[e], loading.distributed[e],
                                                &forces[element.nodes[0] * freedoms],
                                                &forces[element.nodes[1] * freedoms]);
      }
    }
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
  static constexpr size_t stride = Cholesky::stride(freedoms);
  static constexpr size_t block_size = freedoms * stride;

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

  double& diagonal(double* blocks, size_t index) const {
    return blocks[pattern_.diagonals[index / freedoms] * block_size +
                  index % freedoms * (stride + 1)];
  }

  [[gnu::flatten]] PRUMO_VECTORISED bool assemble_linear(const Stiffness& stiffness,
                                                         double* blocks) const {
    for (size_t e = 0; e < axes_.size(); ++e) {
      const LinearStiffness<dimension, bending, stride> k(mesh_.elements[e], axes_[e],
                                                          stiffness.members[e]);
      if (!k.stable) return false;
      const auto [first, second] = mesh_.elements[e].nodes;
      const uint32_t start = pattern_.diagonals[first], end = pattern_.diagonals[second];
      if (start != Pattern::none) k.template add_to<0, 0>(blocks + start * block_size);
      if (end != Pattern::none) k.template add_to<1, 1>(blocks + end * block_size);
      const Pattern::Link link = pattern_.links[e];
      if (link.block == Pattern::none) continue;
      link.row_end == 0 ? k.template add_to<0, 1>(blocks + link.block * block_size)
                        : k.template add_to<1, 0>(blocks + link.block * block_size);
    }
    return true;
  }

  [[gnu::flatten]] PRUMO_VECTORISED bool assemble_tangent(const Situation& situation,
                                                          double* blocks) const {
    for (size_t e = 0; e < axes_.size(); ++e) {
      const auto element = deform<second_order>(situation, e);
      if (!element.stable) return false;
      const auto k = element.stiffness();
      for_each_block(e, [&](uint32_t block, size_t row_end, size_t column_end) {
        double* entries = blocks + block * block_size;
        for (size_t j = 0; j < freedoms; ++j) {
          const double* column = &k[column_end * freedoms + j][row_end * freedoms];
          for (size_t i = 0; i < freedoms; ++i) entries[j * stride + i] += column[i];
        }
      });
    }
    return true;
  }

  template <class Visit>
  void for_each_block(size_t e, Visit visit) const {
    for (size_t end = 0; end < 2; ++end) {
      const uint32_t block = pattern_.diagonals[mesh_.elements[e].nodes[end]];
      if (block != Pattern::none) visit(block, end, end);
    }
    const Pattern::Link link = pattern_.links[e];
    if (link.block != Pattern::none) visit(link.block, link.row_end, 1 - link.row_end);
  }

  /// Empties the rows and the columns of the held freedoms.
  void drop_held(double* blocks) const {
    for (const uint32_t e : at_supports_) {
      const auto& nodes = mesh_.elements[e].nodes;
      for_each_block(e, [&](uint32_t block, size_t row_end, size_t column_end) {
        for (size_t j = 0; j < freedoms; ++j) {
          for (size_t i = 0; i < freedoms; ++i) {
            if (mesh_.holds(nodes[row_end], i) || mesh_.holds(nodes[column_end], j))
              blocks[block * block_size + j * stride + i] = 0;
          }
        }
      });
    }
  }

  /// Translations and rotations are shifted apart, since their units differ.
  void stiffen(double* blocks, double shift) const {
    for (const Pattern::Column& column : pattern_.columns) {
      double* entries = blocks + column.begin * block_size;
      std::array<double, 2> traces{};
      for (size_t i = 0; i < freedoms; ++i) traces[i / dimension] += entries[i * (stride + 1)];
      for (size_t i = 0; i < freedoms; ++i) {
        const double trace = traces[i / dimension];
        entries[i * (stride + 1)] += shift * (trace > 0 ? trace : 1);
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

  [[gnu::flatten]] double resist_second_order(const Situation& situation,
                                              std::vector<double>& forces) {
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
  std::array<Cholesky, 2> factors_;
  std::vector<size_t> held_;
  std::vector<uint32_t> at_supports_;  ///< the elements with a node that is held only in part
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
