#include "continuous/model.hpp"

#include <prumo/ext/working.h>

#include "continuous/cutting.hpp"

namespace prumo::continuous {
namespace {

using models::BarGroup;

/// Of a span: the start of its own stirrups, its greatest moment, its deflections up and down, and
/// the end of those stirrups. Of a support: its left side, its axis, and last its right side.
enum Station : size_t { at_start, at_peak, at_camber, at_sag, at_end, stations };
/// The share of a span, beside an inner support, that has that support's stirrups.
constexpr double support_zone = 0.25;
/// In diameters: how far bottom bars pass the axis of an inner support, at least.
constexpr double past_support = 10;
/// In diameters: the lap of a hanger, which carries no force of the design.
constexpr double hanger_lap = 30;

/// Keeps the value that is farther from zero, or a NaN.
void keep_farther(double& kept, double value) {
  if (std::abs(value) > std::abs(kept) || std::isnan(value)) kept = value;
}

}  // namespace

Model::Model(const Node& options, Structure& structure, bool slab)
    : in_(options, slab),
      position_(Names(options).effect(PRUMO_EFFECT_POSITION, "m")),
      schedule_(options, structure),
      statics_(in_.spans.size()),
      ultimate_(in_.spans.size()),
      places_(in_.spans.size() + 1) {
  for (size_t k = 0; k < in_.spans.size(); ++k) {
    if (k > 0) regions_.emplace_back(in_, k, true, structure);
    regions_.emplace_back(in_, k, false, structure);
  }
  for (size_t k = 0; k <= in_.spans.size(); ++k) {
    const auto output = [&](const char* suffix) {
      return structure.add_output("reaction." + support_name(k) + suffix, "kN", PRUMO_OUTPUT_DETAIL,
                                  PRUMO_ULTIMATE);
    };
    reactions_.push_back({output(".min"), output(".max")});
  }
  forces_.resize(regions_.size());
  structure.add_load_case("dead", PRUMO_DEAD);
  structure.add_load_case("live", PRUMO_LIVE);
}

void Model::evaluate(const ModelCall& call) {
  for (Region& region : regions_) region.describe(call);
  analyse(call);
  for (Region& region : regions_) region.detail(call);
  schedule_.take_off(call, [&](size_t point) { take_off(call, point); });
  if (call.reporting() && !call.sampled()) keep_for_report(call);
}

void Model::solve(const ModelCall& call, size_t point) {
  const auto at = [&](const Input& input) { return call[input][point]; };
  const double b = in_.slab ? 1 : at(in_.width), h = at(in_.height);
  const double area =
      in_.flange ? models::flanged_area(b, h, at(in_.flange->width), at(in_.flange->thickness))
                 : b * h;
  for (size_t k = 0; k < in_.spans.size(); ++k) {
    const Inputs::Span& span = in_.spans[k];
    statics_.spans[k] = {concrete::at_least(at(span.length), concrete::least_size),
                         at(span.dead) + area * at(in_.materials.unit_weight), at(span.live)};
    places_[k + 1] = places_[k] + statics_.spans[k].length;
  }
  statics_.solve();
}

Stretch Model::own_stretch(size_t span) const {
  const double length = statics_.spans[span].length;
  return {span > 0 ? support_zone * length : 0,
          span + 1 < in_.spans.size() ? (1 - support_zone) * length : length};
}

void Model::analyse(const ModelCall& call) {
  const auto filled = [&](size_t size, double value) {
    double* values = call.arena().take(size);
    std::fill_n(values, size, value);
    return values;
  };
  const size_t size = call.combinations().size() * stations * call.count();
  for (size_t r = 0; r < regions_.size(); ++r) {
    const Forces& own =
        forces_[r] = {filled(size, 0), filled(size, 0), filled(size, 0), filled(size, 0)};
    MemberData& member = regions_[r].member();
    member.station_count = stations;
    member.effects[PRUMO_SHEAR] = own.shear;
    member.effects[PRUMO_MOMENT] = own.moment;
    member.effects[PRUMO_DEFLECTION] = own.deflection;
    member.set_effect(position_, r % 2 == 0 ? own.position : nullptr);
  }
  for (Reaction& reaction : reactions_) {
    call.set(reaction.least, reaction.lower = filled(call.count(), not_a_number));
    call.set(reaction.greatest, reaction.upper = filled(call.count(), not_a_number));
  }
  for (size_t point = 0; point < call.count(); ++point) {
    solve(call, point);
    for (size_t c = 0; c < call.combinations().size(); ++c) record(call, point, c);
  }
}

void Model::record(const ModelCall& call, size_t point, size_t combination) {
  const Combination& factors = call.combinations()[combination];
  const bool ultimate = factors.kind == PRUMO_ULTIMATE;
  const auto slot = [&](double* values, size_t station) -> double& {
    return values[(combination * stations + station) * call.count() + point];
  };
  // One arrangement makes the shears on both sides of a support greatest, so their extremes add.
  const auto react = [&](size_t support, Stretch range) {
    if (!ultimate) return;
    const Reaction& reaction = reactions_[support];
    reaction.lower[point] = std::fmin(reaction.lower[point], range.from);
    reaction.upper[point] = std::fmax(reaction.upper[point], range.to);
  };
  Stretch from_left{0, 0};
  for (size_t k = 0; k < in_.spans.size(); ++k) {
    diagrams_.clear();
    statics_.arrange(k, factors.factors[0], factors.factors[1], in_.patterned, diagrams_);
    const Forces& span = forces_[2 * k];
    const Stretch own = own_stretch(k);
    slot(span.position, at_start) = own.from;
    slot(span.position, at_peak) = statics_.spans[k].length / 2;
    slot(span.position, at_end) = own.to;
    Stretch start{infinity, -infinity}, end = start;
    for (const Diagram& d : diagrams_) {
      keep_farther(slot(span.shear, at_start), d.shear(own.from));
      keep_farther(slot(span.shear, at_end), d.shear(own.to));
      const double turn = d.turning_point();
      for (const double x : {turn, 0.0, d.length}) {
        if (d.moment(x) <= slot(span.moment, at_peak) || std::isnan(slot(span.moment, at_peak)))
          continue;
        slot(span.moment, at_peak) = d.moment(x);
        slot(span.position, at_peak) = x;
      }
      // Only a net uplift makes a span hog more than its supports do.
      if (d.load < 0) keep_farther(slot(span.moment, at_start), std::min(d.moment(turn), 0.0));
      if (!ultimate) {
        const auto [up, down] = d.deflection_peaks();
        for (const auto& [station, x] : {std::pair(at_camber, up), std::pair(at_sag, down)}) {
          keep_farther(slot(span.deflection, station), d.deflection(x));
          if (slot(span.deflection, station) == d.deflection(x)) slot(span.position, station) = x;
        }
      }
      const double first = d.shear(0), last = -d.shear(d.length);
      start = {std::min(start.from, first), std::max(start.to, first)};
      end = {std::min(end.from, last), std::max(end.to, last)};
      if (k + 1 < in_.spans.size()) keep_farther(slot(forces_[2 * k + 1].shear, at_start), -last);
      if (k == 0) continue;
      keep_farther(slot(forces_[2 * k - 1].shear, at_end), first);
      keep_farther(slot(forces_[2 * k - 1].moment, at_peak), std::min(d.left, 0.0));
    }
    react(k, {from_left.from + start.from, from_left.to + start.to});
    from_left = end;
  }
  react(in_.spans.size(), from_left);
}

void Model::take_off(const ModelCall& call, size_t point) {
  solve(call, point);
  const size_t count = in_.spans.size();
  for (size_t k = 0; k < count; ++k) {
    ultimate_[k].clear();
    for (const Combination& c : call.combinations()) {
      if (c.kind == PRUMO_ULTIMATE)
        statics_.arrange(k, c.factors[0], c.factors[1], in_.patterned, ultimate_[k]);
    }
    if (ultimate_[k].empty()) statics_.arrange(k, 1, 1, in_.patterned, ultimate_[k]);
  }
  const auto at = [&](const Input& input) { return call[input][point]; };
  const double b = in_.slab ? 1 : at(in_.width), h = at(in_.height), total = places_.back();
  double area = b * h, formed = in_.slab ? b : b + 2 * h;
  if (const auto& flange = in_.flange) {
    area = models::flanged_area(b, h, at(flange->width), at(flange->thickness));
    formed =
        models::flanged_formwork(b, h, at(flange->width), at(flange->thickness), flange->sides);
  }
  schedule_.add_concrete(area * total, at(in_.materials.fc), formed * total);

  double covered_to = 0;  // by top bars
  for (size_t k = 0; k < count; ++k) {
    const Stretch next = k + 1 < count ? list_top_bars(call, point, k + 1) : Stretch{total, total};
    list_span_bars(call, point, k, {covered_to, next.from});
    covered_to = next.to;
  }
}

void Model::list_bars(const Region& region, size_t point, bool top, double count, Stretch along) {
  schedule_.add({top ? BarGroup::top : BarGroup::bottom, region.name(), count,
                 region.diameter[point], along.to - along.from, along.from,
                 in_.slab ? 1 / count : not_a_number});
}

/// Each bar takes an equal share of the greatest moment. It runs on by the shift and its anchorage
/// past the point where the bars that go on can do without it. Returns the longest bars' stretch.
Stretch Model::list_top_bars(const ModelCall& call, size_t point, size_t support) {
  const Region& region = regions_[2 * support - 1];
  const auto &before = ultimate_[support - 1], &after = ultimate_[support];
  const double hook = region.hooked_anchorage ? region.hooked_anchorage[point] : 0;
  const auto needed_above = [&](double level) {
    if (!region.shift || !region.anchorage)
      return Stretch{places_[support - 1], places_[support + 1]};
    const double run_on = region.shift[point] + region.anchorage[point];
    return Stretch{std::max(places_[support] - hogging_reach(before, false, level) - run_on, -hook),
                   std::min(places_[support] + hogging_reach(after, true, level) + run_on,
                            places_.back() + hook)};
  };
  const double all = region.count[point], through = region.through[point];
  const Stretch longest = needed_above(0);
  list_bars(region, point, true, through, longest);
  if (all > through)
    list_bars(region, point, true, all - through,
              needed_above(greatest_hogging(after, true) * through / all));
  list_cross_bars(call, point, region,
                  in_.slab ? longest
                           : Stretch{places_[support - 1] + own_stretch(support - 1).to,
                                     places_[support] + own_stretch(support).from});
  return longest;
}

/// `bare` is the stretch that no support's top bars reach.
void Model::list_span_bars(const ModelCall& call, size_t point, size_t span, Stretch bare) {
  const Region& region = regions_[2 * span];
  const double start = places_[span], length = statics_.spans[span].length;
  const double hook = region.hooked_anchorage ? region.hooked_anchorage[point] : 0;
  const double run_on =
      region.shift && region.anchorage ? region.shift[point] + region.anchorage[point] : 0;
  const auto needed_above = [&](double level) {
    const Stretch needed = sagging_above(ultimate_[span], level);
    if (needed.empty()) return Stretch{start + length / 2 - run_on, start + length / 2 + run_on};
    return Stretch{std::max(start + needed.from - run_on, -hook),
                   std::min(start + needed.to + run_on, places_.back() + hook)};
  };
  const bool first = span == 0, last = span + 1 == in_.spans.size();
  const double lead = past_support * region.diameter[point];
  const Stretch sagging = needed_above(0);
  const Stretch longest{first ? -hook : std::min(sagging.from, start - lead),
                        last ? places_.back() + hook : std::max(sagging.to, start + length + lead)};
  const double all = region.count[point], through = region.through[point];
  list_bars(region, point, false, through, longest);
  if (all > through)
    list_bars(region, point, false, all - through,
              needed_above(greatest_sagging(ultimate_[span]) * through / all));

  const Stretch own = in_.slab ? Stretch{0, length} : own_stretch(span);
  list_cross_bars(call, point, region, {start + own.from, start + own.to});
  if (in_.slab) return;
  const double hanger = call[in_.hanger][point];
  const double from = bare.from - (first ? 0 : hanger_lap * hanger);
  const double to = bare.to + (last ? 0 : hanger_lap * hanger);
  if (bare.from < bare.to)
    schedule_.add({BarGroup::hanger, region.name(), 2, hanger, to - from, from});
  schedule_.add({BarGroup::skin, region.name(), region.skin_count[point], call[in_.skin][point],
                 length, start});
}

void Model::list_cross_bars(const ModelCall& call, size_t point, const Region& region,
                            Stretch along) {
  const auto at = [&](const Input& input) { return call[input][point]; };
  const double bar = at(in_.cross_diameter), spacing = region.cross_spacing[point];
  const double length = in_.slab ? 1
                                 : models::stirrup_length(at(in_.width), at(in_.height),
                                                          at(in_.materials.cover), in_.legs) +
                                       (in_.legs - 1) * models::stirrup_hooks(bar);
  schedule_.add({in_.slab ? BarGroup::secondary : BarGroup::stirrup, region.name(),
                 models::bars_along(along.to - along.from, spacing, in_.materials.spacing_step > 0),
                 bar, length, along.from, spacing});
}

void Model::keep_for_report(const ModelCall& call) {
  const auto at = [&](const Input& input) { return call[input][0]; };
  solve(call, 0);
  sketch_ = {.slab = in_.slab,
             .supports = places_,
             .height = at(in_.height),
             .cover = at(in_.materials.cover)};
  lifted_.clear();
  for (size_t k = 0; k < reactions_.size(); ++k) {
    if (reactions_[k].lower[0] < -1e-9 * std::abs(reactions_[k].upper[0])) lifted_.push_back(k);
  }
  anchored_ = regions_[0].shift && regions_[0].anchorage && regions_[0].hooked_anchorage;
  if (in_.slab) return;
  sketch_.width = at(in_.width);
  sketch_.stirrup = at(in_.cross_diameter);
  sketch_.legs = in_.legs;
  if (in_.flange) {
    sketch_.overhang = std::max(at(in_.flange->width) - sketch_.width, 0.0);
    sketch_.flange = at(in_.flange->thickness);
    sketch_.flange_sides = in_.flange->sides;
  }
  for (const Region& region : regions_) {
    Sketch::Section& section = sketch_.sections.emplace_back(Sketch::Section{region.name(), {}});
    for (const prumo_bars& bars : region.member().bars)
      section.layers.push_back(
          {sketch_.height - *bars.depth.values, *bars.count.values, *bars.diameter.values});
  }
}

void Model::unchecked(const Unchecked& list) const {
  for (const size_t end : {size_t{0}, in_.spans.size()}) {
    list.add(
        "end_supports",
        "they are taken as pins, with room for the hooks; one cast with the span needs top bars",
        support_name(end));
  }
  if (!anchored_) list.add("anchorage", "the code has no rule for it, so no bar is cut short");
  for (const size_t support : lifted_)
    list.add("uplift", "a combination lifts the support, which must be held down",
             support_name(support));
}

}  // namespace prumo::continuous
