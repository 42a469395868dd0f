#include <prumo/model.hpp>

#include "model.hpp"

namespace {

class Frame : public prumo::fe::Model {
 public:
  static prumo::Info info() {
    return {.name = "frame",
            .version = "2",
            .summary = "A plane or space frame of any material, linear or second-order",
            .limits =
                "shear deformation and warping\n"
                "the size of joints: members run from centre to centre\n"
                "cracking and yielding, beyond a stiffness factor\n"
                "rotations above 0.1 rad in space\n"
                "the bow of members, beyond what the code's checks allow for\n"
                "moving loads\n"
                "slabs, walls and rigid floors\n"
                "prestress and dynamics\n"
                "laps, hooks and curtailment: all bars run the member's length",
            .example = R"(grid = { x = ["6 m"], storeys = ["3 m"] }
loads = [{ case = "live", member = "beams", wy = "-10 kN/m" }]
material = { elastic_modulus = "200 GPa", yield_strength = "250 MPa", density = "7850 kg/m^3" }
sections.members = { shape = "tube", diameter = "219 mm", wall = "8 mm" }
prices = { steel = 9 }
)",
            .options = options(true)};
  }

  Frame(const prumo::Node& node, prumo::Structure& structure) : Model(node, structure, true) {}
};

}  // namespace

PRUMO_DETAIL_ENTRY(prumo::fe::Glue<Frame>)
