#include "beam_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::concrete {
namespace {

using Interval = prumo_interval;

/// The upper bound theorem of plasticity. Take moments about any level y. No bar pulls or pushes
/// with more than fyd, and the block adds at most its stress times b y^2 / 2, which it does when it
/// reaches down to y. The plastic neutral axis gives the least such bound.
double greatest_moment(const Beams& all) {
  const prumo_face_box &bottom = all.box->bottom, &top = all.box->top;
  const Materials& m = all.largest.m;
  const double concrete = all.block.stress * m.fcd() * all.b.upper;
  const double pull = bottom.area.upper * m.fyd(), push = top.area.upper * m.fyd();
  const double axis =
      std::clamp(top.centroid.lower, (pull - push) / concrete, (pull + push) / concrete);
  const double y = std::clamp(axis, 0.0, all.h.lower);
  // A distance is its signed value, plus twice what lies on the other side.
  const double highest = all.h.lower - bottom.innermost.upper;
  const double bottom_arm =
      std::min(all.d.upper - y + 2 * std::max(y - highest, 0.0),
               std::max(all.h.upper - bottom.outermost.lower - y, y - highest));
  const double top_arm =
      std::min(y - top.centroid.lower + 2 * std::max(top.innermost.upper - y, 0.0),
               std::max(y - top.outermost.lower, top.innermost.upper - y));
  // solve_bending never gives less than a trace.
  const double trace = 1e-9 * concrete * all.h.upper * all.h.upper;
  return pull * bottom_arm + push * top_arm + concrete * y * y / 2 + trace;
}

bool is_point(const Interval& range) { return range.lower == range.upper; }

}  // namespace

/// The cracked inertia is the least over x of b x^3 / 3 + n As (d - x)^2 + n As' (x - d')^2. So it
/// grows with b and the areas, and being convex in d and d' it is greatest at a corner of theirs.
/// While all top bars lie above all bottom ones, so does x, and it grows with d too.
BeamRules::Bound least_deflection(DeflectionClause clause) {
  return [clause = std::move(clause)](const Beams& all) {
    const auto bent = [&](uint32_t kind) {
      return Service::Bent{all.effects(kind).moment, all.effects(kind).deflection};
    };
    const double limit = all.box->properties[PRUMO_DISPLACEMENT_LIMIT].upper;
    if (!(std::isnan(limit) || all.box->properties[PRUMO_DISPLACEMENT_LIMIT].lower > 0)) return 0.0;
    const Service service{bent(PRUMO_PERMANENT), bent(PRUMO_QUASI_PERMANENT),
                          bent(PRUMO_CHARACTERISTIC), limit > 0 ? limit : 0};
    // As View has them: within the section, and a trace of steel near the face if there is none.
    const prumo_face_box& top = all.box->top;
    const Interval top_depth{
        top.area.lower > 0 ? std::min(top.centroid.lower, 0.99 * all.h.lower) : 0,
        top.centroid.upper};
    Section s = all.largest;
    double least = infinity;
    const auto visit = [&](double d, double top_level) {
      s.tension.depth = d;
      s.compression.depth = s.h - top_level;
      const Verdict verdict = clause(s, service, all.greatest_compression_ratio());
      const double utilisation = verdict.demand / verdict.capacity;
      least = std::isnan(utilisation) ? 0 : std::min(least, utilisation);
    };
    for (const double d : {all.d.upper, all.d.lower}) {
      visit(d, top_depth.lower);
      if (least > 1 && !is_point(top_depth)) visit(d, top_depth.upper);
      if (least <= 1) return 0.0;
      if (all.d.lower >= top_depth.upper) break;
    }
    return least;
  };
}

/// Suppose that the axis lay no deeper than x, above all bottom bars. The curvature is the lesser
/// of the concrete's limit over its depth and the steel's over its distance to d, so the highest
/// bottom bar is stretched at least as below. Then the block and the top bars must balance that
/// pull.
BeamRules::Bound least_neutral_axis(const Standard& code, bool of_outer_bars,
                                    double (*limit)(const Materials&)) {
  return [&code, of_outer_bars, limit](const Beams& all) {
    // The depth that is refuted, as a share of the allowed one.
    constexpr double beyond = 1.001;
    const prumo_face_box& bottom = all.box->bottom;
    const Materials& m = all.largest.m;
    const double d = of_outer_bars ? all.h.upper - bottom.outermost.lower : all.d.upper;
    const double x = beyond * limit(m) * d;
    const double arm = all.h.lower - bottom.innermost.upper - x;
    if (!(arm > 0 && x > 0)) return 0.0;
    const double strain =
        arm * std::min(all.block.ultimate_strain / x, code.steel_strain_limit / (all.d.upper - x));
    const double pull = bottom.area.lower * std::min(m.fyd(), m.es * strain);
    const double push = all.block.stress * m.fcd() * all.b.upper * all.block.depth * x +
                        all.box->top.area.upper * m.fyd();
    return pull > beyond * push ? beyond : 0;
  };
}

BeamBounds::BeamBounds(const Code& code, BeamRules rules) : code_(code), rules_(std::move(rules)) {
  const auto bending = [&code](const Beams& all) {
    return all.effects(PRUMO_ULTIMATE).moment /
           (code.strength_reduction(all.largest.m, unlimited_strain) * greatest_moment(all));
  };
  rules_.checks.emplace(rules_.checks.begin(), "bending", bending);
}

