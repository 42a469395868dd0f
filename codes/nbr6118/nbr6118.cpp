#include <array>
#include <prumo/actions.hpp>
#include <prumo/concrete/code.hpp>

#include "bounds/beam_bounds.hpp"
#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"
#include "steps.hpp"
#include "torsion.hpp"

namespace prumo::nbr6118 {
namespace {

/// Tables 7.1, 7.2 and 13.4.
struct Exposure {
  const char* name;
  double least_fck, slab_cover, cover, crack_width;
};
constexpr std::array<Exposure, 4> exposures{{{"I", 20 * MPa, 20 * mm, 25 * mm, 0.4 * mm},
                                             {"II", 25 * MPa, 25 * mm, 30 * mm, 0.3 * mm},
                                             {"III", 30 * MPa, 35 * mm, 40 * mm, 0.3 * mm},
                                             {"IV", 40 * MPa, 45 * mm, 50 * mm, 0.2 * mm}}};

/// 8.2.8
double alpha_e(const std::string& rock) {
  return rock == "basalt" ? 1.2 : rock == "limestone" ? 0.9 : rock == "sandstone" ? 0.7 : 1.0;
}

/// 9.3.2.1. In 2014 it goes by the surface, and CA-60 is indented.
double eta_1(const std::string& steel, Edition edition) {
  if (steel == "CA-50") return 2.25;
  return steel == "CA-60" && edition == Edition::of_2014 ? 1.4 : 1.0;
}

class Nbr6118 final : public Code {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::text("edition", "the year of the standard").choices("2014|2023").fallback("2023"),
        Option::text("exposure", "the class of environment; else II, and cover is not checked")
            .choices("I|II|III|IV"),
        Option::text("aggregate", "the rock, which scales the elastic modulus")
            .choices("basalt|granite|limestone|sandstone")
            .fallback("granite"),
        Option::text("steel", "the grade of the bars, which sets their bond")
            .choices("CA-25|CA-50|CA-60")
            .fallback("CA-50"),
        actions::factor_option("gamma_c", "partial factor on concrete", "1.4"),
        actions::factor_option("gamma_s", "partial factor on steel", "1.15"),
        Option::number("loading_age", "", "in months, when the lasting load comes on")
            .fallback("1")
            .range(0),
        Option::number("creep_factor", "",
                       "alpha_f, deferred over immediate deflection; else by 17.3.2.1.2")
            .range(0),
        Option::number("steel_stress_limit", "MPa", "limits the bars' stress under frequent loads")
            .range(1),
        Option::number("storey_drift_ratio", "", "a storey's height over its greatest drift")
            .fallback("850")
            .range(1),
        Option::text("column_method", "the approximation of the standard column")
            .choices("curvature|stiffness")
            .fallback("curvature"),
        Option::number("column_steel_limit", "", "greatest steel ratio of a column; laps double it")
            .fallback("0.04")
            .range(0.004, 0.08)};
    return {
        .name = "nbr6118",
        .version = "2",
        .summary = "ABNT NBR 6118 (2014, 2023): concrete beams, one-way slabs and columns",
        .limits =
            "rectangles, T and L beams and round columns of classes C20 to C90, without prestress\n"
            "lateral bending and lateral stability of beams (15.10)\n"
            "shear by model II, and the help of compression (17.4.2)\n"
            "the size of a beam's stirrups, and the spacing of skin bars (18.3.3.2, 18.3.5)\n"
            "columns more slender than 90, and their creep (15.8.3.2, 15.8.4)\n"
            "the size and spacing of a column's bars (18.4.2)\n"
            "gamma_n of cantilever slabs (13.2.4.1)\n"
            "anchorage, laps, punching, fatigue, vibration and fire",
        .member_kinds = member_kinds,
        .options = actions::with_nbr8681(with_shared(std::move(options), "250", "1700"))};
  }

