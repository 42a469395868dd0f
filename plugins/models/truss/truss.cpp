#include <prumo/model.hpp>

#include "model.hpp"

namespace {

class Truss : public prumo::fe::Model {
 public:
  static prumo::Info info() {
    return {.name = "truss",
            .version = "2",
            .summary = "A plane or space truss of pin-ended bars, linear or second-order",
            .limits =
                "bending of the bars, also under their own weight\n"
                "joints: their weight, cost, slip and strength\n"
                "yielding: the bars stay elastic\n"
                "imperfections, unless the nodes are given with them\n"
                "prestress and dynamics",
            .example = R"(units = { length = "m" }
nodes = [[1, 0, 0], [2, 2, 2], [3, 4, 0]]
members = [[1, 1, 2], [2, 2, 3], [3, 1, 3]]
supports = [[1, "pin"], [3, "roller"]]
loads = [{ case = "live", node = 2, fy = "-100 kN" }]
material = { elastic_modulus = "200 GPa", yield_strength = "250 MPa", density = "7850 kg/m^3" }
sections.bars = { shape = "tube", diameter = "100 mm", wall = "3 mm" }
prices = { steel = 9 }
)",
            .options = options(false)};
  }

  Truss(const prumo::Node& node, prumo::Structure& structure) : Model(node, structure, false) {}
};

}  // namespace

PRUMO_DETAIL_ENTRY(prumo::fe::Glue<Truss>)
