#include "input/lines.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::fe {
namespace {

/// The sines of the slopes past which a member is a column (64 degrees), and a level one (3).
constexpr double upright_rise = 0.9;
constexpr double level_rise = 0.05;

Vector3 heading(const Piece& piece, const std::vector<Axes>& axes) {
  return (piece.reversed ? -1.0 : 1.0) * axes[piece.element].along;
}

/// The piece that continues one past its end, with its top face the same way.
std::optional<Piece> continuation(const Layout& layout, const std::vector<Axes>& axes,
                                  const Piece& piece) {
  const uint32_t node = layout.mesh.elements[piece.element].nodes[piece.reversed ? 0 : 1];
  std::optional<Piece> found;
  for (const uint32_t m : layout.joints[node].members) {
    const Piece next{m, layout.mesh.elements[m].nodes[1] == node};
    if (m == piece.element || layout.mesh.elements[m].bar) continue;
    if (!(dot(heading(piece, axes), heading(next, axes)) > in_line &&
          dot(axes[piece.element].across[0], axes[m].across[0]) > in_line))
      continue;
    if (found) return std::nullopt;  // a fork
    found = next;
  }
  return found;
}

Piece turned(const Piece& piece) { return {piece.element, !piece.reversed}; }

}  // namespace

Lines::Lines(const Layout& layout, const std::vector<Axes>& axes) : places_(axes.size()) {
  std::vector<bool> taken(axes.size());
  const auto extend = [&](std::vector<Piece>& pieces) {
    while (const auto next = continuation(layout, axes, pieces.back())) {
      if (taken[next->element] || !continuation(layout, axes, turned(*next))) return;
      taken[next->element] = true;
      pieces.push_back(*next);
    }
  };
  for (uint32_t m = 0; m < axes.size(); ++m) {
    if (taken[m]) continue;
    taken[m] = true;
    std::vector<Piece> pieces{{m, true}};
    if (!layout.mesh.elements[m].bar) extend(pieces);
    std::reverse(pieces.begin(), pieces.end());
    std::transform(pieces.begin(), pieces.end(), pieces.begin(), turned);
    if (!layout.mesh.elements[m].bar) extend(pieces);

    // Small kinks that add up make an arch, which is no line.
    Vector3 chord{};
    for (const Piece& p : pieces) chord = chord + axes[p.element].length * heading(p, axes);
    const auto follows = [&](const Piece& p) {
      return dot(heading(p, axes), chord) > in_line * norm(chord);
    };
    if (std::ranges::all_of(pieces, follows)) {
      add(layout, axes, pieces);
    } else {
      for (const Piece& p : pieces) add(layout, axes, {{p.element, false}});
    }
  }
  find_spans(layout, axes, lines_);
}

void Lines::add(const Layout& layout, const std::vector<Axes>& axes,
                const std::vector<Piece>& pieces) {
  Line& line = lines_.emplace_back();
  for (const Piece& piece : pieces) {
    const Element& element = layout.mesh.elements[piece.element];
    places_[piece.element] = {static_cast<uint32_t>(lines_.size() - 1),
                              static_cast<uint32_t>(line.pieces.size())};
    if (line.nodes.empty()) line.nodes.push_back(element.nodes[piece.reversed ? 1 : 0]);
    line.nodes.push_back(element.nodes[piece.reversed ? 0 : 1]);
    line.pieces.push_back(piece);
    line.bar = element.bar;
  }
  line.axes = axes[pieces.front().element];
  const double rise = std::abs(line.axes.along[layout.mesh.vertical()]);
  line.upright = rise > upright_rise;
  line.level = rise < level_rise;
}

const Span& Lines::among(const std::vector<Span>& spans, size_t element) const {
  return *std::ranges::upper_bound(spans, places_[element].piece, {}, &Span::end);
}

bool Lines::same_as(const Lines& other) const {
  return std::ranges::equal(lines_, other.lines_, [](const Line& a, const Line& b) {
    return a.nodes == b.nodes && a.spans == b.spans && a.unbraced == b.unbraced &&
           a.storeys == b.storeys;
  });
}

void Lines::measure_sags(const Line& line, const Span& span, size_t plane,
                         const std::vector<Axes>& axes, std::vector<MemberForces>& forces) {
  // A reversed piece has the same top face and the other left face.
  const auto face = [&](const Piece& p) { return p.reversed && plane == 1 ? -1.0 : 1.0; };
  const auto drop = [&](const Piece& p) {
    return (p.reversed ? 1 : -1) * face(p) * forces[p.element].planes[plane].chord_rotation *
           axes[p.element].length;
  };
  double length = 0, total = 0;
  for (const Piece& piece : line.of(span)) {
    length += axes[piece.element].length;
    total += drop(piece);
  }
  double sag = span.root == 1U ? -total : 0;
  const double tilt = span.root ? 0 : total / length;
  for (const Piece& piece : line.of(span)) {
    std::array<double, 2>& sags = forces[piece.element].planes[plane].sags;
    sags[piece.reversed ? 1 : 0] = face(piece) * sag;
    sag += drop(piece) - tilt * axes[piece.element].length;
    sags[piece.reversed ? 0 : 1] = face(piece) * sag;
  }
}

}  // namespace prumo::fe
