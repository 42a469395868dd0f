#pragma once

#include <prumo/abi.h>

#include <algorithm>
#include <cstdio>
#include <prumo/combinations.hpp>
#include <prumo/framing.hpp>
#include <prumo/plugin.hpp>
#include <string>
#include <utility>
#include <vector>

/// Load-combination schemes that design codes share. A code adds a scheme's options to its own,
/// reads the scheme in its constructor, and calls its `combine`.
///
/// Here each case is an action: live cases may act together, and those of any other kind exclude
/// one another. A model may then join cases into actions, and pattern them: see ext/situations.h.
namespace prumo::actions {

/// A factor for each variable action. One that was declared by name takes the live load's.
struct Variable {
  double live = 0, wind = 0, snow = 0;
  /// That of a change of temperature, and the number of that action; 0 if it has none of its own.
  double temperature = 0;
  uint32_t temperature_action = 0;

  double of(uint32_t action) const {
    if (action == temperature_action && action != 0) return temperature;
    return action == PRUMO_WIND ? wind : action == PRUMO_SNOW ? snow : live;
  }
  Variable operator*(const Variable& v) const {
    const uint32_t action = std::max(temperature_action, v.temperature_action);
    return {live * v.live, wind * v.wind, snow * v.snow, of(action) * v.of(action), action};
  }
};

/// One expression of a standard: a factor on the dead load, on the leading case, and on the rest.
struct Expression {
  double dead = 1;
  Variable leading{};  ///< an action with 0 never leads
  Variable accompanying{};
  bool may_be_absent = false;  ///< also leave out each accompanying action, in case it relieves
};

namespace detail {

using Factors = std::vector<double>;

/// Adds it under a name such as "1.4 dead + 1.4 live".
inline void add(Combinations& all, uint32_t kind, const Factors& factors) {
  std::string name;
  for (size_t i = 0; i < factors.size(); ++i) {
    if (factors[i] == 0) continue;
    char number[32];
    std::snprintf(number, sizeof number, "%.4g ", factors[i]);
    name.append(name.empty() ? "" : " + ").append(factors[i] == 1 ? "" : number);
    name.append(all.cases()[i].name);
  }
  all.add(kind, name.empty() ? "no load" : name,
          [&](const LoadCase& load) { return factors[&load - all.cases().data()]; });
}

inline Factors dead_alone(const Combinations& all, double factor) {
  Factors factors;
  for (const LoadCase& load : all.cases())
    factors.push_back(load.action == PRUMO_DEAD ? factor : 0);
  return factors;
}

/// The ways in which the cases of one action can join `base`.
inline std::vector<Factors> accompany(const Combinations& all, const Factors& base, uint32_t action,
                                      const Expression& expression) {
  std::vector<Factors> ways;
  for (size_t i = 0; i < base.size(); ++i) {
    if (all.cases()[i].action != action) continue;
    if (base[i] != 0 && action != PRUMO_LIVE) return {base};
    if (base[i] != 0) continue;
    if (ways.empty() || action != PRUMO_LIVE) ways.push_back(base);
    ways.back()[i] = expression.accompanying.of(action);
  }
  if (ways.empty() || expression.may_be_absent) ways.push_back(base);
  return ways;
}

}  // namespace detail

inline bool has_dead(const Combinations& all) {
  return std::ranges::any_of(all.cases(), [](const LoadCase& c) { return c.action == PRUMO_DEAD; });
}

/// The dead load alone.
inline void add_dead(Combinations& all, uint32_t kind, double factor = 1) {
  detail::add(all, kind, detail::dead_alone(all, factor));
}

/// Each variable case leads in turn. Returns whether any did.
inline bool add_leading(Combinations& all, uint32_t kind, const Expression& expression) {
  bool any = false;
  uint32_t last_action = PRUMO_SNOW;
  for (const LoadCase& load : all.cases()) last_action = std::max(last_action, load.action);
  for (size_t leader = 0; leader < all.cases().size(); ++leader) {
    const uint32_t leading_action = all.cases()[leader].action;
    if (leading_action == PRUMO_DEAD || expression.leading.of(leading_action) == 0) continue;
    any = true;
    std::vector<detail::Factors> ways{detail::dead_alone(all, expression.dead)};
    ways[0][leader] = expression.leading.of(leading_action);
    for (uint32_t action = PRUMO_LIVE; action <= last_action; ++action) {
      for (const detail::Factors& base : std::exchange(ways, {})) {
        for (detail::Factors& way : detail::accompany(all, base, action, expression)) {
          ways.push_back(std::move(way));
        }
      }
    }
    for (const detail::Factors& way : ways) detail::add(all, kind, way);
  }
  return any;
}

/// A service combination, which is the dead load alone if no case leads.
inline void add_service(Combinations& all, uint32_t kind, Variable leading, Variable accompanying) {
  if (!add_leading(all, kind, {1, leading, accompanying})) add_dead(all, kind);
}

inline Option favourable_option() {
  return Option::flag("favourable", "also combine with loads that relieve at their least value")
      .fallback("true");
}

inline Option factor_option(const char* name, const char* help, const char* fallback) {
  return Option::number(name, "", help).fallback(fallback).range(0.1, 10);
}

/// How a sample takes the loads that accompany the leading one in an ultimate combination.
enum class Companions {
  full,    ///< as they are sampled
  reduced  ///< by the code's rule
};

inline Option companions_option() {
  return Option::text("companions",
                      "in a rating, whether loads beside the leading one act in full or reduced")
      .choices("full|reduced");
}

inline Companions read_companions(const Node& options, Companions otherwise) {
  const Node given = options["companions"];
  return !given ? otherwise : given.text() == "full" ? Companions::full : Companions::reduced;
}

namespace detail {

/// The factors of `all`'s loads, which are 0 or 1 in a sample that takes them in full.
inline Variable as_taken(const Combinations& all, Companions companions, Variable factors) {
  for (double* factor : {&factors.live, &factors.wind, &factors.snow, &factors.temperature}) {
    if (companions == Companions::full && *factor != 0) *factor = all.factor(*factor);
  }
  return factors;
}

}  // namespace detail

/// Partial factors gamma with combination factors psi, as in NBR 8681 and EN 1990.
struct PartialFactors {
  double gamma_g = 1, gamma_g_favourable = 1;
  Variable gamma_q{1, 1, 1};
  Variable psi0{1, 1, 1}, psi1{1, 1, 1}, psi2{1, 1, 1};
  double xi = 1;  ///< below 1: the pair EN 1990 6.10a and 6.10b, in place of 6.10
  bool favourable = true;
  /// NBR 8681's rare combination takes psi1 of the accompanying loads, where EN 1990 takes psi0.
  bool characteristic_psi1 = false;
  Companions companions = Companions::reduced;

