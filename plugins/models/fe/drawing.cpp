#include "drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <prumo/units.hpp>

#include "figures.hpp"

namespace prumo::fe {
namespace {

using models::Flat;
using models::rounded;

class Draughtsman {
 public:
  Draughtsman(const Canvas& canvas, const Layout& layout, const std::vector<Axes>& axes)
      : canvas_(canvas), layout_(layout), mesh_(layout.mesh), axes_(axes) {
    std::vector<double> lengths;
    lengths.reserve(axes.size());
    for (const Axes& member : axes) lengths.push_back(member.length);
    std::ranges::sort(lengths);
    low_ = high_ = layout.position(0, 0);
    for (size_t node = 0; node < layout.joints.size(); ++node) {
      for (size_t i = 0; i < 3; ++i) {
        low_[i] = std::min(low_[i], layout.position(node, 0)[i]);
        high_[i] = std::max(high_[i], layout.position(node, 0)[i]);
      }
    }
    usual_length_ = std::max(lengths[lengths.size() / 2], norm(high_ - low_) / 20);
  }

  void structure() const {
    canvas_.view(mesh_.bending ? "Frame" : "Truss");
    for (size_t m = 0; m < axes_.size(); ++m)
      add(PRUMO_SHAPE_MEMBER, {on(m, 0), on(m, 1)}, layout_.member_names.id(m));
    supports_and_releases();
    // The overall sizes, along a path that keeps the structure on its left.
    Vector3 corner = low_;
    for (size_t i = 0; i < mesh_.dimension; ++i) {
      const Vector3 from = corner;
      corner[i] = high_[i];
      if (high_[i] > low_[i])
        add(PRUMO_SHAPE_DIMENSION, {from, corner}, rounded(high_[i] - low_[i]) + " m");
    }
    if (axes_.size() > most_labels) return;
    for (size_t node = 0; node < layout_.joints.size(); ++node)
      add(PRUMO_SHAPE_NODE, {layout_.position(node, 0)}, layout_.node_names.id(node));
    for (size_t m = 0; m < axes_.size() && axes_.size() <= most_labels / 3; ++m)
      add(PRUMO_SHAPE_NODE, {on(m, mesh_.bending ? 0.4 : 0.35)}, layout_.member_names.id(m));
  }

  void load_case(const std::string& name, const Loading& loading, bool with_self_weight) const {
    const auto is_set = [](double value) { return value != 0; };
    const auto bends = [](const MemberLoad& load) { return load.curvature != 0; };
    const bool strains = std::ranges::any_of(loading.strains, is_set) ||
                         std::ranges::any_of(loading.imposed, is_set) ||
                         std::ranges::any_of(loading.member_loads, bends);
    std::vector<std::pair<size_t, MemberLoad>> lines;
    std::vector<std::array<Vector3, 3>> points;  // the place, the force and the couple
    list_loads(loading, lines, points);
    if (lines.empty() && points.empty()) return;
    canvas_.view("Loads: " + name);
    outline();
    supports_and_releases();
    double heaviest = 0;
    for (const auto& [m, load] : lines)
      heaviest = std::max({heaviest, norm(load.line[0]), norm(load.line[1])});
    for (const auto& [at, force, couple] : points) point_load(at, force, couple);
    for (const auto& [m, load] : lines) line_load(m, load, heaviest);
    if (with_self_weight) caption("Self-weight is not drawn");
    if (strains) caption("Temperatures and imposed displacements are not drawn");
  }

  void envelope(const Envelopes& all, uint32_t effect, const char* title, const char* note) const {
    std::vector<models::Strip> strips;
    for (size_t m = 0; m < all.curves.size(); ++m) {
      const Envelopes::Curve& curve = all.curves[m][effect];
      if (curve.ordinates.empty()) return;
      const bool is_moment = effect == PRUMO_MOMENT || effect == PRUMO_LATERAL_MOMENT;
      const Vector3& top = axes_[m].across[effect == PRUMO_LATERAL_MOMENT ? 1 : 0];
      // A shear is the slope of its moment, read from the left or from below.
      const Flat way = flat(axes_[m].along);
      const bool turns = effect == PRUMO_SHEAR && (std::abs(way[0]) > 0.1 ? way[0] : way[1]) < 0;
      const auto placed = [&](const Envelopes::Ordinate& o) {
        return models::Strip::Ordinate{flat(on(m, o.at)), turns ? -o.range.greatest : o.range.least,
                                       turns ? -o.range.least : o.range.greatest};
      };
      models::Strip& strip = strips.emplace_back(models::Strip{flat((is_moment ? -1 : 1) * top)});
      for (const Envelopes::Ordinate& o : curve.ordinates) strip.ordinates.push_back(placed(o));
      strip.peaks = {placed(curve.lowest), placed(curve.highest)};
    }
    models::draw_envelope(canvas_, title, note, strips);
  }

