#pragma once

#include <prumo/model.hpp>
#include <vector>

#include "envelopes.hpp"
#include "input/layout.hpp"
#include "input/loads.hpp"

/// Drawings of the first point of the latest batch.
namespace prumo::fe {

/// The structure with its supports and releases, its loads, its envelopes and its deflected shape.
void draw_structure(const Canvas& canvas, const Layout& layout, const Loads& loads,
                    const std::vector<Axes>& axes, const Envelopes& envelopes);
void draw_sections(const Canvas& canvas, const Layout& layout);

}  // namespace prumo::fe
