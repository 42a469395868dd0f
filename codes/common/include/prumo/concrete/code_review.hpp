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

inline void Code::unchecked(const Member& member, const Unchecked& list) {
  View view(member, *this, work_);
  list_missing_checks(view, list);
  if (view.kind == node) return;
  list_ignored_forces(view, list);
  list_detailing(view, list);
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
  if (view.kind != beam || info.flagged(over_support)) return;
  if (s.flange > 0) list.add("flange_shear", "the bars across the flange, which tie it to the web");
  bool lacks_clause = false;
  if (!view.member.find(PRUMO_SKIN_STEEL) &&
      if_given(lacks_clause, 0, [&] { return skin_steel(s); }) > 0)
    list.add("skin_steel", "a beam this deep needs bars on its side faces, and the model has none");
}

}  // namespace prumo::concrete