  explicit Nbr6118(const Node& options)
      : Code(options),
        actions_(actions::nbr8681(options)),
        edition_(options["edition"].text() == "2014" ? Edition::of_2014 : Edition::of_2023),
        method_(options["column_method"].text() == "curvature" ? Method::curvature
                                                               : Method::stiffness),
        exposure_(*std::ranges::find(
            exposures, options["exposure"] ? options["exposure"].text() : "II", &Exposure::name)),
        steel_(options["steel"].text()),
        alpha_e_(alpha_e(options["aggregate"].text())),
        eta_1_(eta_1(steel_, edition_)) {
    gamma_c = options["gamma_c"].number();
    gamma_s = options["gamma_s"].number();
    steel_modulus = 210 * GPa;
    steel_strain_limit = 10 * per_mille;
    elliptical_minimum = true;
    add_stability(options, stability::nbr6118());
    add_strength();
    add_service(options);
    add_detailing(options["column_steel_limit"].number());
    if (!options["exposure"]) return;
    add_cover("7.4.7");
    add(beam | slab | column, "concrete_class", "7.4.2", "MPa",
        on_section([this](const Section& s) {
          return Verdict{exposure_.least_fck, s.m.grade};
        }));
  }

  void combine(Combinations& all) const { actions_.combine(all); }

  /// A wider and deeper web under less shear needs fewer stirrups, and may space them wider. The
  /// least stirrups and the skin steel grow with the section.
  BeamRules beam_rules() const {
    const auto limit = [](const Materials& m) { return ductility_limit(m.grade); };
    return {{{"ductility", least_neutral_axis(*this, false, limit)},
             {"deflection", least_deflection(deflection_)}},
            [this](const Beams& all) {
              return std::max(stirrups_for_shear(all.strongest_web()),
                              a_sw_min(all.smallest_web()));
            },
            [](const Beams& all) { return s_max(all.strongest_web()); },
            [this](const Beams& all) { return skin_steel(all.smallest); }};
  }

 private:
  void add_strength() {
    add_bending("17.2");
    add(beam | slab, "ductility", "14.6.4.3", "", on_neutral_axis([](const Section& s, double x) {
          return Verdict{x / s.d(), ductility_limit(s.m.grade)};
        }));
    add(column, "axial_bending", "17.2, 15.8", "", axial_bending());
    add(column, "minimum_moment", "11.3.3.4.3", "", minimum_moment());
    add(column, "slenderness", "15.8.3.3", "", on_each_side([](const Section& s) {
          return Verdict{s.slenderness(), 90};
        }));
    add_shear({.strut = "17.4.2.2",
               .shear = "17.4.2.2",
               .slab_shear = "19.4.1",
               .minimum = "17.4.1.1.1",
               .spacing = "18.3.3.2",
               .ties = "18.4.3",
               .legs = "18.3.3.2"});
    add_tie_diameter("18.4.3", thinnest_tie);
    add_torsion("17.7.2.2", "17.5.1.6, 17.7");
  }

  void add_service(const Node& options) {
    const Scope flexural(beam | slab);
    const double ratio = options["deflection_ratio"].number();
    const bool given = static_cast<bool>(options["creep_factor"]);
    const double creep =
        given ? options["creep_factor"].number() : 2 - xi(options["loading_age"].number());
    const auto deflection = [=](const Section& s, const Service& service, double rho_prime) {
      const Service::Bent& bent = service.quasi_permanent;
      const double deferred = given ? creep : alpha_f(creep, rho_prime);
      return Verdict{bent.ei_delta / ei_eq(s, bent.moment) * (1 + deferred),
                     service.limit(s, ratio)};
    };
    deflection_ = deflection;
    choices_ = {ratio, creep, given, eta_1_, method_};
    add(flexural.giving(PRUMO_ANALYSIS_STIFFNESS), "deflection", "17.3.2, 13.3", "mm",
        on_deflection(PRUMO_QUASI_PERMANENT, [=](const Section& s, const Service& service) {
          return deflection(s, service, s.compression_ratio());
        }));
    add(flexural.giving(PRUMO_BOTTOM_BAR_DIAMETER), "crack_width", "17.3.3.2", "mm",
        on_steel_stress(PRUMO_FREQUENT, [this](const Section& s, const Cracked&, double stress) {
          return Verdict{w_k(s.m, s.tension.diameter, stress, rho_r(s), eta_1_),
                         exposure_.crack_width};
        }));
    add_tie_cracks("17.3.3.2", PRUMO_FREQUENT, [this](const Tie& tie, double stress) {
      const double diameter = tie.s.tension.diameter;
      const double rho = tie.ratio_within(tie.inset + 7.5 * diameter);
      return Verdict{w_k(tie.s.m, diameter, stress, rho, eta_1_), exposure_.crack_width};
    });
    if (options["steel_stress_limit"]) {
      const double limit = options["steel_stress_limit"].number("MPa");
      add(flexural, "steel_stress", "17.3.3.3", "MPa",
          on_steel_stress(PRUMO_FREQUENT, [limit](const Section&, const Cracked&, double stress) {
            return Verdict{stress, limit};
          }));
    }
    add_nodes("13.3", 1 + creep, "13.3", PRUMO_FREQUENT, options);
  }

