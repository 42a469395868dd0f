#include "restraint.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::fe {
namespace {

/// The values that practice gives G where no base is truly fixed, and no pin truly free.
constexpr double fixed_base = 1;
constexpr double pinned_end = 10;

/// Whether a support keeps a node from turning about an axis.
bool is_fixed(const Layout& layout, uint32_t node, const Vector3& axis, bool or_sprung) {
  const auto size = [](double x) { return std::abs(x); };
  const auto most = static_cast<size_t>(std::ranges::max_element(axis, {}, size) - axis.begin());
  const size_t freedom = layout.mesh.dimension == 2 ? 2 : 3 + most;
  const Layout::Joint& joint = layout.joints[node];
  return or_sprung ? joint.restrained(freedom) : (joint.supported >> freedom & 1) != 0;
}

uint32_t end_piece(const Line& line, const Span& span, size_t end) {
  return line.pieces[end == 0 ? span.first : span.end - 1].element;
}

}  // namespace

Column length_of(const ModelCall& call, const Quantities& quantities, const Line& line,
                 const Span& span) {
  Column sum = quantities.length(line.pieces[span.first].element);
  for (const Piece& piece : line.of(span).subspan(1))
    sum = call.arena().map(call.count(), std::plus(), sum, quantities.length(piece.element));
  return sum;
}

int continuous_ends(const Layout& layout, const Line& line, const Span& span) {
  int count = 0;
  for (size_t end = 0; end < 2; ++end) {
    const uint32_t node = line.nodes[end == 0 ? span.first : span.end];
    const auto rigid = [&](uint32_t m) { return layout.mesh.elements[m].rigid_at(node); };
    const bool held = std::ranges::count_if(layout.joints[node].members, rigid) > 1 ||
                      is_fixed(layout, node, cross(line.axes.along, line.axes.across[0]), true);
    count += rigid(end_piece(line, span, end)) && held ? 1 : 0;
  }
  return count;
}

Column stiffness_ratio(const ModelCall& call, const Quantities& quantities, const Layout& layout,
                       const Lines& lines, size_t member, size_t plane, size_t end) {
  Arena& arena = call.arena();
  const Line& line = lines.line_of(member);
  const Span& span = lines.among(line.unbraced[plane], member);
  const uint32_t node = line.nodes[end == 0 ? span.first : span.end];
  const Vector3 axis = cross(line.axes.along, line.axes.across[plane]);
  if (!layout.mesh.elements[end_piece(line, span, end)].rigid_at(node))
    return arena.constant(pinned_end);
  if (is_fixed(layout, node, axis, false)) return arena.constant(fixed_base);

  std::array sums{arena.constant(0), arena.constant(0)};  // of the beams, and of the columns
  for (const uint32_t m : layout.joints[node].members) {
    const Line& other = lines.line_of(m);
    const Section& section = layout.sections[layout.members[m].section];
    for (uint32_t p = 0; p < layout.mesh.planes() && layout.mesh.elements[m].rigid_at(node); ++p) {
      const Span& own = lines.among(other.upright ? other.unbraced[p] : other.spans[p], m);
      if (own.root && !other.upright) continue;
      const double cosine = dot(axis, cross(other.axes.along, other.axes.across[p]));
      const bool propped = !other.upright && continuous_ends(layout, other, own) < 2;
      const double share = cosine * cosine * (propped ? 0.5 : 1);
      Column& sum = sums[other.upright ? 1 : 0];
      sum = arena.map(
          call.count(),
          [=](double s, double e, double i, double l) { return s + share * e * i / l; }, sum,
          section[PRUMO_ELASTIC_MODULUS], section[PRUMO_INERTIA + p],
          length_of(call, quantities, other, own));
    }
  }
  const auto ratio = [](double beams, double columns) {
    return beams > 1e-9 * columns ? columns / beams : pinned_end;
  };
  return arena.map(call.count(), ratio, sums[0], sums[1]);
}

}  // namespace prumo::fe
