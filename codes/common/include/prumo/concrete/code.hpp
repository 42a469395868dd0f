#pragma once

#include <cstdio>
#include <functional>
#include <optional>
#include <prumo/code.hpp>
#include <prumo/concrete/column_rules.hpp>
#include <prumo/concrete/rules.hpp>
#include <prumo/concrete/steps.hpp>
#include <prumo/concrete/tie.hpp>
#include <prumo/concrete/torsion.hpp>
#include <prumo/stability.hpp>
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
  Scope unless(uint32_t flag) const { return changed(&Scope::without, without | flag); }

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

/// The base of a concrete code. A code overrides clauses of Standard, adds its checks in its
/// constructor, and writes `info` and `combine`. What it leaves out is reported as not checked.
class Code : public Standard {
 public:
  explicit Code(const Node& options) : host_(options.host()) {
    if (const Node flag = options["local_second_order"]) local_second_order = flag.flag();
    if (const Node flag = options["weak_axis"]) checks_weak_axis = flag.flag();
    if (const Node flag = options["torsion"]) checks_torsion_ = flag.flag();
    named = NamedProperties(Names(options));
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
             .fallback("true"),
         Option::flag("weak_axis", "check a plane frame's columns out of their plane too")
             .fallback("true"),
         Option::flag("torsion", "check members in space for their torque").fallback("true")});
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
  void unchecked(const Member& member, const Unchecked& list);

  void explain(const Member& member, uint32_t id, Working& working) {
    View view(member, *this, work_);
    if (entries_.at(id).rule.explain) entries_[id].rule.explain(view, working);
  }

  void calculate(const Member& member, uint32_t id, const Steps& steps) {
    View view(member, *this, work_);
    const Entry& entry = entries_.at(id);
    const Calculation c(view, entry.check.name, steps);
    if (c.is("bending") || c.is("sagging") || c.is("hogging")) c.bending();
    if (c.is("cover")) c.least_size_of("cover", "mm");
    if (c.is("tie_diameter")) c.least_size_of("dia_w", "mm");
    if (c.is("concrete_class")) c.least_size_of("fck", "MPa");
    if (c.is("leg_spacing")) c.leg_spacing();
    if (c.is("ductility")) c.ductility();
    if (c.is("displacement")) c.displacement(PRUMO_QUASI_PERMANENT, node_long_term_);
    if (c.is("drift")) c.displacement(entry.rule.combinations, 1);
    if (view.kind != node) add_own_steps(c);
  }

 protected:
  /// For the equations that a report prints of this code's own clauses.
  virtual void add_own_steps(const Calculation& /*calculation*/) const {}
  /// For what only this code leaves unchecked.
  virtual void add_own_unchecked(View& /*view*/, const Unchecked& /*list*/) const {}

  /// The code's rules for the sway of a frame, which also bring the limits on storey drift.
  void add_stability(const Node& options, const stability::Method& method) {
    stability_.emplace(options, method);
  }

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
    add(flexural.unless(PRUMO_MEMBER_SIMPLE_SPAN | over_support), "sagging", clause, "kN*m",
        bending_of(0));
    add(flexural.unless(PRUMO_MEMBER_SIMPLE_SPAN), "hogging", clause, "kN*m", bending_of(1));
  }

  /// `shear` alone, of every kind of member.
  void add_shear(const char* clause) { add_shear({.shear = clause, .slab_shear = clause}); }

  /// A check whose clause is null is left out.
  struct ShearClauses {
    const char *strut = nullptr, *shear = nullptr, *slab_shear = nullptr;
    const char *minimum = nullptr, *spacing = nullptr, *ties = nullptr, *legs = nullptr;
  };
  void add_shear(const ShearClauses& clauses) {
    const auto given = [&](Scope scope, const char* name, const char* clause, const char* unit,
                           const Rule& rule) {
      if (clause != nullptr) add(scope, name, clause, unit, rule);
    };
    const Rule strut = on_web([](const Standard& code, const Web& w) {
      return Verdict{w.shear, code.strut_resistance(w)};
    });
    const Rule resistance = on_web([](const Standard& code, const Web& w) {
      return Verdict{w.shear, code.shear_resistance(w)};
    });
    const Rule minimum = on_web([](const Standard& code, const Web& w) {
      return Verdict{code.minimum_stirrups(w), w.stirrups};
    });
    const Rule spacing = on_web([](const Standard& code, const Web& w) {
      return Verdict{w.spacing, code.greatest_stirrup_spacing(w)};
    });
    given(beam | column, "strut", clauses.strut, "kN", strut);
    given(Scope(beam | column).giving(PRUMO_STIRRUP_AREA), "shear", clauses.shear, "kN",
          resistance);
    given(slab, "shear", clauses.slab_shear, "kN", resistance);
    for (const Kind kind : {beam, column}) {
      given(Scope(kind).giving(PRUMO_STIRRUP_AREA), "minimum_stirrups",
            kind == beam ? clauses.minimum : clauses.ties, "cm^2/m", minimum);
      given(Scope(kind).giving(PRUMO_STIRRUP_SPACING), "stirrup_spacing",
            kind == beam ? clauses.spacing : clauses.ties, "cm", spacing);
    }
    given(Scope(beam).giving(named.stirrup_legs), "leg_spacing", clauses.legs, "cm", leg_spacing());
    knows_leg_spacing_ = clauses.legs != nullptr;
  }

  /// `double least(const Section&)` is the thinnest tie that a column may have.
  template <class Clause>
  void add_tie_diameter(const char* clause, Clause least) {
    add(Scope(column).giving(PRUMO_STIRRUP_DIAMETER), "tie_diameter", clause, "mm",
        at_least_given(PRUMO_STIRRUP_DIAMETER, least));
  }

  /// For a study that states its exposure. Too little cover for the default one is only listed.
  void add_cover(const char* clause) {
    add(Scope(beam | slab | column).giving(PRUMO_COVER), "cover", clause, "mm",
        at_least_given(PRUMO_COVER, [this](const Section& s) { return minimum_cover(s); }));
  }

  /// `crack_width` of a column in axial tension, under the combinations of one kind.
  void add_tie_cracks(const char* clause, uint32_t kind,
                      std::function<Verdict(const Tie&, double stress)> width) {
    tie_cracks_ = {kind, std::move(width)};
    add(column, "crack_width", clause, "mm",
        {kind, [this, kind](View& view, const Result& result) {
           const double* tension = view.extremes(PRUMO_AXIAL, kind)[0];
           fill_sides(view, result, 0, 1, [&](const Section&, size_t, size_t i) {
             const Tie tie(view, i);
             const double stress = tension[i] == 0 ? 0 : bar_stress(view, tie, kind, i, true);
             const Verdict found = tie_cracks_.width(tie, stress);
             return Verdict{found.demand + 0 * stress, found.capacity};
           });
         }});
  }

  /// A check of the reported design, if the member has it.
  std::optional<Verdict> verdict_of(View& view, std::string_view name) const;

  /// For members in space. It needs the clause `torsion_needs`.
  void add_torsion(const char* strut_clause, const char* clause) {
    if (!checks_torsion_) return;
    const Scope twisted = Scope(beam | column).unless(PRUMO_MEMBER_PLANE | untwisted);
    add(twisted, "torsion_strut", strut_clause, "",
        on_torsion([](const Torsion& needs, const Web&) {
          return Verdict{needs.strut_share, 1};
        }));
    add(twisted.giving(PRUMO_STIRRUP_AREA), "torsion", clause, "cm^2/m",
        on_torsion([](const Torsion& needs, const Web& w) {
          return Verdict{needs.stirrups, w.closed_share * w.stirrups};
        }));
    const Scope beams = Scope(beam).unless(PRUMO_MEMBER_PLANE | untwisted);
    add(beams, "torsion_bottom_steel", clause, "cm^2", torsion_steel(0));
    add(beams, "torsion_top_steel", clause, "cm^2", torsion_steel(1));
  }

  /// `minimum_steel` at the bottom, and `minimum_top_steel` unless the span is simple.
  void add_minimum_steel(Kind kind, const char* clause) {
    const auto minimum = [this](const Section& s) {
      return Verdict{minimum_steel(s), s.tension.area};
    };
    add(Scope(kind).unless(over_support), "minimum_steel", clause, "cm^2", on_section(minimum));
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
    add(Scope(beam).unless(over_support), "span_to_depth", clause, "m",
        on_section([ratio](const Section& s) {
          return Verdict{ratio * s.h, s.span()};
        }));
  }

  /// The least steel yields at a share of the axial force; the others are shares of the section.
  struct ColumnSteel {
    double of_axial, least, most;
  };
  void add_column_steel(const char* clause, const ColumnSteel& limits) {
    add(column, "minimum_steel", clause, "cm^2",
        on_compression([limits](const Section& s, double axial) {
          const double by_force = limits.of_axial * axial / s.m.fyd();
          return Verdict{std::max(by_force, limits.least * s.area()), s.steel()};
        }));
    add(column, "maximum_steel", clause, "cm^2", on_section([limits](const Section& s) {
          return Verdict{s.steel(), limits.most * s.area()};
        }));
  }

  /// `displacement` is the quasi-permanent one times `long_term`; `drift` is immediate. A storey's
  /// drift has a ratio of its own if the code has the option storey_drift_ratio. Call it after
  /// adding `deflection`, whose cracked stiffness the nodes share.
  void add_nodes(const char* clause, double long_term, const char* drift_clause,
                 uint32_t drift_kind, const Node& options) {
    node_long_term_ = long_term;
    Rule vertical =
        node_displacement(PRUMO_QUASI_PERMANENT, long_term, options["deflection_ratio"].number());
    const Entry* spans = find_check("deflection");
    if (spans != nullptr && spans->rule.combinations != vertical.combinations) {
      // The other kinds only decide the cracking, so none of them governs.
      vertical.combinations |= spans->rule.combinations;
      vertical.explain = [](View&, Working& working) { working.combination = Working::none; };
    }
    add(Scope(node).unless(PRUMO_MEMBER_SWAY), "displacement", clause, "mm", vertical);

    const Node whole = options["drift_ratio"], own = options["storey_drift_ratio"];
    const Rule top = node_displacement(drift_kind, 1, whole.number());
    const Rule storey = node_displacement(drift_kind, 1, (own ? own : whole).number());
    add(Scope(node).flagged(PRUMO_MEMBER_SWAY), "drift", drift_clause, "mm",
        {drift_kind, [this, top, storey](View& view, const Result& result) {
           const bool is_storey = stability_ && stability_->is_storey(view.member.info());
           (is_storey ? storey : top).apply(view, result);
         }});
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

  /// A property of the member against `double least(const Section&)`.
  template <class Clause>
  static Rule at_least_given(uint32_t property, Clause least) {
    return {0, [=](View& view, const Result& result) {
              const Column given = view.member[property];
              const size_t side = view.first_side();
              fill_sides(view, result, side, side + 1, [&](const Section& s, size_t, size_t i) {
                return Verdict{least(s), at_least(given[i], 1e-3 * least_size)};
              });
            }};
  }

  const Entry* find_check(std::string_view name) const {
    const auto found = std::ranges::find_if(
        entries_, [&](const Entry& entry) { return entry.check.name == name; });
    return found != entries_.end() ? &*found : nullptr;
  }

  /// `clause()`, or `otherwise` if the code lacks it, which `lacking` then remembers.
  template <class Clause>
  static double if_given(bool& lacking, double otherwise, Clause clause) {
    try {
      return lacking ? otherwise : clause();
    } catch (const MissingClause&) {
      lacking = true;
      return otherwise;
    }
  }

  bool from_section(View& view, double (Standard::*clause)(const Section&) const,
                    std::span<double> values) const;
  bool derive_listed(View& view, uint32_t property, std::span<double> values);
  void derive_stirrups(View& view, bool area, std::span<double> values);
  bool derive_named(View& view, uint32_t property, std::span<double> values);

  void warn(View& view) const;
  bool has_check(const MemberInfo& info, std::initializer_list<std::string_view> names) const;
  void list_missing_checks(View& view, const Unchecked& list) const;
  void list_ignored_forces(View& view, const Unchecked& list) const;
  void list_detailing(View& view, const Unchecked& list);
  void list_outside_range(View& view, const Unchecked& list) const;
  void list_of_column(View& view, const Unchecked& list) const;
  void list_of_deflection(View& view, const Unchecked& list) const;

  Host host_;
  std::vector<Entry> entries_;
  Workspace work_;
  std::optional<stability::Rules> stability_;
  bool checks_torsion_ = true, knows_leg_spacing_ = false;
  struct {
    uint32_t kind = PRUMO_CHARACTERISTIC;
    std::function<Verdict(const Tie&, double)> width{};
  } tie_cracks_;
  double node_long_term_ = 1;
  std::vector<uint32_t> underivable_;
  bool lacks_minimum_steel_ = false, lacks_minimum_stirrups_ = false;
};

}  // namespace prumo::concrete

#include <prumo/concrete/code_derive.hpp>
#include <prumo/concrete/code_review.hpp>
