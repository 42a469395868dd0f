#pragma once

#include <cstdio>
#include <prumo/code.hpp>
#include <prumo/concrete/column_rules.hpp>
#include <prumo/concrete/rules.hpp>
#include <prumo/units.hpp>
#include <span>
#include <string>
#include <vector>

namespace prumo::concrete {

/// For Info::member_kinds.
inline constexpr const char* member_kinds =
    PRUMO_CONCRETE_BEAM "|" PRUMO_CONCRETE_SLAB "|" PRUMO_CONCRETE_COLUMN "|" PRUMO_NODE;

/// A number for a message.
inline std::string figure(double value) {
  char text[32];
  std::snprintf(text, sizeof text, "%.4g", value);
  return text;
}

/// The members that a check applies to.
struct Scope {
  Scope(uint32_t kind_bits) : kinds(kind_bits) {}
  Scope giving(uint32_t wanted) const { return changed(&Scope::property, wanted); }
  Scope flagged(uint32_t flag) const { return changed(&Scope::with, flag); }
  Scope unless(uint32_t flag) const { return changed(&Scope::without, flag); }

  bool holds(const MemberInfo& info) const {
    return (kinds & kind_of(info)) != 0 && (property == none || info.has(property)) &&
           (with == 0 || info.flagged(with)) && !info.flagged(without);
  }

  static constexpr uint32_t none = ~uint32_t{0};
  uint32_t kinds, property = none, with = 0, without = 0;

 private:
  Scope changed(uint32_t Scope::*field, uint32_t value) const {
    Scope copy = *this;
    copy.*field = value;
    return copy;
  }
};

/// The base of a concrete code. A code overrides the clauses of Standard, adds its checks in its
/// constructor, and writes `info` and `combine`.
class Code : public Standard {
 public:
  explicit Code(const Node& options) : host_(options.host()) {
    local_second_order = options["local_second_order"].flag();
  }

  /// A code's `options` with those that this class and its helpers read.
  static std::vector<Option> with_shared(std::vector<Option> options, const char* deflection_ratio,
                                         const char* drift_ratio) {
    options.insert(
        options.end(),
        {Option::number("deflection_ratio", "", "the span over the greatest deflection")
             .fallback(deflection_ratio)
             .range(1),
         Option::number("drift_ratio", "", "the height over the greatest sway")
             .fallback(drift_ratio)
             .range(1),
         Option::flag("local_second_order", "add the second-order moments of slender columns")
             .fallback("true")});
    return options;
  }

  std::vector<Check> checks(const MemberInfo& info) const {
    std::vector<Check> listed;
    for (const Entry& entry : entries_) {
      if (entry.scope.holds(info)) listed.push_back(entry.check);
    }
    return listed;
  }

  void check(const Member& member, const CheckResults& results) {
    View view(member, *this, work_);
    for (const Entry& entry : entries_) {
      if (const Result* result = results.find(entry.check.id)) entry.rule.apply(view, *result);
    }
    if (member.reporting() && view.kind != node) warn(view);
  }

  bool derive(const Member& member, uint32_t property, std::span<double> values);

 protected:
  /// The texts are string literals.
  void add(Scope scope, const char* name, const char* clause, const char* unit, Rule rule) {
    const Check check{static_cast<uint32_t>(entries_.size()), name, clause, unit,
                      rule.combinations};
    entries_.push_back({scope, check, std::move(rule)});
  }

  /// `bending` on a simple span; else `sagging` and `hogging`, so that neither has a kink.
  void add_bending(const char* clause) {
    const Scope flexural(beam | slab);
    add(flexural.flagged(PRUMO_MEMBER_SIMPLE_SPAN), "bending", clause, "kN*m", simple_bending());
    add(flexural.unless(PRUMO_MEMBER_SIMPLE_SPAN), "sagging", clause, "kN*m", bending_of(0));
    add(flexural.unless(PRUMO_MEMBER_SIMPLE_SPAN), "hogging", clause, "kN*m", bending_of(1));
  }