  void add_detailing(double column_steel_limit) {
    add_minimum_steel(beam, "17.3.5.2.1");
    add_minimum_steel(slab, "19.3.3.2");
    add(beam | slab, "maximum_steel", "17.3.5.2.4", "cm^2", on_section([](const Section& s) {
          return Verdict{s.steel(), 0.04 * s.area()};
        }));
    add(beam, "minimum_width", "13.2.2", "cm", on_section([](const Section& s) {
          return Verdict{12 * cm, s.b};
        }));
    add_span_to_depth("18.3.1", 3);
    add(beam, "bar_centroid", "17.2.4.1", "cm", on_each_side([](const Section& s) {
          const Steel& bars = s.tension;
          return Verdict{
              std::max({bars.outer_depth - bars.depth, bars.depth - bars.inner_depth, 0.0}),
              0.1 * s.h};
        }));

    add_slab_detailing("20.1", "19.3.3.2", "20.1");
    add(slab, "minimum_height", "13.2.4.1", "cm", on_section([](const Section& s) {
          return Verdict{s.cantilever ? 10 * cm : 8 * cm, s.h};
        }));
    add(Scope(slab).giving(PRUMO_BOTTOM_BAR_DIAMETER), "bar_diameter", "20.1", "mm",
        on_each_side([](const Section& s) {
          return Verdict{s.tension.diameter, s.h / 8};
        }));

    add_column_steel("17.3.5.3", {.of_axial = 0.15, .least = 0.004, .most = column_steel_limit});
    add(column, "minimum_width", "13.2.3", "cm", on_section([](const Section& s) {
          return Verdict{14 * cm, std::min(s.b, s.h)};
        }));
    add(column, "minimum_area", "13.2.3", "cm^2", on_section([](const Section& s) {
          return Verdict{360 * cm2, s.area()};
        }));
  }

  double tensile_strength(double fc, double fck) const override { return fctm(fc, fck, edition_); }
  double elastic_modulus(double fc, double fck) const override { return e_cs(fc, fck, alpha_e_); }
  StressBlock block(double fck) const override { return stress_block(fck, edition_); }
  ConcreteLaw law(const Materials& m) const override { return parabola(m, edition_); }

  double strut_resistance(const Web& w) const override { return v_rd2(w); }
  double shear_resistance(const Web& w) const override {
    return w.s.kind == slab ? v_rd1(w) : v_rd3(w);
  }
  double stirrups_for_shear(const Web& w) const override {
    return v_sw_required(w) / v_sw_per_area(w);
  }
  double minimum_stirrups(const Web& w) const override {
    if (w.s.kind != column) return a_sw_min(w);
    return std::max(least_ties(w.s), beam_likeness(w) * a_sw_min(w));
  }
  double greatest_stirrup_spacing(const Web& w) const override {
    if (w.s.kind != column) return s_max(w);
    return beam_likeness(w) == 1 ? std::min(tie_spacing(w.s), s_max(w)) : tie_spacing(w.s);
  }
  double greatest_leg_spacing(const Web& w) const override { return s_t_max(w); }
  Torsion torsion_needs(const Web& w) const override { return torsion_with_shear(w); }
  double effective_projection(const Section& s, const Flange& flange) const override {
    return b_1(s, flange);
  }
  /// 15.10 also wants b >= 0.4 h. A narrower beam is judged by its slenderness, as EN 1992 does.
  double stable_unbraced_length(const Section& s) const override {
    return 50 * s.b / (s.b < 0.4 * s.h ? std::cbrt(s.h / s.b) : 1);
  }

  double column_moment(const Section& s, const ColumnLoad& load) const override {
    return local_second_order ? m_d_tot(s, load, method_) : load.peak;
  }
  double minimum_column_moment(const Section& s, double axial) const override {
    return column_moment(s, ColumnLoad::uniform(axial, m_1d_min(s, axial)));
  }
  double column_force_factor(const Section& s) const override { return gamma_n(s); }

