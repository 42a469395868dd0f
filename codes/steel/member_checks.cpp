#include "steel/member_checks.hpp"

#include <string>

namespace prumo::steel {
namespace {

/// A force below this share of its resistance is incidental: it does not make a beam a strut or a
/// tie, and its way to fail is not listed as unchecked.
constexpr double incidental = 0.05;
constexpr double strut_limit = 200, tie_limit = 300;

/// The torque over the greatest stress of uniform torsion.
double torsion_modulus(const Profile& p) {
  if (p.open()) return p.torsion_constant / std::max(p.web, p.flange);
  if (p.form == Form::round) return 2 * p.torsion_constant / p.depth;
  const double corners = (4 - std::numbers::pi) * square(1.5 * p.web);
  return 2 * p.web * ((p.depth - p.web) * (p.width - p.web) - corners);
}

std::string section_and_member(const MemberInfo& member) {
  const std::string name = "member '" + std::string(member.name()) + "'";
  return member.group().empty() ? name : "section '" + std::string(member.group()) + "'";
}

}  // namespace

MemberChecks::MemberChecks(const Node& options, std::unique_ptr<Resistance> resistance,
                           MemberReader reader, const MemberClauses& clauses, bool load_at_top)
    : host_(options.host()),
      resistance_(std::move(resistance)),
      reader_(reader),
      clauses_(clauses),
      weakened_by_joints_(options["net_area"].number() < 1),
      load_at_top_(load_at_top) {}

bool MemberChecks::takes(const MemberInfo& member) const {
  if (member.kind() != PRUMO_BAR) return member.kind() == PRUMO_BEAM_COLUMN;
  return reader_.form(member).value_or(Form::round) != Form::round;
}

Form MemberChecks::form_of(const MemberInfo& member) const {
  if (const std::optional<Form> form = reader_.form(member)) return *form;
  throw InputError(section_and_member(member) +
                   " bends, and the steel codes need its plates: give it a profile, or the shape "
                   "welded-i, box or tube; for any other section use allowable-stress");
}

std::vector<Check> MemberChecks::checks(const MemberInfo& member) const {
  form_of(member);
  std::vector<Check> all;
  const auto add = [&](Id id, const char* name, const char* clause, const char* unit) {
    if (clause != nullptr) all.push_back({id, name, clause, unit, PRUMO_ULTIMATE});
  };
  if (member.kind() != PRUMO_BAR) {
    add(bending, "bending", clauses_.bending, "kN*m");
    add(shear, "shear", clauses_.shear, "kN");
    if (!member.flagged(PRUMO_MEMBER_PLANE)) {
      add(lateral_bending, "lateral_bending", clauses_.lateral_bending, "kN*m");
      add(lateral_shear, "lateral_shear", clauses_.shear, "kN");
      add(torsion, "torsion", clauses_.torsion, "kN*m");
    }
    add(interaction, "interaction", clauses_.interaction, "");
  }
  add(yield, "yield", clauses_.yield, "kN");
  // Joints that weaken the member call for the check, which then asks for the missing strength.
  if (member.has(PRUMO_TENSILE_STRENGTH) || weakened_by_joints_)
    add(rupture, "rupture", clauses_.rupture, "kN");
  add(buckling, "buckling", clauses_.buckling, "kN");
  add(local_buckling, "local_buckling", clauses_.local_buckling, "");
  add(slenderness, "slenderness", clauses_.slenderness, "");
  return all;
}

/// Calls `visit()` with the diagram of each ultimate combination. False if one cannot be evaluated.
template <class Visit>
bool MemberChecks::each_diagram(const Member& member, Form form, size_t point, Visit visit) {
  if (!reader_.read(member, form, point, design_)) return false;
  // On top of a cantilever a load does far more harm than between forks.
  if (load_at_top_ && design_.bracing.moment_gradient == 0)
    design_.bracing.free_end = FreeEnd::none;
  strengths_ = resistance_->prepare(design_);
  diagram_.stations.clear();
  const auto combinations = member.combinations();
  for (size_t c = 0; c < combinations.size(); ++c) {
    if (combinations[c].kind != PRUMO_ULTIMATE) continue;
    if (!reader_.read(member, c, point, next_stations_)) return false;
    if (next_stations_ == diagram_.stations) continue;
    diagram_.stations.swap(next_stations_);
    diagram_.complete(design_.bracing);
    visit();
  }
  if (diagram_.stations.empty()) {
    diagram_.stations.emplace_back();
    diagram_.complete(design_.bracing);
    visit();
  }
  return true;
}

Verdict MemberChecks::slenderness_verdict() const {
  const Section& s = design_.section;
  const Lengths& lengths = design_.lengths;
  const bool strut = design_.bends ? diagram_.compression > incidental * strengths_.buckling
                                   : is_strut({.area = s.area, .yield_strength = s.yield_strength},
                                              {-diagram_.compression, diagram_.tension});
  if (strut) {
    return {std::max(lengths.buckling[strong] / s.gyration(strong),
                     lengths.buckling[weak] / s.gyration(weak)),
            strut_limit};
  }
  if (design_.bends && diagram_.tension <= incidental * strengths_.tension) return {0, strut_limit};
  return {std::max(lengths.member / s.gyration(strong),
                   std::min(lengths.member, lengths.buckling[weak]) / s.gyration(weak)),
          tie_limit};
}

double MemberChecks::bending_over_shear_rigidity() const {
  const Section& s = design_.section;
  return modulus_ratio * s.inertia[strong] / ((s.open() ? 1 : 2) * s.depth * s.web);
}

double MemberChecks::torsion_resistance() const {
  return strengths_.shear_stress * torsion_modulus(design_.section);
}

Verdict MemberChecks::verdict(uint32_t id, Terms* terms) const {
  // In a sample a force keeps its sign, so that a method can follow it to where the load reverses.
  const auto demand = [&](double force) { return design_.sampled || force > 0 ? force : 0; };
  switch (id) {
    case yield:
      return worse({diagram_.tension, strengths_.tension}, {diagram_.compression, strengths_.stub});
    case rupture:
      return {demand(diagram_.tension), strengths_.rupture};
    case buckling:
      if (terms != nullptr) *terms = resistance_->buckling_terms();
      return {demand(diagram_.compression), strengths_.buckling};
    case local_buckling: {
      const Verdict scope = resistance_->scope(diagram_, terms);
      const bool tie = !design_.bends && diagram_.compression <= 0;
      return {tie ? 0 : scope.demand, scope.capacity};
    }
    case slenderness:
      return slenderness_verdict();
    case bending:
    case lateral_bending:
      return resistance_->bending(diagram_, id == bending ? strong : weak, terms);
    case shear:
      return {diagram_.shear[strong], strengths_.shear[strong]};
    case lateral_shear:
      return {diagram_.shear[weak], strengths_.shear[weak]};
    case torsion:
      return {diagram_.torque, torsion_resistance()};
    default:
      return {resistance_->interaction(diagram_, terms), 1};
  }
}

void MemberChecks::check(const Member& member, const CheckResults& results) {
  require(member, results, rupture, {PRUMO_TENSILE_STRENGTH});
  std::array<const prumo_check_result*, id_count> wanted{};
  size_t count = 0;
  for (uint32_t id = 0; id < id_count; ++id) {
    if (const prumo_check_result* result = results.find(id)) wanted[count++] = result;
  }
  if (count == 0) return;
  const Form form = form_of(member.info());
  for (size_t point = 0; point < member.count(); ++point) {
    std::array<Verdict, id_count> worst;
    bool first = true;
    const bool known = each_diagram(member, form, point, [&] {
      for (size_t k = 0; k < count; ++k) {
        const Verdict found = verdict(wanted[k]->id, nullptr);
        worst[k] = first ? found : worse(worst[k], found);
      }
      first = false;
    });
    for (size_t k = 0; k < count; ++k) {
      wanted[k]->demand[point] = known ? worst[k].demand : not_a_number;
      wanted[k]->capacity[point] = known ? worst[k].capacity : not_a_number;
    }
  }
  if (!member.reporting()) return;
  warn_if_outside_scope(member);
  warn_if_ends_are_free(member);
}

/// A failure is hard to read where the unbraced length runs on past the member.
void MemberChecks::warn_if_ends_are_free(const Member& member) {
  if (member.info().kind() == PRUMO_BAR || member.info().flagged(PRUMO_MEMBER_CANTILEVER) ||
      reader_.states_bracing(member.info()))
    return;
  bool fails = false;
  each_diagram(member, form_of(member.info()), 0, [&] {
    if (design_.lengths.unbraced < 1.01 * design_.lengths.member) return;
    for (const Id id : {bending, interaction})
      fails = fails || exceeds(verdict(id, nullptr), {1, 1});
  });
  if (!fails) return;
  host_.warn(section_and_member(member.info()) +
             " is unbraced past its ends, since a ridge, a spring or a hanger does not hold it "
             "sideways; state any bracing by unbraced_length, or by braced_nodes under [model]");
}

void MemberChecks::warn_if_outside_scope(const Member& member) {
  bool outside = false;
  each_diagram(member, form_of(member.info()), 0, [&] {
    const Verdict scope = verdict(local_buckling, nullptr);
    outside = outside || scope.demand > scope.capacity * (1 + 1e-6);
  });
  if (!outside) return;
  host_.warn(section_and_member(member.info()) + " " + clauses_.outside_scope +
             ", which is not covered: it fails local_buckling, and its resistances do not hold; "
             "choose thicker plates");
}

void MemberChecks::calculate(const Member& member, uint32_t check, const Steps& steps) {
  bool written = check >= id_count;
  each_diagram(member, form_of(member.info()), 0, [&] {
    if (written) return;
    const Verdict found = verdict(check, nullptr);
    written = steps.governs(found.demand, found.capacity);
    if (written) write_steps(check, steps);
  });
}

void MemberChecks::explain(const Member& member, uint32_t check, Working& working) {
  if (check >= id_count) return;
  Terms governing;
  std::optional<Verdict> worst;
  each_diagram(member, form_of(member.info()), 0, [&] {
    Terms terms;
    const Verdict found = verdict(check, &terms);
    if (worst && !exceeds(found, *worst)) return;
    worst = found;
    governing = std::move(terms);
  });
  for (const Term& term : governing) {
    if (std::isfinite(term.value)) working.term(term.name, term.value, term.unit);
  }
  if (!worst || check != bending) return;
  // The host tries one station at a time, and so cannot see which segment governs.
  for (size_t s = 0; s < diagram_.stations.size(); ++s) {
    const double moment = std::abs(diagram_.stations[s].moment[strong]);
    if (moment > 0 && std::abs(moment - worst->demand) <= 1e-9 * moment) {
      working.station = s;
      return;
    }
  }
  working.station = Working::none;
}

void MemberChecks::unchecked(const Member& member, const Unchecked& list) {
  bool pulled = false, twisted = false, bears = false, loaded_above = false, stepped = false;
  each_diagram(member, form_of(member.info()), 0, [&] {
    pulled = pulled || diagram_.tension > incidental * strengths_.tension;
    if (!design_.bends) return;
    twisted = twisted || diagram_.torque > incidental * torsion_resistance();
    stepped = stepped || !diagram_.whole;
    const auto& at = diagram_.moments[strong].at;
    const double peak = diagram_.moments[strong].peak();
    if (!design_.section.open()) return;
    const Lengths& lengths = design_.lengths;
    // A load along the member bends its diagram away from the straight line. One at an end that
    // is not held shows as shear.
    const bool along = std::abs(at[2] - (at[0] + at[4]) / 2) > 0.1 * peak;
    const bool at_end = lengths.unbraced > 1.01 * lengths.member &&
                        diagram_.shear[strong] * lengths.member > 0.1 * peak;
    bears = bears || (along && diagram_.shear[strong] > incidental * strengths_.shear[strong]);
    const bool unbraced =
        lengths.unbraced > 0.99 * lengths.member || !design_.bracing.evenly_braced;
    loaded_above = loaded_above ||
                   ((along || at_end) && unbraced && !design_.bracing.top_flange && !load_at_top_);
  });
  const MemberInfo info = member.info();
  if (pulled && !info.has(PRUMO_TENSILE_STRENGTH))
    list.add("rupture", "the net section of a tie needs tensile_strength");
  if (reader_.states_bracing(info))
    list.add("lateral_bracing", "the braces that the study states are taken as stiff and strong");
  if (std::max(design_.section.flange, design_.section.web) >
      clauses_.thickest_plate * (1 + 1e-9)) {
    list.add("thick_plates",
             "yield_strength is taken as given, and a plate this thick has less than its grade's");
  }
  if (twisted) list.add("combined_torsion", "torsion is checked alone, and without warping");
  if (bears) list.add("web_bearing", "webs are not checked under supports and point loads");
  if (loaded_above) {
    list.add("load_height",
             "loads act at the shear centre; on top of an unbraced beam they buckle it sooner");
  }
  if (stepped) {
    list.add("stepped_member",
             "each part of a span is checked for buckling as if its section ran the whole span");
  }
}

}  // namespace prumo::steel