  struct ShearClauses {
    const char *strut, *shear, *slab_shear, *minimum, *spacing, *ties;
  };
  void add_shear(const ShearClauses& clauses) {
    const Rule resistance = on_web([](const Standard& code, const Web& w) {
      return Verdict{w.shear, code.shear_resistance(w)};
    });
    const Rule minimum = on_web([](const Standard& code, const Web& w) {
      return Verdict{code.minimum_stirrups(w), w.stirrups};
    });
    const Rule spacing = on_web([](const Standard& code, const Web& w) {
      return Verdict{w.spacing, code.greatest_stirrup_spacing(w)};
    });
    add(beam | column, "strut", clauses.strut, "kN", on_web([](const Standard& code, const Web& w) {
          return Verdict{w.shear, code.strut_resistance(w)};
        }));
    add(Scope(beam | column).giving(PRUMO_STIRRUP_AREA), "shear", clauses.shear, "kN", resistance);
    add(slab, "shear", clauses.slab_shear, "kN", resistance);
    for (const Kind kind : {beam, column}) {
      add(Scope(kind).giving(PRUMO_STIRRUP_AREA), "minimum_stirrups",
          kind == beam ? clauses.minimum : clauses.ties, "cm^2/m", minimum);
      add(Scope(kind).giving(PRUMO_STIRRUP_SPACING), "stirrup_spacing",
          kind == beam ? clauses.spacing : clauses.ties, "cm", spacing);
    }
  }

  /// `minimum_steel` at the bottom, and `minimum_top_steel` unless the span is simple.
  void add_minimum_steel(Kind kind, const char* clause) {
    const auto minimum = [this](const Section& s) {
      return Verdict{minimum_steel(s), s.tension.area};
    };
    add(kind, "minimum_steel", clause, "cm^2", on_section(minimum));
    add(Scope(kind).unless(PRUMO_MEMBER_SIMPLE_SPAN), "minimum_top_steel", clause, "cm^2",
        on_section(minimum, 1));
  }

  void add_slab_detailing(const char* main, const char* secondary, const char* secondary_spacing) {
    add(Scope(slab).giving(PRUMO_BAR_SPACING), "bar_spacing", main, "cm",
        on_section([this](const Section& s) {
          return Verdict{s.bar_spacing, greatest_bar_spacing(s)};
        }));
    add(Scope(slab).giving(PRUMO_SECONDARY_STEEL), "secondary_steel", secondary, "cm^2/m",
        on_section([this](const Section& s) {
          return Verdict{minimum_secondary_steel(s), at_least(s.secondary_steel, least_area)};
        }));
    add(Scope(slab).giving(PRUMO_SECONDARY_SPACING), "secondary_spacing", secondary_spacing, "cm",
        on_section([this](const Section& s) {
          return Verdict{s.secondary_spacing, greatest_secondary_spacing(s)};
        }));
  }

  /// Past this ratio a member is a deep beam.
  void add_span_to_depth(const char* clause, double ratio) {
    add(beam, "span_to_depth", clause, "m", on_section([ratio](const Section& s) {
          return Verdict{ratio * s.h, s.span()};
        }));
  }

  /// The least steel yields at a share of the axial force; the others are shares of the section.
  struct ColumnSteel {
    double of_axial, least, most;
  };
  void add_column_steel(const char* clause, const ColumnSteel& limits) {
    add(column, "minimum_steel", clause, "cm^2",
        on_column_load([limits](const Section& s, const ColumnLoad& load) {
          const double by_force = limits.of_axial * load.axial / s.m.fyd();
          return Verdict{std::max(by_force, limits.least * s.area()), s.steel()};
        }));
    add(column, "maximum_steel", clause, "cm^2", on_section([limits](const Section& s) {
          return Verdict{s.steel(), limits.most * s.area()};
        }));
  }

  /// `displacement` is the quasi-permanent one times `long_term`; `drift` is immediate.
  void add_nodes(const char* clause, double long_term, const char* drift_clause,
                 uint32_t drift_kind, const Node& options) {
    add(Scope(node).unless(PRUMO_MEMBER_SWAY), "displacement", clause, "mm",
        node_displacement(PRUMO_QUASI_PERMANENT, long_term, options["deflection_ratio"].number()));
    add(Scope(node).flagged(PRUMO_MEMBER_SWAY), "drift", drift_clause, "mm",
        node_displacement(drift_kind, 1, options["drift_ratio"].number()));
  }

  /// Warns of a strength outside a range, which is in MPa.
  static void review_range(const std::string& what, double strength, double least, double most,
                           const char* standard, std::vector<std::string>& warnings) {
    const double value = strength / units::MPa;
    if (value > least - 1e-6 && value < most + 1e-6) return;
    warnings.push_back(what + " of " + figure(value) + " MPa is outside the range of " + standard +
                       ", " + figure(least) +
                       (std::isinf(most) ? " MPa or more" : " to " + figure(most) + " MPa"));
  }

  static void review_side_ratio(const Section& s, double most, std::vector<std::string>& warnings) {
    if (s.kind != column || std::max(s.b, s.h) < most * std::min(s.b, s.h) + 1e-9) return;
    warnings.push_back("a column with a side ratio above " + figure(most) +
                       " is a wall, and the rules for walls are not covered");
  }

