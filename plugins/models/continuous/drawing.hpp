#pragma once

#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "continuous/statics.hpp"
#include "schedule.hpp"

namespace prumo::continuous {

/// One design, as drawn.
struct Sketch {
  struct Layer {
    double level, count, diameter;  ///< the level is above the soffit
  };
  struct Section {
    std::string name;
    std::vector<Layer> layers;
  };

  bool slab = false;
  std::vector<double> supports;  ///< their places along the beam
  double width = 0, height = 0, cover = 0, stirrup = 0, legs = 2;
  double overhang = 0, flange = 0, flange_sides = 2;
  std::vector<Section> sections;

  void draw(const Canvas& canvas, const std::vector<models::BarGroup>& bars) const;
  /// `ultimate` has the diagrams of each span.
  void draw_forces(const Canvas& canvas, const Statics& statics,
                   const std::vector<std::vector<Diagram>>& ultimate) const;

 private:
  void draw_elevation(const Canvas& canvas, const std::vector<models::BarGroup>& bars) const;
  void draw_section(const Canvas& canvas, const Section& section) const;
};

}  // namespace prumo::continuous