bool BeamBounds::take_up_materials(const prumo_beam_box& box) {
  const Interval* const given = box.properties;
  const Interval fc = given[PRUMO_CONCRETE_STRENGTH], fy = given[PRUMO_YIELD_STRENGTH];
  const Interval ec = given[PRUMO_ELASTIC_MODULUS], es = given[PRUMO_REBAR_MODULUS];
  const auto is_known = [](const Interval& x) { return is_point(x) && x.lower >= least_strength; };
  const auto is_absent = [](const Interval& x) { return std::isnan(x.lower); };
  if (!is_known(fc) || !is_known(fy) || !(is_known(ec) || is_absent(ec)) ||
      !(is_known(es) || is_absent(es)))
    return false;
  Materials& m = beams_.largest.m;
  if (m.fc != fc.lower) {
    m.fc = m.grade = fc.lower;
    m.fctm = code_.tensile_strength(m.fc, m.fc);
    own_modulus_ = at_least(code_.elastic_modulus(m.fc, m.fc), least_strength);
    beams_.block = code_.block(m.fc);
  }
  m.fy = fy.lower;
  m.ec = is_absent(ec) ? own_modulus_ : ec.lower;
  m.es = is_absent(es) ? code_.steel_modulus : es.lower;
  m.gamma_c = code_.gamma_c;
  m.gamma_s = code_.gamma_s;
  beams_.smallest.m = m;
  return beams_.block.stress > 0 && beams_.block.depth > 0 && beams_.block.depth <= 1;
}

bool BeamBounds::take_up(const prumo_beam_box& box) {
  constexpr size_t kinds = 5;  // up to PRUMO_PERMANENT
  if (box.kind_count < kinds || !take_up_materials(box)) return false;
  Beams& all = beams_;
  all.box = &box;
  all.b = box.properties[PRUMO_WIDTH];
  all.h = box.properties[PRUMO_HEIGHT];
  // View keeps d from 1 % of h up.
  all.d = {std::max(all.h.lower - box.bottom.centroid.upper, 0.01 * all.h.lower),
           std::max(all.h.upper - box.bottom.centroid.lower, 0.01 * all.h.upper)};
  const Interval length = box.properties[PRUMO_LENGTH];
  const auto describe = [&](Section& s, double Interval::*end) {
    s.b = all.b.*end;
    s.h = all.h.*end;
    s.length = length.*end;
    s.tension.area = box.bottom.area.*end;
    s.tension.depth = all.d.*end;
    s.compression.area = at_least(box.top.area.*end, least_area);
  };
  describe(all.largest, &Interval::upper);
  describe(all.smallest, &Interval::lower);
  return std::min({all.b.lower, all.h.lower, length.lower}) >= least_size &&
         box.bottom.area.lower >= least_area && box.top.area.lower >= 0 &&
         box.bottom.outermost.lower >= 0 && box.top.outermost.lower >= 0 &&
         std::isfinite(all.b.upper + all.h.upper + length.upper + all.largest.steel() +
                       box.bottom.innermost.upper + box.top.innermost.upper);
}

bool BeamBounds::derive(const prumo_beam_box& box, uint32_t property, Interval& range) {
  if (box.property_count < PRUMO_PROPERTY_COUNT) return false;
  const auto gap = [&](double (Standard::*clause)(double, double) const, uint32_t diameter) {
    const Interval bar = box.properties[diameter], stone = box.properties[PRUMO_AGGREGATE_SIZE];
    range = {(code_.*clause)(bar.lower, stone.lower), (code_.*clause)(bar.upper, stone.upper)};
    return !std::isnan(bar.lower + stone.lower);
  };
  const auto at_least_by = [&](const BeamRules::Bound& rule) {
    if (!rule || !take_up(box)) return false;
    range = {rule(beams_), infinity};
    return true;
  };
  switch (property) {
    case PRUMO_BOTTOM_BAR_GAP:
      return gap(&Standard::bar_gap, PRUMO_BOTTOM_BAR_DIAMETER);
    case PRUMO_TOP_BAR_GAP:
      return gap(&Standard::bar_gap, PRUMO_TOP_BAR_DIAMETER);
    case PRUMO_BOTTOM_LAYER_GAP:
      return gap(&Standard::layer_gap, PRUMO_BOTTOM_BAR_DIAMETER);
    case PRUMO_TOP_LAYER_GAP:
      return gap(&Standard::layer_gap, PRUMO_TOP_BAR_DIAMETER);
    case PRUMO_STIRRUP_AREA:
      return at_least_by(rules_.least_stirrups);
    case PRUMO_SKIN_STEEL:
      return at_least_by(rules_.least_skin_steel);
    case PRUMO_STIRRUP_SPACING:
      if (!take_up(box)) return false;
      range = {0, rules_.greatest_spacing(beams_)};
      return true;
    default:
      return false;
  }
}

bool BeamBounds::check(const prumo_beam_box& box, std::span<const uint32_t> ids,
                       double& utilisation) {
  if (box.property_count < PRUMO_PROPERTY_COUNT || !take_up(box)) return false;
  if (member_ != box.info || !std::ranges::equal(ids, ids_)) {
    member_ = box.info;
    ids_.assign(ids.begin(), ids.end());
    wanted_.clear();
    const std::vector<Check> listed = code_.checks(MemberInfo(box.info));
    for (const auto& rule : rules_.checks) {
      const auto is_wanted = [&](const Check& check) {
        return rule.first == check.name && std::ranges::count(ids, check.id) > 0;
      };
      if (std::ranges::any_of(listed, is_wanted)) wanted_.push_back(&rule.second);
    }
  }
  // One check that plainly fails is enough.
  constexpr double plainly = 1.0005;
  utilisation = 0;
  for (size_t k = 0; k < wanted_.size() && utilisation < plainly; ++k)
    utilisation = std::max(utilisation, (*wanted_[k])(beams_));
  return true;
}

}  // namespace prumo::concrete
