#pragma once

#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "input/layout.hpp"
#include "input/loads.hpp"

namespace prumo::fe {

/// The structure and its sections at the first point of a batch, kept until the host asks.
class Drawing {
 public:
  Drawing() = default;
  Drawing(const Layout& layout, const Loads& loads, const std::vector<Axes>& axes);
  void draw(const Canvas& canvas) const;

 private:
  struct Figure {
    uint32_t type;
    std::vector<double> points{};
    std::string text{};
    double width = 0;
  };

  void add_structure(const Layout& layout, const Loads& loads, const std::vector<Axes>& axes);
  void add_plates(const steel::Profile& profile);
  void add_section(const Section& section);

  std::vector<Figure> figures_;
};

}  // namespace prumo::fe