 private:
  struct Entry {
    Scope scope;
    Check check;
    Rule rule;
  };

  void warn(View& view) const;

  Host host_;
  std::vector<Entry> entries_;
  Workspace work_;
};

inline bool Code::derive(const Member& member, uint32_t property, std::span<double> values) {
  View view(member, *this, work_);
  const auto from_column = [&](Column found) {
    for (size_t i = 0; i < values.size(); ++i) values[i] = found[i];
    return true;
  };
  const auto from_section = [&](double (Standard::*clause)(const Section&) const) {
    for (size_t i = 0; i < values.size(); ++i) {
      values[i] = (this->*clause)(view.section(0, i)) + taint(view.section(0, i));
    }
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
      return from_section(&Standard::skin_steel);
    case PRUMO_BAR_SPACING:
      return from_section(&Standard::greatest_bar_spacing);
    case PRUMO_SECONDARY_STEEL:
      return from_section(&Standard::minimum_secondary_steel);
    case PRUMO_SECONDARY_SPACING:
      return from_section(&Standard::greatest_secondary_spacing);
    case PRUMO_ANCHORAGE_LENGTH:
      return from_section(&Standard::anchorage_length);
    case PRUMO_MAIN_STEEL: {
      const double* moments = view.bending_moments(PRUMO_ULTIMATE)[0];
      for (size_t i = 0; i < values.size(); ++i) {
        const Section& s = view.section(0, i);
        const double moment = moments[i] / member.factor(strength_reduction(s.m, unlimited_strain));
        const double stress = block(s.m.grade).stress * s.m.fcd();
        values[i] =
            at_least(steel_for_moment(moment, s.b, s.d(), stress, s.m.fyd()), minimum_steel(s));
      }
      return true;
    }
    case PRUMO_STIRRUP_AREA:
    case PRUMO_STIRRUP_SPACING: {
      const Webs webs(view, false);
      const bool area = property == PRUMO_STIRRUP_AREA;
      for (size_t side = 0; side < webs.count(); ++side) {
        for (size_t i = 0; i < values.size(); ++i) {
          const Web w = webs.at(view.section(side, i), side, i);
          const double value = (area ? std::max(stirrups_for_shear(w), minimum_stirrups(w))
                                     : greatest_stirrup_spacing(w)) +
                               taint(w.s) + 0 * w.shear;
          values[i] = side == 0 ? value
                      : area    ? std::max(value, values[i])
                                : std::min(value, values[i]);
        }
      }
      return true;
    }
    default:
      return false;
  }
}

inline void Code::warn(View& view) const {
  using units::mm;
  const Member& member = view.member;
  const std::string members = view.kind == beam ? "beams" : view.kind == slab ? "slabs" : "columns";
  std::vector<std::string> warnings;
  if (view.kind != slab && !member.info().has(PRUMO_STIRRUP_AREA)) {
    warnings.push_back("the model gives no stirrups for its " + members +
                       ", so in shear only their struts are checked");
  }
  for (size_t i = 0; i < view.count(); ++i) {
    const Section& s = view.section(0, i);
    const auto greatest = [&](uint32_t effect) { return view.extremes(effect, PRUMO_ULTIMATE); };
    review(s, warnings);
    const Column cover = member.find(PRUMO_COVER);
    if (cover && cover[i] < minimum_cover(s) - 1e-9) {
      warnings.push_back("a cover of " + figure(cover[i] / mm) + " mm is less than the " +
                         figure(minimum_cover(s) / mm) + " mm that the code asks of " + members +
                         " in this exposure");
    }
    if (view.kind != column && greatest(PRUMO_AXIAL)[1][i] > 0.1 * s.m.grade * s.area()) {
      warnings.push_back("some " + members + " carry a compression above 0.1 fck A, which their " +
                         "checks ignore; model them as columns");
    }
    // The usual thresholds: a quarter of the cracking torque, and the cracking moment.
    if (greatest(PRUMO_TORSION).magnitude(i) >
        s.m.fctm * s.area() * s.area() / (12 * (s.b + s.h))) {
      warnings.push_back("some " + members + " carry more than a quarter of their cracking " +
                         "torque, and torsion is not checked");
    }
    if (view.kind != column &&
        greatest(PRUMO_LATERAL_MOMENT).magnitude(i) > s.m.fctm * s.area() * s.b / 6) {
      warnings.push_back("some " + members + " crack in lateral bending, which is not checked");
    }
  }
  for (const std::string& warning : warnings) host_.warn(warning);
}

}  // namespace prumo::concrete
