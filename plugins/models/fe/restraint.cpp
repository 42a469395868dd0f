#include "restraint.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/framing.hpp>
#include <utility>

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

template <class StretchOf>
Column longest_stretch(const ModelCall& call, const Quantities& quantities,
                       std::span<const Piece> run, StretchOf stretch_of) {
  Arena& arena = call.arena();
  const auto greater = [](double a, double b) { return std::max(a, b); };
  Column longest;
  const Stretch* before = nullptr;
  for (const Piece& piece : run) {
    const Stretch& stretch = stretch_of(piece.element);
    if (std::exchange(before, &stretch) == &stretch) continue;
    Column sum;
    for (const Stretch::Part& part : stretch.parts) {
      const Column length = quantities.length(part.element);
      const auto add = [&](double s, double l) { return s + part.share * l; };
      sum = !sum && part.share == 1
                ? length
                : arena.map(call.count(), add, sum ? sum : arena.constant(0), length);
    }
    longest = longest ? arena.map(call.count(), greater, sum, longest) : sum;
  }
  return longest;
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

LateralLengths::LateralLengths(const Node& options, const Layout& layout,
                               const LateralSupports& supports)
    : layout_(layout),
      supports_(supports),
      torsional_length_(
          framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::torsional_length)),
      free_end_(framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::free_end)),
      kink_(framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::kink)) {}

void LateralLengths::list(std::vector<uint32_t>& properties) const {
  for (const auto& asked : {torsional_length_, free_end_, kink_}) {
    if (asked) properties.push_back(*asked);
  }
}

Column LateralLengths::flexural(const ModelCall& call, const Quantities& quantities,
                                std::span<const Piece> run) const {
  return longest_stretch(call, quantities, run,
                         [&](size_t m) -> const Stretch& { return supports_.flexural(m); });
}

void LateralLengths::fill(const ModelCall& call, const Quantities& quantities,
                          std::span<const Piece> run, MemberData& data) const {
  const auto twisting = [&](size_t m) -> const Stretch& { return supports_.twisting(m); };
  if (torsional_length_)
    data.set(*torsional_length_, longest_stretch(call, quantities, run, twisting));
  if (kink_) {
    const auto kink_of = [&](const Piece& piece) { return twisting(piece.element).kink; };
    data.set(*kink_, Column::shared(&twisting(std::ranges::max(run, {}, kink_of).element).kink));
  }
  if (!free_end_) return;
  const auto& elements = layout_.mesh.elements;
  const uint32_t first = elements[run.front().element].nodes[run.front().reversed ? 1 : 0];
  const uint32_t last = elements[run.back().element].nodes[run.back().reversed ? 0 : 1];
  const auto& cantilever = twisting(run.front().element).cantilever;
  static constexpr std::array<double, 3> ends{0, 1, 2};
  data.set(*free_end_, Column::shared(&ends[cantilever == std::array{last, first}   ? 1
                                            : cantilever == std::array{first, last} ? 2
                                                                                    : 0]));
}

}  // namespace prumo::fe
