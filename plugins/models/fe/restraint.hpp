#pragma once

#include <prumo/model.hpp>

#include "input/lines.hpp"
#include "quantities.hpp"

/// How long a span is, and how firmly its ends are held against turning.
namespace prumo::fe {

Column length_of(const ModelCall& call, const Quantities& quantities, const Line& line,
                 const Span& span);

/// How many of a span's ends can take a moment.
int continuous_ends(const Layout& layout, const Line& line, const Span& span);

/// G of the alignment charts at one end of a column's unbraced length: the sum of EI / L of the
/// columns there over that of the beams.
Column stiffness_ratio(const ModelCall& call, const Quantities& quantities, const Layout& layout,
                       const Lines& lines, size_t member, size_t plane, size_t end);

}  // namespace prumo::fe