  void combine(Combinations& all) const {
    const Variable gamma{all.factor(gamma_q.live), all.factor(gamma_q.wind),
                         all.factor(gamma_q.snow), all.factor(gamma_q.temperature),
                         gamma_q.temperature_action};
    const Variable accompanying = detail::as_taken(all, companions, gamma * psi0);
    const auto ultimate = [&](double dead, const Variable& leading) {
      return add_leading(all, PRUMO_ULTIMATE, {dead, leading, accompanying, favourable});
    };
    const bool any = ultimate(all.factor(xi * gamma_g), gamma);
    const bool paired = all.factor(xi) < 1;
    if (paired) ultimate(gamma_g, gamma * psi0);
    if (favourable) ultimate(all.factor(gamma_g_favourable), gamma);
    if (!any || ((favourable || paired) && has_dead(all))) {
      add_dead(all, PRUMO_ULTIMATE, all.factor(gamma_g));
    }
    // Permanent loads that may relieve one another: of several origins, or on an overhang.
    const auto origins = std::ranges::count(all.cases(), uint32_t{PRUMO_DEAD}, &LoadCase::action);
    if (favourable && origins > (any ? 1 : 0))
      add_dead(all, PRUMO_ULTIMATE, all.factor(gamma_g_favourable));
    add_service(all, PRUMO_CHARACTERISTIC, {1, 1, 1}, characteristic_psi1 ? psi1 : psi0);
    add_service(all, PRUMO_FREQUENT, psi1, psi2);
    add_service(all, PRUMO_QUASI_PERMANENT, psi2, psi2);
    add_dead(all, PRUMO_PERMANENT);
  }
};

namespace detail {

struct Psi {
  double combination, frequent, quasi_permanent;
};

inline void add_partial_factor_options(std::vector<Option>& options, const char* gamma_g,
                                       const char* gamma_q, const char* gamma_w) {
  options.insert(
      options.end(),
      {Option::text("occupancy", "the use of the building, which sets the live load's psi")
           .choices("residential|office|public|storage|roof")
           .fallback("residential"),
       factor_option("gamma_g", "partial factor on dead load", gamma_g),
       factor_option("gamma_g_favourable", "partial factor on dead load that relieves", "1"),
       factor_option("gamma_q", "partial factor on live load and snow", gamma_q),
       factor_option("gamma_w", "partial factor on wind", gamma_w),
       Option::number("psi0", "", "live load's combination factor; else by occupancy").range(0, 1),
       Option::number("psi1", "", "live load's frequent factor; else by occupancy").range(0, 1),
       Option::number("psi2", "", "live load's sustained factor; else by occupancy").range(0, 1),
       favourable_option(), companions_option()});
}

inline PartialFactors read_partial_factors(const Node& options, Psi live, Psi wind, Psi snow) {
  const auto given = [&](const char* key, double tabled) {
    return options[key] ? options[key].number() : tabled;
  };
  const double gamma_q = options["gamma_q"].number();
  return {.gamma_g = options["gamma_g"].number(),
          .gamma_g_favourable = options["gamma_g_favourable"].number(),
          .gamma_q = {gamma_q, options["gamma_w"].number(), gamma_q},
          .psi0 = {given("psi0", live.combination), wind.combination, snow.combination},
          .psi1 = {given("psi1", live.frequent), wind.frequent, snow.frequent},
          .psi2 = {given("psi2", live.quasi_permanent), wind.quasi_permanent, snow.quasi_permanent},
          .favourable = options["favourable"].flag()};
}

inline void add_temperature(PartialFactors& scheme, const Node& options, double gamma, Psi psi) {
  const uint32_t action = Names(options).action(framing::temperature);
  const auto set = [&](Variable& factors, double value) {
    factors.temperature = value;
    factors.temperature_action = action;
  };
  set(scheme.gamma_q, gamma);
  set(scheme.psi0, psi.combination);
  set(scheme.psi1, psi.frequent);
  set(scheme.psi2, psi.quasi_permanent);
}

}  // namespace detail

/// A code's `options` with those of NBR 8681, whose default factors depend on the material.
inline std::vector<Option> with_nbr8681(std::vector<Option> options, const char* gamma_g = "1.4",
                                        const char* gamma_q = "1.4") {
  detail::add_partial_factor_options(options, gamma_g, gamma_q, "1.4");
  return options;
}

/// NBR 8681 5.1.3 and table 6. It knows no snow, which counts here as a live load on a roof.
inline PartialFactors nbr8681(const Node& options, Companions by_default = Companions::reduced) {
  const std::string use = options["occupancy"].text();
  const detail::Psi stored{0.8, 0.7, 0.6};
  const detail::Psi live = use == "residential"                 ? detail::Psi{0.5, 0.4, 0.3}
                           : use == "office" || use == "public" ? detail::Psi{0.7, 0.6, 0.4}
                                                                : stored;
  PartialFactors scheme = detail::read_partial_factors(options, live, {0.6, 0.3, 0}, stored);
  detail::add_temperature(scheme, options, 1.2, {0.6, 0.5, 0.3});
  scheme.characteristic_psi1 = true;
  scheme.companions = read_companions(options, by_default);
  return scheme;
}

inline std::vector<Option> with_en1990(std::vector<Option> options) {
  detail::add_partial_factor_options(options, "1.35", "1.5", "1.5");
  options.push_back(Option::number("xi", "", "below 1 (0.85): 6.10a and 6.10b in place of 6.10")
                        .fallback("1")
                        .range(0.5, 1));
  return options;
}

/// EN 1990 6.4.3.2, 6.5.3 and table A1.1, with snow below 1000 m.
inline PartialFactors en1990(const Node& options, Companions by_default = Companions::reduced) {
  const std::string use = options["occupancy"].text();
  const detail::Psi live = use == "public"    ? detail::Psi{0.7, 0.7, 0.6}
                           : use == "storage" ? detail::Psi{1, 0.9, 0.8}
                           : use == "roof"    ? detail::Psi{0, 0, 0}
                                              : detail::Psi{0.7, 0.5, 0.3};
  PartialFactors scheme = detail::read_partial_factors(options, live, {0.6, 0.2, 0}, {0.5, 0.2, 0});
  detail::add_temperature(scheme, options, scheme.gamma_q.live, {0.6, 0.5, 0});
  scheme.xi = options["xi"].number();
  scheme.companions = read_companions(options, by_default);
  return scheme;
}

/// ASCE 7-16 2.3.1, which is ACI 318-19 table 5.3.1, without earthquake. Snow stands for any load
/// on a roof. The standard fixes no service combinations; these follow its appendix CC.
struct LoadFactors {
  double sustained_live = 0.5;
  bool favourable = true;
  Companions companions = Companions::full;