  void deflected(const Envelopes::Shape& shape) const {
    constexpr double least_movement = 1e-9;
    if (!(shape.greatest > least_movement)) return;
    const double drawn = std::max(0.12 * usual_length_, 0.05 * norm(high_ - low_));
    const double scale = drawn / shape.greatest;
    canvas_.view("Deflected shape");
    outline();
    supports_and_releases();
    bool labelled = false;
    for (size_t m = 0; m < shape.movements.size(); ++m) {
      const std::vector<Vector3>& moved = shape.movements[m];
      std::vector<double> points;
      for (size_t k = 0; k < moved.size(); ++k) {
        const Vector3 at = on(m, static_cast<double>(k) / static_cast<double>(moved.size() - 1));
        for (const double x : flat(at + scale * moved[k])) points.push_back(x);
        if (norm(moved[k]) != shape.greatest || std::exchange(labelled, true)) continue;
        add(PRUMO_SHAPE_VALUE, {at + scale * moved[k], at + 2 * scale * moved[k]},
            fmt::format("{:.3g} mm", shape.greatest / units::mm));
      }
      canvas_.add(PRUMO_SHAPE_CURVE, points);
    }
    caption(shape.combination);
    caption("Immediate and elastic; magnified " + rounded(std::max(std::round(scale), 1.0)) +
            " times");
  }

 private:
  /// More labels than these would hide the drawing.
  static constexpr size_t most_labels = 60;

  /// A plane structure as it is; one in space with y receding at half scale.
  Flat flat(const Vector3& p) const {
    return mesh_.dimension == 2 ? Flat{p[0], p[1]} : Flat{p[0] + 0.42 * p[1], p[2] + 0.27 * p[1]};
  }
  Vector3 on(size_t member, double share) const {
    const auto [start, end] = mesh_.elements[member].nodes;
    return (1 - share) * layout_.position(start, 0) + share * layout_.position(end, 0);
  }
  void add(uint32_t type, std::initializer_list<Vector3> points, const std::string& text = "",
           double width = 0) const {
    std::vector<double> numbers;
    for (const Vector3& p : points) numbers.insert(numbers.end(), {flat(p)[0], flat(p)[1]});
    canvas_.add(type, numbers, text, width);
  }
  void caption(const std::string& text) const { add(PRUMO_SHAPE_CAPTION, {}, text); }
  void outline() const {
    for (size_t m = 0; m < axes_.size(); ++m) add(PRUMO_SHAPE_OUTLINE, {on(m, 0), on(m, 1)});
  }

  void supports_and_releases() const {
    for (size_t node = 0; node < layout_.joints.size(); ++node) support(node);
    for (size_t m = 0; m < axes_.size() && mesh_.bending; ++m) {
      const Element& element = mesh_.elements[m];
      if (element.bar || element.hinged[0]) add(PRUMO_SHAPE_HINGE, {on(m, 0), on(m, 1)});
      if (element.bar || element.hinged[1]) add(PRUMO_SHAPE_HINGE, {on(m, 1), on(m, 0)});
    }
  }

  void support(size_t node) const {
    const Layout::Joint& joint = layout_.joints[node];
    if ((joint.supported | joint.sprung) == 0) return;
    const Vector3 at = layout_.position(node, 0);
    Vector3 inwards{};
    for (const uint32_t m : joint.members)
      inwards = inwards + (mesh_.elements[m].nodes[0] == node ? 1 : -1) * axes_[m].along;
    // The ground lies below, or along another axis on the side that is free of members.
    const auto ground = [&](size_t axis) {
      Vector3 away{};
      away[axis] = inwards[axis] < (axis == mesh_.vertical() ? -0.9 : -0.1) ? 1 : -1;
      return at + away;
    };
    const unsigned moves = (1U << mesh_.dimension) - 1;
    const unsigned turns = ((1U << mesh_.freedoms()) - 1) & ~moves;
    const unsigned held = joint.supported & moves, clamped = joint.supported & turns;
    size_t axis = mesh_.vertical();
    while (axis > 0 && (held >> axis & 1) == 0) --axis;
    const bool is_fixed = turns != 0 && clamped == turns;
    const bool at_wall = std::abs(inwards[0]) > std::abs(inwards[mesh_.vertical()]) + 0.1;
    if (held == moves && is_fixed) {
      add(PRUMO_SHAPE_FIXED, {at, ground(at_wall ? 0 : axis)});
    } else if (held == moves) {
      add(PRUMO_SHAPE_SUPPORT, {at, ground(axis)});
    } else if (held != 0) {
      add(is_fixed ? PRUMO_SHAPE_SLIDER : PRUMO_SHAPE_ROLLER, {at, ground(axis)});
    }
    for (size_t i = 0; i < mesh_.dimension; ++i) {
      if ((joint.sprung >> i & 1) != 0) add(PRUMO_SHAPE_SPRING, {at, ground(i)});
    }
    if ((joint.sprung & turns) != 0) add(PRUMO_SHAPE_COIL, {at});
    // Where no symbol says it all, the held directions are named.
    const bool is_plain = (clamped == 0 || (is_fixed && held != 0)) &&
                          (mesh_.dimension == 2 || held == moves || held == 0);
    if (is_plain) return;
    std::string names;
    for (size_t i = 0; i < mesh_.freedoms(); ++i) {
      if ((joint.supported >> i & 1) != 0)
        names += (names.empty() ? "" : " ") + layout_.directions()[i];
    }
    add(PRUMO_SHAPE_VALUE, {at, at + Vector3{1, 0, 0}}, names);
  }

