#include "stability.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/framing.hpp>
#include <set>

#include "mechanics/diagram.hpp"

namespace prumo::fe {
namespace {

/// A rule that starts at a limit comes in from this share of it, so that no effect has a step.
constexpr double onset = 0.8;
/// Past this index the amplification goes on along its tangent: finite, and pointing the way back.
constexpr double greatest_index = 0.9;
/// A member at its squash load keeps this share of its EI, so that a trial design can be analysed.
constexpr double least_tangent_modulus = 0.05;
/// A level member's compression counts this much in choosing the heaviest situation.
constexpr double weight_of_level_members = 0.01;

double passed(double value, double limit) {
  return limit > 0 ? std::clamp((value / limit - onset) / (1 - onset), 0.0, 1.0) : 1;
}

double amplified(double index) {
  const double rest = 1 - std::min(index, greatest_index);
  return 1 / rest + std::max(index - greatest_index, 0.0) / (rest * rest);
}

}  // namespace

Stability::Stability(const Node& options, const Layout& layout, const Lines& lines,
                     const Storeys& storeys, const Loads& loads, const Situations& situations,
                     Structure& structure)
    : layout_(layout),
      storeys_(storeys),
      situations_(situations),
      by_section_(layout.sections.size()) {
  if (!layout.mesh.bending) return;
  find_struts(lines);
  const auto asked = [&](const char* name) {
    return framing::declared_by_code(options, PRUMO_NAME_PROPERTY, name);
  };
  const auto bends = [](const Line& line) { return !line.bar; };
  const auto is_flat = [](const Line& line) { return line.level; };
  const bool compressed = !std::ranges::all_of(lines.all(), is_flat) || loads.strains() ||
                          loads.pushes_along(0) || loads.pushes_along(layout.mesh.vertical() - 1);
  const bool ruled =
      compressed && std::ranges::any_of(lines.all(), bends) && asked(framing::first_order_limit);
  applies_ = ruled && options["stability"].flag();
  waived_ = ruled && !applies_;
  if (!applies_) return;

  names_ = {asked(framing::out_of_plumb),         asked(framing::sway_by_storey),
            asked(framing::first_order_limit),    asked(framing::lean_with_wind_from),
            asked(framing::negligible_lean),      asked(framing::greatest_amplification),
            asked(framing::least_buckling_factor)};
  bending_ = asked(framing::bending_factor);
  axial_ = asked(framing::axial_factor);
  squash_load_ = asked(framing::squash_load);
  height_ = asked(framing::frame_height);
  column_lines_ = asked(framing::column_lines);
  if (sway_axes_.empty()) return;
  if (names_[out_of_plumb] && options["imperfections"].flag()) lean_axes_ = sway_axes_;
  const bool concrete = std::ranges::any_of(layout.sections, &Section::concrete);
  const auto add = [&](const char* name, bool shown) {
    return structure.add_output(name, "", shown ? PRUMO_OUTPUT_SUMMARY : PRUMO_OUTPUT_DETAIL,
                                PRUMO_ULTIMATE);
  };
  outputs_ = {add("gamma_z", concrete), add("sway_ratio", !concrete), add("alpha_cr", false)};
  if (names_[greatest]) limit_ = structure.add_check("sway", "structure", "", PRUMO_ULTIMATE);
}

void Stability::find_struts(const Lines& lines) {
  const Mesh& mesh = layout_.mesh;
  const size_t up = mesh.vertical();
  std::array<bool, 2> sways{};
  std::set<const Line*> columns;
  for (size_t s = 0; s < storeys_.all.size(); ++s) {
    for (const Storeys::Post& post : storeys_.all[s]) {
      columns.insert(post.line);
      // A concrete code treats a post on a fixed base as a column by itself, of twice its length.
      const auto pieces = post.line->of(post.span);
      const bool fixed = layout_.joints[post.foot].supported + 1U == 1U << mesh.freedoms();
      const Section& section = layout_.sections[layout_.members[pieces[0].element].section];
      if (post.span.root && fixed && section.shape() == Shape::concrete_column) continue;
      struts_.push_back({pieces, post.foot, post.head, s});
      for (size_t axis = 0; axis < up; ++axis)
        sways[axis] = sways[axis] || Storeys::can_sway(layout_, post, axis);
    }
  }
  for (size_t axis = 0; axis < up; ++axis) {
    if (sways[axis]) sway_axes_.push_back(axis);
  }
  for (const Line& line : lines.all()) {
    if (line.level || columns.contains(&line)) continue;
    slopes_ = slopes_ || !line.bar;
    for (const Span& span : line.unbraced[0]) {
      Strut strut{line.of(span), line.nodes[span.first], line.nodes[span.end], std::nullopt};
      if (layout_.typical_position(strut.head)[up] < layout_.typical_position(strut.foot)[up])
        std::swap(strut.foot, strut.head);
      struts_.push_back(strut);
    }
  }
}

void Stability::plan(const ModelCall& call, Demand& demand) {
  results_ = {};
  const auto open = [&](size_t result, uint32_t output) {
    results_[result] = demand.take(call, 1);
    std::fill_n(results_[result], call.count(), not_a_number);
    call.set(output, results_[result]);
    demand.kinds |= PRUMO_ULTIMATE;
  };
  for (size_t i = 0; i < outputs_.size(); ++i) {
    if (call.wants(outputs_[i])) open(i, outputs_[i]);
  }
  if (limit_ && (call.wants(limit_->demand) || call.wants(limit_->capacity)))
    open(3, limit_->demand);
}

void Stability::ask_the_code(const ModelCall& call, std::span<MemberData* const> members) {
  if (!applies_) return;
  const auto ask = [&](MemberData& member, const std::optional<uint32_t>& name) {
    const Column answer = name ? call.derive(member, *name) : Column();
    if (!answer || !std::all_of(answer.values, answer.values + call.count(),
                                [&](double value) { return value == answer[0]; }))
      return answer;
    return Column::shared(answer.values);
  };
  for (size_t s = 0; s < members.size(); ++s) {
    if (members[s] == nullptr) continue;
    const Section& section = layout_.sections[s];
    section.fill(*members[s]);
    // A concrete section's own factor stands for cracking, as the code's does.
    const bool cracked = section.concrete() && layout_.states_stiffness[s];
    by_section_[s] = {cracked ? Column() : ask(*members[s], bending_), ask(*members[s], axial_),
                      section.axial_only() ? Column() : ask(*members[s], squash_load_)};
  }
  // The frame's rules are those of the code that checks its lowest columns.
  size_t first = 0;
  while (layout_.mesh.elements[first].bar) ++first;
  if (!storeys_.all.empty())
    first = storeys_.all[0][0].line->of(storeys_.all[0][0].span)[0].element;
  MemberData& column = *members[layout_.members[first].section];
  const auto level = [&](uint32_t node) {
    return layout_.joints[node].position[layout_.mesh.vertical()].column();
  };
  if (height_)
    column.set(*height_, call.arena().map(call.count(), std::minus(), level(storeys_.highest),
                                          level(storeys_.lowest)));
  if (column_lines_)
    column.set(*column_lines_,
               call.arena().constant(static_cast<double>(storeys_.columns_in_a_row)));
  for (size_t r = 0; r < rules; ++r) rules_[r] = ask(column, names_[r]);
  if (limit_)
    call.set(limit_->capacity,
             rules_[greatest] ? rules_[greatest] : call.arena().constant(usual[greatest]));
}

void Stability::identify(size_t point, std::vector<double>& key) const {
  if (!applies_) return;
  for (const Column& column : rules_) key.push_back(column ? column[point] : 0);
  for (const auto& [bending, axial, squash_load] : by_section_) {
    for (const Column& column : {bending, axial, squash_load})
      key.push_back(column ? column[point] : 0);
  }
}

void Stability::axial_forces(Analysis& analysis, const double* factors,
                             std::vector<double>& axial) const {
  axial.assign(layout_.members.size(), 0);
  for (size_t c = 0; c < situations_.lean_loading(); ++c) {
    if (factors[c] == 0) continue;
    const std::vector<double>& part = analysis.case_state(c).axial;
    for (size_t m = 0; m < axial.size(); ++m) axial[m] += factors[c] * part[m];
  }
}

void Stability::weigh(Analysis& analysis, std::span<const Combination> rows) {
  weigh(analysis.axes(), rows, [&](const Combination& row, std::vector<double>& axial) {
    axial_forces(analysis, row.factors, axial);
  });
}

const Combination* Stability::weigh(const std::vector<Axes>& axes,
                                    std::span<const Combination> rows,
                                    const AxialForces& axial_forces_of) {
  heaviest_.assign(layout_.members.size(), 0);
  compressions_ = heaviest_;
  const Combination* found = nullptr;
  double most = -infinity;
  for (const Combination& row : rows) {
    if (row.kind != PRUMO_ULTIMATE || situations_(row)[Situation::row] > 1) continue;
    axial_forces_of(row, work_);
    double weight = 0;
    for (size_t m = 0; m < work_.size(); ++m) {
      weight -= work_[m] * axes[m].length *
                (weight_of_level_members + std::abs(axes[m].along[layout_.mesh.vertical()]));
      compressions_[m] = std::max(compressions_[m], -work_[m]);
    }
    // Of situations that weigh the same, as with the wind from either side, the first is kept.
    if (!(weight > most + 1e-9 * std::abs(weight))) continue;
    most = weight;
    heaviest_ = work_;
    found = &row;
  }
  return found;
}

double Stability::tangent_modulus(size_t member, size_t point) const {
  const Column squash_load = by_section_[layout_.members[member].section].squash_load;
  const double p = squash_load ? compressions_[member] / squash_load[point] : 0;
  return p > 0.5 ? std::max(4 * p * (1 - p), least_tangent_modulus) : 1;
}

bool Stability::yields(size_t point) const {
  for (size_t m = 0; squash_load_ && m < compressions_.size(); ++m) {
    if (tangent_modulus(m, point) < 1) return true;
  }
  return false;
}

void Stability::soften(size_t point, double share, bool with_tangent_modulus,
                       Stiffness& stiffness) const {
  for (size_t m = 0; m < stiffness.members.size(); ++m) {
    const SectionRules& section = by_section_[layout_.members[m].section];
    const double axial = 1 + share * ((section.axial ? section.axial[point] : 1) - 1);
    const double bending = (section.bending ? section.bending[point] : 1) *
                           (with_tangent_modulus ? tangent_modulus(m, point) : 1);
    Rigidity& rigidity = stiffness.members[m];
    rigidity.axial *= axial;
    rigidity.torsion *= axial;
    // A bar's inertia serves only its own buckling, which its code checks with the full stiffness.
    if (layout_.mesh.elements[m].bar) continue;
    for (double& plane : rigidity.bending) plane *= 1 + share * (bending - 1);
  }
}

double Stability::overturning(const Strut& strut, const Analysis& analysis,
                              const std::vector<double>& axial) const {
  double sum = 0;
  for (const Piece& piece : strut.pieces) {
    const Axes& axes = analysis.axes()[piece.element];
    const double rise = axes.along[layout_.mesh.vertical()];
    sum -= axial[piece.element] * axes.length * rise * rise;
  }
  return sum;
}

void Stability::push(Analysis& analysis, const std::vector<double>& axial, const Vector3& lean,
                     size_t point) const {
  const size_t up = layout_.mesh.vertical(), freedoms = layout_.mesh.freedoms();
  std::vector<double>& nodal = analysis.change_case(situations_.lean_loading()).nodal;
  std::ranges::fill(nodal, 0);
  for (const Strut& strut : struts_) {
    const double height =
        layout_.position(strut.head, point)[up] - layout_.position(strut.foot, point)[up];
    const double weight = height != 0 ? overturning(strut, analysis, axial) / height : 0;
    for (size_t axis = 0; axis < up; ++axis) {
      nodal[strut.head * freedoms + axis] += weight * lean[axis];
      nodal[strut.foot * freedoms + axis] -= weight * lean[axis];
    }
  }
}

void Stability::measure_sway(Analysis& analysis, const std::vector<double>& axial, size_t point,
                             Sway& sway) const {
  const size_t freedoms = layout_.mesh.freedoms();
  sway.clear();
  for (const Strut& strut : struts_) sway.push_back(overturning(strut, analysis, axial));
  for (const size_t axis : sway_axes_) {
    Vector3 unit{};
    unit[axis] = 1;
    push(analysis, axial, unit, point);
    const std::vector<double>& moved =
        analysis.case_state(situations_.lean_loading()).displacements;
    for (const Strut& strut : struts_) {
      const double height =
          norm(layout_.position(strut.head, point) - layout_.position(strut.foot, point));
      const double drift =
          moved[strut.head * freedoms + axis] - moved[strut.foot * freedoms + axis];
      sway.push_back(drift / height);
    }
  }
}

double Stability::classify(Analysis& analysis, size_t point) {
  measure_sway(analysis, heaviest_, point, sway_);
  return classify(sway_, point);
}

double Stability::classify(const Sway& sway, size_t point) {
  double whole = 0;
  worst_index_ = 0;
  for (size_t way = 1; way <= sway_axes_.size(); ++way) {
    sums_.assign(storeys_.all.size(), {});
    for (size_t s = 0; s < struts_.size(); ++s) {
      const std::optional<size_t>& storey = struts_[s].storey;
      if (!storey) continue;
      const double couple = std::max(sway[s], 0.0);
      sums_[*storey][0] += couple * sway[way * struts_.size() + s];
      sums_[*storey][1] += couple;
    }
    double added = 0, first = 0;
    for (const auto [more, couple] : sums_) {
      if (couple > 0) worst_index_ = std::max(worst_index_, more / couple);
      added += more;
      first += couple;
    }
    if (first > 0) whole = std::max(whole, added / first);
  }
  index_ = rule(by_storey, point) != 0 ? worst_index_ : whole;
  const std::array found{amplified(whole), amplified(worst_index_), 1 / worst_index_,
                         amplified(index_)};
  for (size_t i = 0; i < found.size(); ++i) {
    if (results_[i] != nullptr) results_[i][point] = found[i];
  }
  // The index is blind to the buckling of arches, rafters, and posts that belong to no storey.
  return slopes_ ? 1 : passed(index_, 1 - 1 / rule(first_order, point));
}

double Stability::amplification() const { return amplified(worst_index_); }

bool Stability::may_stay_linear() const {
  const auto is_shared = [](const SectionRules& section) {
    return section.bending.uniform() && section.axial.uniform();
  };
  return !applies_ || (!slopes_ && rules_[first_order].uniform() && rule(first_order, 0) > 1 &&
                       std::ranges::all_of(by_section_, is_shared));
}

Stability::Gauges Stability::gauge(Analysis& nominal, Analysis& softened, size_t loading) const {
  Gauges gauges{softened.case_state(loading).axial};
  measure_sway(softened, gauges.axial, 0, gauges.sway);
  for (const Strut& strut : struts_)
    gauges.overturning += overturning(strut, nominal, nominal.case_state(loading).axial);
  if (!lean_axes_.empty() && std::ranges::count(situations_.wind_loadings(), loading) > 0)
    gauges.wind = wind_overturning(nominal, loading, 0);
  return gauges;
}

/// A loading's horizontal forces times their heights above the base.
Vector3 Stability::wind_overturning(const Analysis& analysis, size_t loading, size_t point) const {
  const Mesh& mesh = layout_.mesh;
  const size_t up = mesh.vertical();
  const double base = layout_.position(storeys_.lowest, point)[up];
  Vector3 sum{};
  const auto add = [&](size_t node, const Vector3& force) {
    sum = sum + (layout_.position(node, point)[up] - base) * force;
  };
  const Loading& wind = analysis.load_case(loading);
  for (size_t node = 0, i = 0; node < layout_.joints.size(); ++node, i += mesh.freedoms())
    add(node, {wind.nodal[i], wind.nodal[i + 1], 0});
  for (size_t m = 0; m < mesh.elements.size() && wind.on_members(); ++m) {
    const double length = analysis.axes()[m].length;
    for (size_t end = 0; end < 2; ++end) {
      const uint32_t node = mesh.elements[m].nodes[end];
      if (!wind.distributed.empty()) add(node, (length / 2) * wind.distributed[m]);
      for (const MemberLoad& load : loads_on(mesh.elements[m], wind.member_loads))
        add(node, lever_shares(load, length)[end]);
    }
  }
  sum[up] = 0;
  return sum;
}

Vector3 Stability::lean_of(const Situation& situation, double overturning, const Vector3& wind,
                           size_t point) const {
  const double angle = rule(out_of_plumb, point), own = angle * overturning;
  if (situation[Situation::leans_with_wind] == 0)
    return angle * Vector3{situation[Situation::lean_x], situation[Situation::lean_y], 0};
  const double share = passed(index_, 1 - 1 / rule(with_wind, point)) *
                       passed(own, rule(negligible, point) * norm(wind));
  // Winds that cancel leave rounding alone, which has no direction.
  const bool blows = norm(wind) > 1e-9 * std::abs(own);
  return angle * share * (blows ? (1 / norm(wind)) * wind : Vector3{1, 0, 0});
}

void Stability::lean(Analysis& analysis, const Situation& situation, size_t point) const {
  if (situation.factors()[situations_.lean_loading()] == 0) return;
  axial_forces(analysis, situation.factors(), work_);
  double weight = 0;
  Vector3 wind{};
  if (situation[Situation::leans_with_wind] != 0) {
    for (const Strut& strut : struts_) weight += overturning(strut, analysis, work_);
    for (const size_t c : situations_.wind_loadings())
      wind = wind + situation.factors()[c] * wind_overturning(analysis, c, point);
  }
  push(analysis, work_, lean_of(situation, weight, wind, point), point);
}

}  // namespace prumo::fe
