#include "steel/member_reader.hpp"

namespace prumo::steel {
namespace {

double given_or(const Member& member, uint32_t property, size_t point, double otherwise) {
  const Column column = member.find(property);
  return column ? column[point] : otherwise;
}

/// Scales a box's properties, which may be a table's, as a thinner wall scales the computed ones.
void thin_box(Profile& box, double wall_share) {
  const Profile full = box_section(box.depth, box.width, box.web);
  const Profile thin = box_section(box.depth, box.width, wall_share * box.web);
  box.web = box.flange = thin.web;
  box.listed_gyration = {};
  box.area *= thin.area / full.area;
  box.torsion_constant *= thin.torsion_constant / full.torsion_constant;
  for (const Axis axis : {strong, weak}) {
    box.inertia[axis] *= thin.inertia[axis] / full.inertia[axis];
    box.elastic_modulus[axis] *= thin.elastic_modulus[axis] / full.elastic_modulus[axis];
    box.plastic_modulus[axis] *= thin.plastic_modulus[axis] / full.plastic_modulus[axis];
  }
}

}  // namespace

MemberReader::MemberReader(const Node& options, EffectiveLengths lengths, double wall_share)
    : names_(Names(options)),
      bracing_(Names(options)),
      position_(Names(options).effect("position", "m")),
      effective_lengths_(lengths),
      wall_share_(wall_share) {
  if (lengths == EffectiveLengths::model) return;
  const Names names(options);
  if (lengths == EffectiveLengths::sway) names.property(framing::sway_chart);
  stiffness_ratios_ = {
      {{names.property("stiffness_ratio_start"), names.property("stiffness_ratio_end")},
       {names.property("lateral_stiffness_ratio_start"),
        names.property("lateral_stiffness_ratio_end")}}};
}

std::optional<Form> MemberReader::form(const MemberInfo& member) const {
  if (member.has(names_.web)) return member.has(names_.fillet) ? Form::rolled_i : Form::welded_i;
  if (member.has(names_.depth)) return Form::box;
  if (member.has(PRUMO_DIAMETER) && member.has(PRUMO_WALL)) return Form::round;
  return std::nullopt;
}

Profile MemberReader::read_profile(const Member& member, Form form, size_t point) const {
  const auto size = [&](uint32_t property) { return positive(member[property][point]); };
  if (form == Form::round) {
    const double diameter = size(PRUMO_DIAMETER);
    return round_section(diameter, wall_share_ * std::min(size(PRUMO_WALL), diameter / 2));
  }
  Profile p{form, size(names_.depth), size(names_.width)};
  p.area = size(PRUMO_AREA);
  p.inertia = {size(PRUMO_INERTIA), size(PRUMO_LATERAL_INERTIA)};
  p.elastic_modulus = {size(PRUMO_SECTION_MODULUS), size(PRUMO_LATERAL_SECTION_MODULUS)};
  p.plastic_modulus = {size(names_.plastic_modulus[strong]), size(names_.plastic_modulus[weak])};
  for (const Axis axis : {strong, weak})
    p.listed_gyration[axis] = given_or(member, names_.gyration[axis], point, 0);
  p.torsion_constant = size(names_.torsion_constant);
  if (p.open()) {
    p.web = size(names_.web);
    p.flange = size(names_.flange);
    p.fillet = given_or(member, names_.fillet, point, 0);
    p.warping_constant = size(names_.warping_constant);
    return p;
  }
  const bool nominal = !member.find(names_.design_wall);
  p.web = p.flange = size(nominal ? uint32_t{PRUMO_WALL} : names_.design_wall);
  if (nominal && wall_share_ != 1) thin_box(p, wall_share_);
  return p;
}

void MemberReader::read_lengths(const Member& member, size_t point, Design& design) const {
  Lengths& lengths = design.lengths;
  const double length = lengths.member = member[PRUMO_LENGTH][point];
  const bool cantilever = member.info().flagged(PRUMO_MEMBER_CANTILEVER);
  lengths.buckling[strong] = given_or(member, PRUMO_BUCKLING_LENGTH, point, length);
  const Unbraced unbraced =
      bracing_.read(member, point, given_or(member, PRUMO_LATERAL_BUCKLING_LENGTH, point, length));
  lengths.buckling[weak] = unbraced.flexural;
  lengths.unbraced = unbraced.twisting;
  for (const Axis axis : {strong, weak}) {
    if (effective_lengths_ == EffectiveLengths::model) break;
    const Column a = member.find(stiffness_ratios_[axis][0]);
    const Column b = member.find(stiffness_ratios_[axis][1]);
    if (!a || !b || std::abs(lengths.buckling[axis] - length) > 1e-9 * length) continue;
    lengths.buckling[axis] *= effective_lengths_ == EffectiveLengths::sway
                                  ? sway_length_factor(a[point], b[point])
                                  : braced_length_factor(a[point], b[point]);
  }
  const Section& s = design.section;
  const bool top_flange = given_or(member, names_.top_flange_braced, point, 0) != 0;
  const LateralRigidity rigidity{s.modulus * s.inertia[weak],
                                 s.modulus / modulus_ratio * s.torsion_constant,
                                 s.modulus * s.warping_constant};
  design.bracing = {.member_length = length,
                    .unbraced_length = straightened_length(
                        unbraced.twisting, top_flange ? 0 : unbraced.kink, rigidity),
                    .top_flange = top_flange,
                    .cantilever = cantilever,
                    .moment_gradient = given_or(member, names_.moment_gradient, point, 0),
                    .free_end = unbraced.free_end,
                    .shortest = unbraced.shortest,
                    .evenly_braced = unbraced.evenly_braced};
}

bool MemberReader::read(const Member& member, Form form, size_t point, Design& design) const {
  Section& s = design.section;
  static_cast<Profile&>(s) = read_profile(member, form, point);
  s.modulus = positive(member[PRUMO_ELASTIC_MODULUS][point]);
  s.yield_strength = positive(member[PRUMO_YIELD_STRENGTH][point]);
  s.grade = positive(given_or(member, names_.grade, point, s.yield_strength));
  s.tensile_strength = positive(given_or(member, PRUMO_TENSILE_STRENGTH, point, infinity));
  read_lengths(member, point, design);
  design.bends = member.info().kind() != PRUMO_BAR;
  design.sampled = member.sampled();
  const Lengths& lengths = design.lengths;
  if (member.reporting() &&
      (lengths.unbraced < 0 || given_or(member, names_.moment_gradient, point, 1) <= 0)) {
    throw InputError("member '" + std::string(member.info().name()) +
                     "' needs an unbraced_length of 0 or more, and a moment_gradient above 0");
  }
  return lengths.unbraced >= 0 && lengths.buckling[strong] >= 0 && lengths.buckling[weak] >= 0 &&
         !std::isnan(s.area + s.web + s.flange + s.fillet + s.modulus + s.yield_strength +
                     s.tensile_strength + design.bracing.moment_gradient);
}

bool MemberReader::read(const Member& member, size_t combination, size_t point,
                        std::vector<Station>& stations) const {
  stations.resize(member.station_count());
  double sum = 0;
  for (size_t s = 0; s < stations.size(); ++s) {
    const auto at = [&](uint32_t effect) {
      const double value = member.effect(effect, combination, s)[point];
      sum += value;
      return value;
    };
    stations[s] = {at(position_),
                   at(PRUMO_AXIAL),
                   at(PRUMO_TORSION),
                   {at(PRUMO_SHEAR), at(PRUMO_LATERAL_SHEAR)},
                   {at(PRUMO_MOMENT), at(PRUMO_LATERAL_MOMENT)}};
  }
  return std::isfinite(sum) && !stations.empty();
}

}  // namespace prumo::steel