  void list_loads(const Loading& loading, std::vector<std::pair<size_t, MemberLoad>>& lines,
                  std::vector<std::array<Vector3, 3>>& points) const {
    const auto add_point = [&](const Vector3& at, const Vector3& force, const Vector3& couple) {
      if (norm(force) + norm(couple) > 0) points.push_back({at, force, couple});
    };
    for (size_t node = 0; node < layout_.joints.size(); ++node) {
      const double* given = &loading.nodal[node * mesh_.freedoms()];
      Vector3 force{}, couple{};
      std::copy_n(given, mesh_.dimension, force.begin());
      std::copy_backward(given + mesh_.dimension, given + mesh_.freedoms(), couple.end());
      add_point(layout_.position(node, 0), force, couple);
    }
    for (size_t m = 0; m < axes_.size(); ++m) {
      if (!loading.distributed.empty() && norm(loading.distributed[m]) > 0) {
        lines.emplace_back(
            m, MemberLoad{.to = 1, .line = {loading.distributed[m], loading.distributed[m]}});
      }
      if (loading.member_loads.empty()) continue;
      for (const MemberLoad& part : loads_on(mesh_.elements[m], loading.member_loads)) {
        add_point(on(m, part.from), part.force, part.couple);
        if (norm(part.line[0]) + norm(part.line[1]) > 0) lines.emplace_back(m, part);
      }
    }
  }

  void point_load(const Vector3& at, const Vector3& force, const Vector3& couple) const {
    for (size_t i = 0; i < 3; ++i) {
      Vector3 tail = at;
      tail[i] -= std::copysign(0.3 * usual_length_, force[i]);
      if (force[i] != 0)
        add(PRUMO_SHAPE_ARROW, {tail, at}, rounded(std::abs(force[i]) / units::kN) + " kN");
      if (couple[i] == 0) continue;
      const std::string size =
          rounded((mesh_.dimension == 2 ? std::abs(couple[i]) : couple[i]) / units::kN);
      add(PRUMO_SHAPE_COUPLE, {at},
          (mesh_.dimension == 2 ? "" : fmt::format("m{} ", "xyz"[i])) + size + " kN·m", couple[i]);
    }
  }

  void line_load(size_t member, const MemberLoad& load, double heaviest) const {
    // A light load is drawn larger than to scale, so that its direction can be seen.
    const double own = std::max(norm(load.line[0]), norm(load.line[1]));
    const double scale = -0.16 * usual_length_ * std::max(1 / heaviest, 0.5 / own);
    const std::string first = rounded(norm(load.line[0]) / units::kN);
    const std::string last = rounded(norm(load.line[1]) / units::kN);
    models::draw_line_load(canvas_, flat(on(member, load.from)), flat(on(member, load.to)),
                           flat(scale * load.line[0]), flat(scale * load.line[1]),
                           axes_.size() > most_labels / 2 ? 3 : 7,
                           (first == last ? first : first + " … " + last) + " kN/m");
  }

  const Canvas& canvas_;
  const Layout& layout_;
  const Mesh& mesh_;
  const std::vector<Axes>& axes_;
  Vector3 low_, high_;
  double usual_length_;
};

}  // namespace

void draw_structure(const Canvas& canvas, const Layout& layout, const Loads& loads,
                    const std::vector<Axes>& axes, const Envelopes& envelopes) {
  constexpr size_t most_cases = 12;  // more would swamp the report
  const Draughtsman draw(canvas, layout, axes);
  draw.structure();
  if (axes.size() > Envelopes::most_members) {
    canvas.add(PRUMO_SHAPE_CAPTION, {}, "Too many members to draw their loads and forces");
    return;
  }
  std::vector<Loading> cases(loads.actions.case_count());
  Loads::Sorting by_case;
  for (const Loads::Portion& portion : loads.portions()) by_case.emplace_back(portion.load_case);
  loads.fill(0, axes, by_case, cases, false);
  for (size_t c = 0; c < std::min(cases.size(), most_cases); ++c) {
    draw.load_case(loads.actions.name(c), cases[c],
                   loads.has_self_weight() && loads.actions.kind(c) == PRUMO_DEAD);
  }
  const char* stretched = "Ultimate envelope, on the stretched side";
  draw.envelope(envelopes, PRUMO_MOMENT, "Bending moment (kN·m)", stretched);
  draw.envelope(envelopes, PRUMO_LATERAL_MOMENT, "Lateral bending moment (kN·m)", stretched);
  draw.envelope(envelopes, PRUMO_SHEAR, "Shear force (kN)", "Ultimate envelope");
  draw.envelope(envelopes, PRUMO_AXIAL, "Axial force (kN)",
                "Ultimate envelope; tension is positive");
  draw.deflected(envelopes.deflected());
}

}  // namespace prumo::fe
