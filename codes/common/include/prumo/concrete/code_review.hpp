#pragma once

#include <prumo/concrete/code.hpp>

// What a Code tells the user of a reported design: warnings, and what it has not checked.
namespace prumo::concrete {

inline void Code::warn(View& view) const {
  using units::mm;
  const std::string members = view.kind == beam ? "beams" : view.kind == slab ? "slabs" : "columns";
  std::vector<std::string> warnings;
  for (size_t i = 0; i < view.count(); ++i) {
    const Section& s = view.section(view.first_side(), i);
    review(s, warnings);
    const Column cover = view.member.find(PRUMO_COVER);
    if (cover && cover[i] < minimum_cover(s) - 1e-9) {
      warnings.push_back("a cover of " + figure(cover[i] / mm) + " mm is less than the " +
                         figure(minimum_cover(s) / mm) + " mm that the code asks of " + members +
                         " in this exposure");
    }
  }
  for (const std::string& warning : warnings) host_.warn(warning);
}

inline bool Code::has_check(const MemberInfo& info,
                            std::initializer_list<std::string_view> names) const {
  return std::ranges::any_of(entries_, [&](const Entry& entry) {
    return std::ranges::count(names, entry.check.name) > 0 && entry.scope.holds(info);
  });
}

inline std::optional<Verdict> Code::verdict_of(View& view, std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.check.name != name || !entry.scope.holds(view.member.info())) continue;
    Verdict found;
    entry.rule.apply(view, {0, &found.demand, &found.capacity});
    return found;
  }
  return std::nullopt;
}

inline void Code::unchecked(const Member& member, const Unchecked& list) {
  View view(member, *this, work_);
  list_missing_checks(view, list);
  if (view.kind == node) return;
  list_ignored_forces(view, list);
  list_detailing(view, list);
  list_outside_range(view, list);
  view.kind == column ? list_of_column(view, list) : list_of_deflection(view, list);
  add_own_unchecked(view, list);
}

/// The checks that every concrete code is expected to have, by their usual names.
inline void Code::list_missing_checks(View& view, const Unchecked& list) const {
  const MemberInfo info = view.member.info();
  const auto expect = [&](std::initializer_list<std::string_view> names) {
    if (!has_check(info, names))
      list.add(std::string(*names.begin()), "the code has no such check of these members");
  };
  if (view.kind == node)
    return expect({info.flagged(PRUMO_MEMBER_SWAY) ? "drift" : "displacement"});
  const bool stirrups = info.has(PRUMO_STIRRUP_AREA);
  if (view.kind == slab || stirrups) {
    expect({"shear"});
  } else {
    list.add("shear", "the model gives no stirrups, so only the struts can be checked");
  }
  if (view.kind != slab) expect({"strut"});
  if (view.kind != slab && stirrups) expect({"minimum_stirrups"});
  if (info.has(PRUMO_STIRRUP_SPACING)) expect({"stirrup_spacing"});
  expect({"minimum_steel", "minimum_top_steel"});
  expect({"maximum_steel", "ductility"});
  if (view.kind == column) return expect({"axial_bending"});
  expect({"bending", "sagging", "hogging"});
  expect({"ductility"});
  expect({"crack_width", "bar_spacing", "steel_stress"});
  if (!info.flagged(over_support)) expect({"deflection"});
}

/// Forces and kinds of buckling that no check reads, where they are large enough to matter.
inline void Code::list_ignored_forces(View& view, const Unchecked& list) const {
  const MemberInfo info = view.member.info();
  const Section& s = view.section(0, 0);
  const auto greatest = [&](uint32_t effect) { return view.extremes(effect, PRUMO_ULTIMATE); };
  // The usual threshold: a quarter of the cracking torque, about 2/3 fctm A^2 / u.
  if (greatest(PRUMO_TORSION).magnitude(0) > s.m.fctm * s.area() * area_over_perimeter(s) / 6) {
    if (!has_check(info, {"torsion"})) {
      list.add("torsion", "the torque is above a quarter of the cracking torque");
    } else {
      list.add("torsion_detailing",
               view.kind == column
                   ? "closed ties, and the longitudinal steel that torsion needs in a column"
                   : "closed stirrups, and the least bars that torsion needs on the side faces");
    }
  }
  if (view.kind == column) {
    constexpr double short_column = 22;  // no code asks for second order below this slenderness
    if (view.sides() == 1 && info.flagged(PRUMO_MEMBER_PLANE))
      list.add("weak_axis", "weak_axis = false takes the columns as held out of their plane");
    const bool slender =
        std::max(s.slenderness(), view.section(view.sides() - 1, 0).slenderness()) > short_column;
    if (slender && !local_second_order && !info.flagged(PRUMO_MEMBER_SECOND_ORDER))
      list.add("slenderness", "local_second_order = false, and the analysis is of first order");
    return;
  }
  if (greatest(PRUMO_AXIAL)[1][0] > 0.1 * s.m.grade * s.area()) {
    list.add("axial_force",
             "a compression above 0.1 fck A, which a beam's checks ignore; model it as a column");
  }
  if (greatest(PRUMO_LATERAL_MOMENT).magnitude(0) > s.m.fctm * s.area() * s.b / 6)
    list.add("lateral_bending", "the lateral moment cracks the section");
  const Column unbraced = view.member.find(PRUMO_LATERAL_BUCKLING_LENGTH);
  if (view.kind == beam && s.flange == 0 && !info.flagged(over_support) &&
      (unbraced ? unbraced[0] : s.span()) > stable_unbraced_length(s)) {
    list.add("lateral_buckling",
             "the beam is narrow for its span: a slab or cross beams must hold it sideways");
  }
}