  void combine(Combinations& all) const {
    // The standard has no psi. A reduced companion keeps its share of the factor that it has when
    // it leads.
    const Variable unit{all.factor(1.6) / 1.6, 1, all.factor(1.6) / 1.6};
    const auto ultimate = [&](double dead, const Variable& leading, const Variable& rest) {
      return add_leading(all, PRUMO_ULTIMATE,
                         {all.factor(dead), leading * unit,
                          detail::as_taken(all, companions, rest * unit), favourable});
    };
    bool any = ultimate(1.2, {.live = 1.6}, {.live = 1.6, .snow = 0.5});
    any |= ultimate(1.2, {.snow = 1.6}, {.live = 1});
    any |= ultimate(1.2, {.snow = 1.6}, {.wind = 0.5});
    any |= ultimate(1.2, {.wind = 1}, {.live = 1, .snow = 0.5});
    ultimate(0.9, {.wind = 1}, {});
    if (!any || has_dead(all)) add_dead(all, PRUMO_ULTIMATE, all.factor(1.4));
    for (const uint32_t kind : {PRUMO_CHARACTERISTIC, PRUMO_FREQUENT}) {
      const bool live_leads = add_leading(all, kind, {1, {.live = 1}, {.live = 1}});
      const bool others_lead = add_leading(all, kind, {1, {.wind = 0.6, .snow = 1}, {.live = 0.5}});
      if (!live_leads && !others_lead) add_dead(all, kind);
    }
    add_service(all, PRUMO_QUASI_PERMANENT, {.live = sustained_live}, {.live = sustained_live});
    add_dead(all, PRUMO_PERMANENT);
  }
};

inline std::vector<Option> with_asce7(std::vector<Option> options) {
  options.push_back(Option::number("sustained_live", "", "the share of the live load that stays")
                        .fallback("0.5")
                        .range(0, 1));
  options.push_back(favourable_option());
  options.push_back(companions_option());
  return options;
}

inline LoadFactors asce7(const Node& options) {
  return {options["sustained_live"].number(), options["favourable"].flag(),
          read_companions(options, Companions::full)};
}

}  // namespace prumo::actions
