#pragma once

#include <prumo/concrete/view.hpp>

// How a View turns a member's columns into sections and resistances.
namespace prumo::concrete {

inline const std::vector<Steel>& View::steel(size_t side) {
  if (summed_[side]) return work.steel[side];
  summed_[side] = true;
  const Column h = size(kind == column && side == 1 ? PRUMO_WIDTH : PRUMO_HEIGHT);
  const Column bottom = property_or(PRUMO_BOTTOM_BAR_DIAMETER, 0);
  const Column top = member.find(PRUMO_TOP_BAR_DIAMETER);
  const Column diameter = side == 1 && top ? top : bottom;
  size_t steps = h.step + diameter.step + member.find(PRUMO_COVER).step;
  for (const prumo_bars& bars : member.bars()) {
    steps += bars.area.step + bars.depth.step + bars.offset.step + bars.diameter.step;
  }
  work.steel[side].assign(steps == 0 ? 1 : count(), Steel{});
  if (kind == column) {
    sum_column(side, h);
  } else {
    sum_face(side, h, diameter);
  }
  return work.steel[side];
}

inline void View::sum_face(size_t side, Column h, Column diameter) {
  std::vector<Steel>& all = work.steel[side];
  for (const prumo_bars& bars : member.bars()) {
    if (bars.face != (side == 0 ? PRUMO_FACE_BOTTOM : PRUMO_FACE_TOP)) continue;
    const Column areas = bars.area, depths = bars.depth, counts = bars.count;
    for (size_t i = 0; i < all.size(); ++i) {
      const double area = areas[i], depth = side == 0 ? depths[i] : h[i] - depths[i];
      if (area <= 0) continue;
      Steel& sum = all[i];
      // A layer with a fraction of one bar lies that far in, so that opening it is no step.
      const double filled = sum.area > 0 && counts ? std::min(counts[i], 1.0) : 1;
      if (sum.area == 0 || depth < sum.inner_depth)
        sum.inner_depth = depth + (1 - filled) * (sum.inner_depth - depth);
      if (sum.area == 0 || depth > sum.outer_depth) {
        sum.outer_depth = depth;
        sum.outer_area = 0;
      }
      if (depth == sum.outer_depth) sum.outer_area += area;
      sum.area += area;
      sum.depth += area * depth;
    }
  }
  const Column cover = member.find(PRUMO_COVER);
  for (size_t i = 0; i < all.size(); ++i) {
    Steel& sum = all[i];
    const double height = at_least(h[i], least_size);
    sum.diameter = at_least(diameter[i], 0);
    if (sum.area == 0) {  // where the bars would lie, for a slab that is still to be sized
      sum.depth = cover ? height - cover[i] - sum.diameter / 2 : 0.9 * height;
      sum.outer_depth = sum.inner_depth = sum.depth;
    } else {
      sum.depth /= sum.area;
    }
    sum.area = at_least(sum.area, least_area);
    sum.outer_area = at_least(sum.outer_area, least_area);
    sum.depth = std::clamp(sum.depth, 0.01 * height, height);
    sum.outer_depth = std::clamp(sum.outer_depth, 0.01 * height, height);
  }
}

/// Half the steel, at its radius of gyration from the centre.
inline void View::sum_column(size_t side, Column h) {
  std::vector<Steel>& all = work.steel[side];
  for (size_t i = 0; i < all.size(); ++i) {
    const double height = at_least(h[i], least_size);
    double area = 0, inertia = 0, thinnest = 0;
    for (const prumo_bars& bars : member.bars()) {
      const Column places = side == 0 ? bars.depth : bars.offset, diameters = bars.diameter;
      const double part = at_least(Column(bars.area)[i], 0);
      const double arm = places ? places[i] - height / 2 : 0;
      area += part;
      inertia += part * arm * arm;
      if (diameters && part > 0 && (thinnest == 0 || diameters[i] < thinnest))
        thinnest = diameters[i];
    }
    area = at_least(area, least_area);
    const double depth = std::min(height / 2 + std::sqrt(inertia / area), height);
    all[i] = {area / 2, depth, depth, depth, thinnest, area / 2};
  }
}

inline void View::gather(size_t side) {
  gathered_[side] = true;
  const bool turned = kind == column && side == 1;
  const bool cantilever = member.info().flagged(PRUMO_MEMBER_CANTILEVER);
  const std::vector<Steel>& other = steel(kind == column ? 0 : 1 - side);
  const std::vector<Steel>& tension = steel(side);
  const std::vector<Steel>& compression = kind == column ? tension : other;
  const Column b = size(turned ? PRUMO_HEIGHT : PRUMO_WIDTH);
  const Column h = size(turned ? PRUMO_WIDTH : PRUMO_HEIGHT);
  const Column length = member[PRUMO_LENGTH];
  const Column buckling =
      member.find(turned ? PRUMO_LATERAL_BUCKLING_LENGTH : PRUMO_BUCKLING_LENGTH);
  const Column fc = member[PRUMO_CONCRETE_STRENGTH], fck = grade();
  const Column fy = member[PRUMO_YIELD_STRENGTH];
  const Column es = property_or(PRUMO_REBAR_MODULUS, standard.steel_modulus);
  const Column given_ec = member.find(PRUMO_ELASTIC_MODULUS);
  const Column ec = given_ec ? given_ec : concrete_law(&Standard::elastic_modulus);
  const Column fctm = concrete_law(&Standard::tensile_strength);
  const Column spacing = property_or(PRUMO_BAR_SPACING, 0);
  const Column secondary = property_or(PRUMO_SECONDARY_STEEL, 0);
  const Column secondary_spacing = property_or(PRUMO_SECONDARY_SPACING, 0);

  size_t steps = tension.size() + other.size() - 2 + member.find(PRUMO_BUCKLING_LENGTH).step +
                 member.find(PRUMO_LATERAL_BUCKLING_LENGTH).step;
  for (const Column& c :
       {b, h, length, fc, fck, fy, es, ec, spacing, secondary, secondary_spacing}) {
    steps += c.step;
  }
  const bool flanged = kind == beam && member.find(standard.named.flange_width);
  const bool is_round = round(), top_bars = kind != column && side == 1;
  if (flanged) steps += count() - 1;
  section_step_[side] = steps == 0 ? 0 : 1;
  std::vector<Section>& all = work.sections[side];
  const size_t distinct = steps == 0 ? 1 : count();
  if (all.size() < distinct) all.resize(distinct);
  for (size_t i = 0; i < distinct; ++i) {
    Section& s = all[i];
    s.m = {.fc = at_least(fc[i], least_strength),
           .grade = at_least(fck[i], least_strength),
           .fy = at_least(fy[i], least_strength),
           .es = at_least(es[i], least_strength),
           .ec = at_least(ec[i], least_strength),
           .fctm = fctm[i],
           .gamma_c = member.factor(standard.gamma_c),
           .gamma_s = member.factor(standard.gamma_s),
           .sampled = member.sampled()};
    s.kind = kind;
    s.cantilever = cantilever;
    s.b = at_least(b[i], least_size);
    s.h = at_least(h[i], least_size);
    s.length = at_least(length[i], least_size);
    s.buckling_length = buckling ? at_least(buckling[i], least_size) : s.span();
    s.tension = tension[tension.size() == 1 ? 0 : i];
    s.compression = compression[compression.size() == 1 ? 0 : i];
    s.bar_spacing = spacing[i];
    s.secondary_steel = secondary[i];
    s.secondary_spacing = secondary_spacing[i];
    s.round = is_round;
    s.top_bars = top_bars;
    s.flange = s.overhang = s.stretched_overhang = 0;
  }
  if (flanged) add_flange(side);
}

inline void View::add_flange(size_t side) {
  const NamedProperties& named = standard.named;
  const Column width = member[named.flange_width], thickness = member[named.flange_thickness];
  const Column wings = property_or(named.flange_sides, 2);
  const Column ends =
      property_or(named.continuous_ends, member.info().flagged(PRUMO_MEMBER_SIMPLE_SPAN) ? 0 : 2);
  for (size_t i = 0; i < count(); ++i) {
    Section& s = work.sections[side][i];
    s.flange = std::clamp(thickness[i], least_size, at_least(s.h, least_size));
    const double number = wings[i] < 2 ? 1 : 2;
    const Flange flange{at_least(width[i] - s.b, 0) / number, s.flange, number, ends[i], side == 1};
    (side == 0 ? s.overhang : s.stretched_overhang) =
        number * std::min(flange.projection, standard.effective_projection(s, flange));
    s.b += 0 * (width[i] + thickness[i]);
  }
}

/// First as a rectangle as wide as the flange. Where the block then reaches the web, the overhangs
/// carry a fixed force.
inline void View::solve_flanged(Bending problem, const Flexure& result) {
  const size_t n = count();
  const double* web_force = problem.block_force;
  double *block_force = work.arena.take(n), *force = work.arena.take(n);
  double* thickness = work.arena.take(n);
  for (size_t i = 0; i < n; ++i)
    block_force[i] = web_force[i] * (1 + section(0, i).overhang / section(0, i).b);
  problem.block_force = block_force;
  solve_bending(problem, n, result.moment, result.neutral_axis);
  bool any = false;
  for (size_t i = 0; i < n; ++i) {
    thickness[i] = section(0, i).flange;
    const double filled = thickness[i] / problem.block_depth[i];  // that depth of the neutral axis
    const bool in_web = result.neutral_axis[i] > filled;
    force[i] = in_web ? (block_force[i] - web_force[i]) * filled : 0;
    if (in_web) block_force[i] = web_force[i];
    any = any || in_web;
  }
  problem.flange_force = force;
  problem.flange_thickness = thickness;
  if (any) solve_bending(problem, n, result.moment, result.neutral_axis);
}

inline void View::solve(size_t side) {
  Arena& arena = work.arena;
  const size_t n = count();
  const auto array = [&](Column values) { return arena.expand(n, values); };
  const auto floored = [&](Column values, double floor, double divisor = 1) {
    const double scale = 1 / divisor;
    return arena.map(
        n, [=](double v) { return at_least(v, floor) * scale; }, values);
  };
  const auto of_block = [&](double StressBlock::*part) {
    return arena.map(
        n, [&](double fck) { return standard.block(fck).*part; }, grade());
  };
  const std::vector<Steel>& tension = steel(side);
  const auto of_steel = [&](double Steel::*part) {
    if (tension.size() == 1) return array(Column::shared(&(tension[0].*part)));
    double* values = arena.take(n);
    for (size_t i = 0; i < n; ++i) values[i] = tension[i].*part;
    return static_cast<const double*>(values);
  };

  const Column h = floored(member[PRUMO_HEIGHT], least_size);
  work.layers.clear();
  for (const prumo_bars& bars : member.bars()) {
    const auto level = [side](double depth, double height) {
      return std::clamp(side == 0 ? depth : height - depth, 0.0, height);
    };
    work.layers.push_back(
        {array(floored(bars.area, 0)), array(arena.map(n, level, Column(bars.depth), h))});
  }
  const Column block_depth = of_block(&StressBlock::depth);
  const double gamma_c = member.factor(standard.gamma_c);
  const Column per_strength = arena.map(
      n, [=](double stress, double depth, double b) { return stress * depth * b / gamma_c; },
      of_block(&StressBlock::stress), block_depth, floored(member[PRUMO_WIDTH], least_size));
  const Column block_force = arena.map(
      n, [](double factor, double fc) { return factor * at_least(fc, least_strength); },
      per_strength, member[PRUMO_CONCRETE_STRENGTH]);
  const Bending problem{
      .block_force = array(block_force),
      .block_depth = array(block_depth),
      .ultimate_strain = array(of_block(&StressBlock::ultimate_strain)),
      .fy = array(
          floored(member[PRUMO_YIELD_STRENGTH], least_strength, member.factor(standard.gamma_s))),
      .es =
          array(floored(property_or(PRUMO_REBAR_MODULUS, standard.steel_modulus), least_strength)),
      .height = array(h),
      .tension_area = of_steel(&Steel::area),
      .tension_depth = of_steel(&Steel::depth),
      .steel_strain_limit = standard.steel_strain_limit,
      .layers = work.layers};
  const Flexure result = flexure_[side] = {arena.take(n), arena.take(n)};
  if (side == 0 && kind == beam && member.find(standard.named.flange_width)) {
    solve_flanged(problem, result);
  } else {
    solve_bending(problem, n, result.moment, result.neutral_axis);
  }
  for (size_t i = 0; !member.sampled() && i < n; ++i) {
    const Section& s = section(side, i);
    const double x = at_least(result.neutral_axis[i], 1e-9);
    const double strain = problem.ultimate_strain[i] * (s.tension.outer_depth - x) / x;
    result.moment[i] *= standard.strength_reduction(s.m, strain);
  }
}

}  // namespace prumo::concrete