inline void Code::list_detailing(View& view, const Unchecked& list) {
  const MemberInfo info = view.member.info();
  const Section& s = view.section(0, 0);
  if (!info.flagged(curtailed))
    list.add("anchorage", "the anchorage and the laps of the bars are left to the detailing");
  if (info.has(PRUMO_STIRRUP_AREA) && !info.has(PRUMO_STIRRUP_SPACING))
    list.add("stirrup_spacing", "the model gives the stirrups as an area, with no spacing");
  if (view.kind != beam) return;
  if (!has_check(info, {"leg_spacing"})) {
    constexpr double narrow = 0.5;  // of d: no code asks for legs closer than this
    Verdict legs{s.b, narrow * s.h};
    if (knows_leg_spacing_) leg_spacing().apply(view, {0, &legs.demand, &legs.capacity});
    if (legs.demand > legs.capacity) {
      list.add("leg_spacing", knows_leg_spacing_
                                  ? "the beam is too wide for two legs; give its stirrup_legs"
                                  : "the code has no such check of these members");
    }
  }
  if (info.flagged(over_support)) return;
  if (s.flange > 0) list.add("flange_shear", "the bars across the flange, which tie it to the web");
  bool lacks_clause = false;
  if (!(if_given(lacks_clause, 0, [&] { return skin_steel(s); }) > 0)) return;
  if (view.member.find(PRUMO_SKIN_STEEL)) {
    list.add("skin_spacing", "the bars on the side faces are sized by their area alone");
  } else {
    list.add("skin_steel", "a beam this deep needs bars on its side faces, and the model has none");
  }
}

/// What the warnings say, so that a reader of the list misses none of it.
inline void Code::list_outside_range(View& view, const Unchecked& list) const {
  const Section& s = view.section(view.first_side(), 0);
  std::vector<std::string> warnings;
  review(s, warnings);
  for (const std::string& warning : warnings) list.add("scope", warning);
  const Column cover = view.member.find(PRUMO_COVER);
  if (cover && cover[0] < minimum_cover(s) - 1e-9 && !has_check(view.member.info(), {"cover"}))
    list.add("cover", "it is too thin for the code's default exposure; state the exposure");
}

inline void Code::list_of_column(View& view, const Unchecked& list) const {
  const Tie tie(view, 0);
  const Section& s = tie.s;
  // No code lets corner bars stand farther apart than this with nothing between them.
  constexpr double widest_side = 400 * units::mm;
  const auto is_there = [](const prumo_bars& bars) { return Column(bars.area)[0] > 0; };
  if (!s.round && (std::ranges::count_if(view.member.bars(), is_there) > 4 ||
                   std::max(s.b, s.h) - 2 * tie.inset > widest_side))
    list.add("cross_ties", "the bars between the corners, and the ties that hold them");

  const Webs webs(view, true);
  const auto is_high = [&](size_t side) {
    const Web web = webs.at(view.section(side, 0), side, 0);
    return web.shear > shear_resistance(web) / 2;
  };
  if (webs.count() == 2 && is_high(0) && is_high(1))
    list.add("biaxial_shear",
             "each axis is checked alone, and both use over half of their resistance");

  // A tension counts from a tenth of what cracks the section.
  const double cracking = s.m.fctm * s.area();
  const bool stretched = view.extremes(PRUMO_AXIAL, PRUMO_CHARACTERISTIC)[0][0] > 0.1 * cracking;
  if (stretched && s.steel() * s.m.fy < cracking)
    list.add("minimum_tie_steel", "the bars would yield under the tension that cracks the section");
  if (!tie_cracks_.width) {
    if (stretched && !has_check(view.member.info(), {"crack_width"}))
      list.add("crack_width", "the code has no such check of a column in tension");
    return;
  }
  constexpr double near_limit = 0.8;  // the stress of the bars alone is rough under compression
  const double stress = bar_stress(view, tie, tie_cracks_.kind, 0, false);
  const Verdict cracks = tie_cracks_.width(tie, stress);
  if (cracks.demand > near_limit * cracks.capacity &&
      stress > (1 + 1e-9) * bar_stress(view, tie, tie_cracks_.kind, 0, true))
    list.add("column_cracks", "bending cracks this compressed column about as wide as the limit");
}

inline void Code::list_of_deflection(View& view, const Unchecked& list) const {
  const std::optional<Verdict> sag = verdict_of(view, "deflection");
  if (!sag) return;
  const Section& s = view.section(0, 0);
  const Column ends = view.member.find(named.continuous_ends);
  // The codes limit what comes after brittle finishes to the span over 480 or 500. A slab that is
  // no span of a floor, such as a flight of stairs, carries none.
  if ((view.kind == beam || ends) && sag->demand > s.span() / 500 &&
      sag->capacity > (1 + 1e-9) * s.span() / 480) {
    list.add("finishes_deflection",
             "it passes span / 500, which matters under partitions and brittle finishes");
  }
  // Cracks over the supports add up to about half to the deflection of a span.
  const double hogging = view.extremes(PRUMO_MOMENT, PRUMO_CHARACTERISTIC)[1][0];
  const bool continuous = ends && ends[0] > 0;
  const bool cracks = view.sides() == 1 || hogging > s.m.fctm * s.b * s.h * s.h / 6;
  if (!s.cantilever && continuous && cracks && 1.5 * sag->demand > sag->capacity)
    list.add("support_cracking", "the deflection leaves out any cracking over inner supports");
}

}  // namespace prumo::concrete
