#include "continuous/model.hpp"

namespace prumo::continuous {
namespace {

struct Beam : Model {
  static Info info() {
    return {.name = "rc-continuous-beam",
            .summary = "A continuous concrete beam with real bars, curtailed, and its bar schedule",
            .limits =
                "one section, pinned supports, and a uniform load on each span\n"
                "no overhangs, point loads or redistribution of moments\n"
                "forces are taken at the axes of the supports\n"
                "no laps in long bars, and no waste",
            .example = R"(spans = ["5 m", "6 m"]
dead_load = "15 kN/m"
live_load = "9 kN/m"
width = "20 cm"
height = "50 cm"
flange_width = "2 m"
flange_thickness = "10 cm"
bottom = { count = [3, 4], diameter = "16 mm" }
top = { count = 5, diameter = "16 mm" }
stirrup_spacing = { spans = "15 cm", supports = "10 cm" }
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
prices = { concrete = 330, steel = 6, formwork = 78 }
)",
            .options = Inputs::options(false)};
  }
  Beam(const Node& options, Structure& structure) : Model(options, structure, false) {}
};

}  // namespace
}  // namespace prumo::continuous

PRUMO_MODEL(prumo::continuous::Beam)
