#include "continuous/model.hpp"

namespace prumo::continuous {
namespace {

struct Slab : Model {
  static Info info() {
    return {.name = "concrete-slab",
            .summary = "A one-way concrete slab, simple or continuous, for a metre of its width",
            .limits =
                "one thickness, pinned line supports, and a uniform load on each span\n"
                "no overhangs, openings, line or point loads, or redistribution of moments\n"
                "forces are taken at the axes of the supports\n"
                "no laps in long bars, and no waste",
            .example = R"(spans = ["3.5 m", "4 m"]
dead_load = "1.5 kPa"
live_load = "3 kPa"
thickness = "14 cm"
bottom = { diameter = "10 mm", spacing = "17 cm" }
top = { diameter = "10 mm", spacing = "15 cm" }
secondary = { diameter = "6.3 mm", spacing = "20 cm" }
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "25 mm"
prices = { concrete = 330, steel = 6, formwork = 78 }
)",
            .options = Inputs::options(true)};
  }
  Slab(const Node& options, Structure& structure) : Model(options, structure, true) {}
};

}  // namespace
}  // namespace prumo::continuous

PRUMO_MODEL(prumo::continuous::Slab)