  /// 17.3.5.2.1: what resists 0.8 W0 fctk,sup, and at least 0.15 %.
  double minimum_steel(const Section& s) const override {
    const double moment = 0.8 * s.gross().modulus() * 1.3 * s.m.fctm;
    const double stress = block(s.m.grade).stress * s.m.fcd();
    return std::max(steel_for_moment(moment, s.b, s.d(), stress, s.m.fyd()),
                    0.0015 * s.gross().area);
  }
  /// 17.3.5.2.3
  double skin_steel(const Section& s) const override {
    return s.h > 60 * cm + 1e-9 ? std::min(0.001 * s.b, 5 * cm2) * s.h : 0;
  }
  /// 18.3.2.2
  double bar_gap(double diameter, double aggregate) const override {
    return std::max({20 * mm, diameter, 1.2 * aggregate});
  }
  double layer_gap(double diameter, double aggregate) const override {
    return std::max({20 * mm, diameter, 0.5 * aggregate});
  }
  /// 20.1
  double greatest_bar_spacing(const Section& s) const override {
    return std::min(2 * s.h, 20 * cm);
  }
  double greatest_secondary_spacing(const Section&) const override { return 33 * cm; }
  /// Table 19.1
  double minimum_secondary_steel(const Section& s) const override {
    return std::max({0.2 * s.tension.area / s.b, 0.9 * cm2, 0.5 * minimum_steel(s) / s.b});
  }
  /// 9.4.2.5
  double anchorage_length(const Section& s) const override {
    const double diameter = s.tension.diameter;
    return std::max({0.7 * l_b(s.m, diameter, eta_1_, 1), 10 * diameter, 10 * cm});
  }
  double straight_bar_anchorage(const Section& s) const override {
    return std::max(l_b(s.m, s.tension.diameter, eta_1_, eta_2(s)), 10 * cm);
  }
  /// 17.4.2.2 c) at its greatest; 19.4.1 for a slab
  double tension_shift(const Section& s) const override {
    return (s.kind == slab ? 1.5 : 1) * s.d();
  }
  /// 7.4.7
  double minimum_cover(const Section& s) const override {
    return s.kind == slab ? std::max(exposure_.slab_cover, s.tension.diameter) : exposure_.cover;
  }

  void add_own_unchecked(View& view, const Unchecked& list) const override {
    const Section& s = view.section(view.first_side(), 0);
    const auto is_outside = [](double bar, double least, double most) {
      return bar > 0 && (bar < least - 1e-9 || bar > most + 1e-9);
    };
    const Column stirrup = view.member.find(PRUMO_STIRRUP_DIAMETER);
    if (s.kind == beam && stirrup && is_outside(stirrup[0], 5 * mm, s.b / 10))
      list.add("stirrup_diameter", "18.3.3.2 wants 5 mm to a tenth of the width, which it misses");
    if (s.kind == column && is_outside(s.tension.diameter, 10 * mm, std::min(s.b, s.h) / 8))
      list.add("bar_diameter", "18.4.2.1 wants 10 mm to an eighth of the side, which it misses");
  }
  void add_own_steps(const Calculation& c) const override { add_steps(c, choices_); }

  void review(const Section& s, std::vector<std::string>& warnings) const override {
    review_range("a concrete strength", s.m.grade, 20, 90, "NBR 6118", warnings);
    if (s.m.grade < exposure_.least_fck - 1) {
      warnings.push_back(std::string("exposure class ") + exposure_.name + " needs an fck of " +
                         figure(exposure_.least_fck / MPa) + " MPa or more (table 7.1)");
    }
    const char* nearest = s.m.fy < 375 * MPa ? "CA-25" : s.m.fy < 550 * MPa ? "CA-50" : "CA-60";
    if (s.kind != column && steel_ != nearest) {
      warnings.push_back("the bars bond as " + steel_ + ", but their strength is that of " +
                         nearest + "; set code.nbr6118.steel");
    }
    review_side_ratio(s, 5, warnings);
    if (s.kind == slab && s.cantilever && s.h < 19 * cm) {
      warnings.emplace_back(
          "a cantilever slab under 19 cm needs gamma_n (13.2.4.1), which is not applied");
    }
  }

  actions::PartialFactors actions_;
  Choices choices_;
  Edition edition_;
  Method method_;
  Exposure exposure_;
  std::string steel_;
  double alpha_e_, eta_1_;
  DeflectionClause deflection_;
};

}  // namespace
}  // namespace prumo::nbr6118

PRUMO_DETAIL_ENTRY(prumo::concrete::BoundedGlue<prumo::nbr6118::Nbr6118>)
