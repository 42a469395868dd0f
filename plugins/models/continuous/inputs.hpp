#pragma once

#include <optional>
#include <vector>

#include "concrete_member.hpp"
#include "flange_keys.hpp"

namespace prumo::continuous {

/// The bars of one span or of one inner support.
struct BarInputs {
  Input diameter{};
  Input amount{};  ///< of a beam: their count; of a slab: their spacing
  /// Of the stirrups of a beam, or the secondary bars of a slab; else the code chooses it.
  std::optional<Input> cross_spacing;
};

/// A slab is a strip one metre wide, so its loads per area are loads per length.
struct Inputs {
  static std::vector<Option> options(bool slab);
  Inputs(const Node& node, bool is_slab);

  struct Span {
    Input length, dead, live;
  };

  bool slab;
  models::ConcreteMaterials materials;
  std::vector<Span> spans;
  std::vector<BarInputs> bottom, top;  ///< by span, and by inner support
  Input height{};
  Input cross_diameter{};  ///< of the stirrups, or of the secondary bars
  Node cross_spacing_node;
  std::optional<Input> deflection_limit;
  bool patterned = true, curtail = false;
  concrete::NamedProperties named;

  // Of a beam.
  double legs = 2;
  Input width{}, hanger{}, skin{}, vibrator{};
  std::optional<models::FlangeInputs> flange;
};

}  // namespace prumo::continuous
