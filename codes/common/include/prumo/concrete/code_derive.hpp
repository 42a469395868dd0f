#pragma once

#include <prumo/concrete/code.hpp>

// What a Code works out for a model: material laws and detailing.
namespace prumo::concrete {

inline bool Code::derive(const Member& member, uint32_t property, std::span<double> values) {
  if (stability_ && stability_->derive(member, property, values)) return true;
  const bool known_kind = kind_of(member.info()) != node;
  if (!known_kind || std::ranges::count(underivable_, property) > 0) return false;
  View view(member, *this, work_);
  try {
    return derive_listed(view, property, values) || derive_named(view, property, values);
  } catch (const MissingClause&) {
    underivable_.push_back(property);
    return false;
  }
}

inline bool Code::from_section(View& view, double (Standard::*clause)(const Section&) const,
                               std::span<double> values) const {
  for (size_t i = 0; i < values.size(); ++i) {
    const Section& s = view.section(view.first_side(), i);
    values[i] = (this->*clause)(s) + taint(s);
  }
  return true;
}

inline bool Code::derive_listed(View& view, uint32_t property, std::span<double> values) {
  const Member& member = view.member;
  const auto from_column = [&](Column found) {
    for (size_t i = 0; i < values.size(); ++i) values[i] = found[i];
    return true;
  };
  const auto gap = [&](double (Standard::*clause)(double, double) const, uint32_t diameter) {
    const auto at = [&](double bar, double stone) { return (this->*clause)(bar, stone); };
    return from_column(work_.arena.map(values.size(), at, member[diameter],
                                       view.property_or(PRUMO_AGGREGATE_SIZE, 0)));
  };
  switch (property) {
    case PRUMO_ELASTIC_MODULUS:
      return from_column(view.concrete_law(&Standard::elastic_modulus));
    case PRUMO_REBAR_MODULUS:
      return from_column(Column::shared(&steel_modulus));
    case PRUMO_BOTTOM_BAR_GAP:
      return gap(&Standard::bar_gap, PRUMO_BOTTOM_BAR_DIAMETER);
    case PRUMO_TOP_BAR_GAP:
      return gap(&Standard::bar_gap, PRUMO_TOP_BAR_DIAMETER);
    case PRUMO_BOTTOM_LAYER_GAP:
      return gap(&Standard::layer_gap, PRUMO_BOTTOM_BAR_DIAMETER);
    case PRUMO_TOP_LAYER_GAP:
      return gap(&Standard::layer_gap, PRUMO_TOP_BAR_DIAMETER);
    case PRUMO_SKIN_STEEL:
      return from_section(view, &Standard::skin_steel, values);
    case PRUMO_BAR_SPACING:
      return from_section(view, &Standard::greatest_bar_spacing, values);
    case PRUMO_SECONDARY_STEEL:
      return from_section(view, &Standard::minimum_secondary_steel, values);
    case PRUMO_SECONDARY_SPACING:
      return from_section(view, &Standard::greatest_secondary_spacing, values);
    case PRUMO_ANCHORAGE_LENGTH:
      return from_section(view, &Standard::anchorage_length, values);
    case PRUMO_MAIN_STEEL: {
      const double* moments = view.bending_moments(PRUMO_ULTIMATE)[0];
      for (size_t i = 0; i < values.size(); ++i) {
        const Section& s = view.section(0, i);
        const double moment = moments[i] / member.factor(strength_reduction(s.m, unlimited_strain));
        const double stress = block(s.m.grade).stress * s.m.fcd();
        const double least = if_given(lacks_minimum_steel_, 0, [&] { return minimum_steel(s); });
        values[i] = at_least(steel_for_moment(moment, s.b, s.d(), stress, s.m.fyd()), least);
      }
      return true;
    }
    case PRUMO_STIRRUP_AREA:
    case PRUMO_STIRRUP_SPACING:
      derive_stirrups(view, property == PRUMO_STIRRUP_AREA, values);
      return true;
    default:
      return false;
  }
}

/// The least area, or the greatest spacing, that suits every web.
inline void Code::derive_stirrups(View& view, bool area, std::span<double> values) {
  const Webs webs(view, false);
  for (size_t side = 0; side < webs.count(); ++side) {
    for (size_t i = 0; i < values.size(); ++i) {
      const Web w = webs.at(view.section(side, i), side, i);
      const auto least = [&] { return minimum_stirrups(w); };
      const double value =
          (area ? std::max(stirrups_for_shear(w), if_given(lacks_minimum_stirrups_, 0, least))
                : greatest_stirrup_spacing(w)) +
          taint(w.s) + 0 * w.shear;
      values[i] = side == 0 ? value
                  : area    ? std::max(value, values[i])
                            : std::min(value, values[i]);
    }
  }
}

inline bool Code::derive_named(View& view, uint32_t property, std::span<double> values) {
  if (property == named.shift_length) return from_section(view, &Standard::tension_shift, values);
  if (property == named.least_tension_steel)
    return from_section(view, &Standard::minimum_steel, values);
  if (property == named.straight_anchorage)
    return from_section(view, &Standard::straight_bar_anchorage, values);
  if (property == named.effective_width) {
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = view.section(0, i).b + view.section(0, i).overhang;
    return true;
  }
  const Entry* deflection = find_check("deflection");
  if (property != named.cracked_stiffness || deflection == nullptr ||
      !deflection->scope.holds(view.member.info()))
    return false;
  // The span's own rule gives the long-term flexibility. A node's check adds the creep again.
  view.unit_deflection = true;
  deflection->rule.apply(view, {0, values.data(), work_.arena.take(values.size())});
  for (size_t i = 0; i < values.size(); ++i) {
    const Section& s = view.section(0, i);
    values[i] = std::min(node_long_term_ / values[i], s.m.ec * s.inertia());
  }
  return true;
}

}  // namespace prumo::concrete
