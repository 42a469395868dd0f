#include <array>
#include <prumo/actions.hpp>
#include <prumo/concrete/code.hpp>

#include "bounds/beam_bounds.hpp"
#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"
#include "steps.hpp"
#include "torsion.hpp"

namespace prumo::en1992 {
namespace {

/// Tables 4.4N (structural class S4), 7.1N and E.1N.
struct Exposure {
  const char* name;
  double c_min_dur, crack_width, indicative_fck;
};
constexpr std::array<Exposure, 11> exposures{{{"X0", 10 * mm, 0.4 * mm, 12 * MPa},
                                              {"XC1", 15 * mm, 0.4 * mm, 20 * MPa},
                                              {"XC2", 25 * mm, 0.3 * mm, 25 * MPa},
                                              {"XC3", 25 * mm, 0.3 * mm, 30 * MPa},
                                              {"XC4", 30 * mm, 0.3 * mm, 30 * MPa},
                                              {"XD1", 35 * mm, 0.3 * mm, 30 * MPa},
                                              {"XD2", 40 * mm, 0.3 * mm, 30 * MPa},
                                              {"XD3", 45 * mm, 0.3 * mm, 35 * MPa},
                                              {"XS1", 35 * mm, 0.3 * mm, 30 * MPa},
                                              {"XS2", 40 * mm, 0.3 * mm, 35 * MPa},
                                              {"XS3", 45 * mm, 0.3 * mm, 35 * MPa}}};

class En1992 final : public Code {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::text("exposure", "the class of environment; else XC1, and cover is not checked")
            .choices("X0|XC1|XC2|XC3|XC4|XD1|XD2|XD3|XS1|XS2|XS3"),
        actions::factor_option("gamma_c", "partial factor on concrete", "1.5"),
        actions::factor_option("gamma_s", "partial factor on steel", "1.15"),
        Option::number("alpha_cc", "", "long-term factor on the compressive strength")
            .fallback("1")
            .range(0.8, 1),
        Option::number("cot_theta", "", "of the flattest struts allowed")
            .fallback("2.5")
            .range(1, 3),
        Option::number("creep", "", "the final creep coefficient, for deflections")
            .fallback("2")
            .range(0, 10),
        Option::number("effective_creep", "", "phi_ef of columns; 2.14 gives A = 0.7 in 5.8.3.1")
            .fallback("2.14")
            .range(0, 10),
        Option::number("crack_limit", "mm", "the greatest crack width; else by exposure")
            .range(1e-6),
        Option::number("cover_allowance", "mm", "for deviation, added to the minimum cover")
            .fallback("10 mm")
            .range(0),
        Option::number("steel_stress_ratio", "", "k3: characteristic bar stress over fyk")
            .fallback("0.8")
            .range(0.1, 1)};
    return {.name = "en1992",
            .version = "2",
            .summary = "EN 1992-1-1:2004 with EN 1990: concrete beams, one-way slabs and columns",
            .limits =
                "rectangles, T and L beams and round columns of classes C12 to C90, with ribbed "
                "bars and without prestress\n"
                "lateral bending and lateral stability of beams (5.9)\n"
                "the help of compression in shear, and the shift of the tensile force (6.2.3)\n"
                "the diameter of a column's bars, and cross-ties (9.5.2, 9.5.3)\n"
                "concrete stress limits, shrinkage, and deflection after finishes (7.2, 7.4)\n"
                "anchorage, laps, punching, fatigue, vibration and fire",
            .member_kinds = member_kinds,
            .options = actions::with_en1990(with_shared(std::move(options), "250", "500"))};
  }

  explicit En1992(const Node& options)
      : Code(options),
        actions_(actions::en1990(options)),
        exposure_(*std::ranges::find(
            exposures, options["exposure"] ? options["exposure"].text() : "XC1", &Exposure::name)),
        alpha_cc_(options["alpha_cc"].number()),
        truss_{alpha_cc_, options["cot_theta"].number()},
        phi_ef_(options["effective_creep"].number()),
        cover_allowance_(options["cover_allowance"].number("mm")) {
    gamma_c = options["gamma_c"].number();
    gamma_s = options["gamma_s"].number();
    if (options["crack_limit"]) exposure_.crack_width = options["crack_limit"].number("mm");
    add_stability(options, stability::en1992());
    add_bending("6.1");
    add(beam | slab, "ductility", "5.5", "", on_neutral_axis([](const Section& s, double x) {
          return Verdict{x / s.d(), ductility_limit(s.m.grade)};
        }));
    add(column, "axial_bending", "6.1, 5.8.8", "", axial_bending());
    add(column, "minimum_moment", "6.1", "", minimum_moment());
    add_shear({.strut = "6.2.3",
               .shear = "6.2.3",
               .slab_shear = "6.2.2",
               .minimum = "9.2.2",
               .spacing = "9.2.2",
               .ties = "9.5.3",
               .legs = "9.2.2"});
    add_tie_diameter("9.5.3", thinnest_tie);
    add_torsion("6.3.2", "6.3.2");
    add_service(options);
    add_detailing();
    if (options["exposure"]) add_cover("4.4.1");
  }

  void combine(Combinations& all) const { actions_.combine(all); }

  /// The least links grow with the width, and their greatest spacing with the depth.
  BeamRules beam_rules() const {
    const auto limit = [](const Materials& m) { return ductility_limit(m.grade); };
    return {{{"ductility", least_neutral_axis(*this, false, limit)},
             {"deflection", least_deflection(deflection_)}},
            [](const Beams& all) { return a_sw_min(all.smallest_web()); },
            [this](const Beams& all) { return greatest_stirrup_spacing(all.strongest_web()); }};
  }

 private:
  void add_service(const Node& options) {
    const Scope flexural(beam | slab);
    const double ratio = options["deflection_ratio"].number(), creep = options["creep"].number();
    const auto deflection = [=](const Section& s, const Service& service) {
      const auto [moment, ei_delta] = service.quasi_permanent;
      return Verdict{ei_delta * flexibility(s, moment, creep), service.limit(s, ratio)};
    };
    deflection_ = [=](const Section& s, const Service& service, double) {
      return deflection(s, service);
    };
    choices_ = {ratio, creep, phi_ef_, truss_};
    add(flexural.giving(PRUMO_ANALYSIS_STIFFNESS), "deflection", "7.4.3", "mm",
        on_deflection(PRUMO_QUASI_PERMANENT, deflection));
    add(flexural.giving(PRUMO_BOTTOM_BAR_DIAMETER), "crack_width", "7.3.4", "mm",
        on_steel_stress(
            PRUMO_QUASI_PERMANENT, [this](const Section& s, const Cracked& cracked, double stress) {
              return Verdict{w_k(s, cracked.x, stress, cracked.tie_share), exposure_.crack_width};
            }));
    add_tie_cracks("7.3.4", PRUMO_QUASI_PERMANENT, [this](const Tie& tie, double stress) {
      return Verdict{w_k(tie, stress), exposure_.crack_width};
    });
    const double k_3 = options["steel_stress_ratio"].number();
    add(flexural, "steel_stress", "7.2", "MPa",
        on_steel_stress(PRUMO_CHARACTERISTIC,
                        [k_3](const Section& s, const Cracked&, double stress) {
                          return Verdict{stress, k_3 * s.m.fy};
                        }));
    add_nodes("7.4.1", 1 + creep, "EN 1990 A1.4.3", PRUMO_CHARACTERISTIC, options);
  }

  void add_detailing() {
    add_minimum_steel(beam, "9.2.1.1");
    add_minimum_steel(slab, "9.3.1.1");
    add(beam | slab, "maximum_steel", "9.2.1.1", "cm^2", on_section([](const Section& s) {
          return Verdict{std::max(s.tension.area, s.compression.area), 0.04 * s.area()};
        }));
    add_span_to_depth("5.3.1", 3);
    add_slab_detailing("9.3.1.1", "9.3.1.1", "9.3.1.1");
    add_column_steel("9.5.2", {.of_axial = 0.1, .least = 0.002, .most = 0.04});
  }

  double tensile_strength(double fc, double fck) const override {
    return model_code::fctm(fc, fck);
  }
  double elastic_modulus(double fc, double) const override { return e_cm(fc); }
  /// 3.1.7
  StressBlock block(double fck) const override { return model_code::block(alpha_cc_, fck); }
  ConcreteLaw law(const Materials& m) const override {
    return model_code::parabola(alpha_cc_ * m.fcd(), m.grade);
  }

  double unreinforced(const Web& w) const { return v_rd_c(w, -w.tension / w.s.area(), alpha_cc_); }
  double strut_resistance(const Web& w) const override { return truss_.v_rd_max(w, 1); }
  /// 6.2.1 (4): no links are needed for what the concrete carries.
  double shear_resistance(const Web& w) const override {
    return w.s.kind == slab ? unreinforced(w) : std::max(unreinforced(w), truss_.resistance(w));
  }
  double stirrups_for_shear(const Web& w) const override {
    return w.shear > unreinforced(w) ? truss_.links_for_shear(w) : 0;
  }
  double minimum_stirrups(const Web& w) const override {
    return w.s.kind == column ? column_stirrups(w, least_ties(w.s), a_sw_min(w), unreinforced(w))
                              : a_sw_min(w);
  }
  /// 9.2.2 (6)
  double greatest_stirrup_spacing(const Web& w) const override {
    if (w.s.kind != column) return 0.75 * w.d;
    return std::min(tie_spacing(w.s), w.shear > unreinforced(w) ? 0.75 * w.d : infinity);
  }
  /// 9.2.2 (8)
  double greatest_leg_spacing(const Web& w) const override {
    return std::min(0.75 * w.d, 600 * mm);
  }
  Torsion torsion_needs(const Web& w) const override {
    return torsion_with_shear(w, truss_, unreinforced(w));
  }
  double effective_projection(const Section& s, const Flange& flange) const override {
    return b_eff_i(s, flange);
  }
  /// (5.40a)
  double stable_unbraced_length(const Section& s) const override {
    return 50 * s.b / std::cbrt(s.h / s.b);
  }

  double column_moment(const Section& s, const ColumnLoad& load) const override {
    const ColumnLoad imperfect = with_imperfection(s, load);
    return local_second_order ? m_ed(s, imperfect, alpha_cc_, phi_ef_) : imperfect.peak;
  }
  double minimum_column_moment(const Section& s, double axial) const override {
    return axial * e_0(s);
  }

  double minimum_steel(const Section& s) const override { return a_s_min(s); }
  /// 7.3.3 (3)
  double skin_steel(const Section& s) const override {
    return s.h > 1 - 1e-9 ? crack_control_steel(s, 0.5) / 2 : 0;
  }
  /// 8.2
  double bar_gap(double diameter, double aggregate) const override {
    return std::max({diameter, aggregate + 5 * mm, 20 * mm});
  }
  double layer_gap(double diameter, double aggregate) const override {
    return bar_gap(diameter, aggregate);
  }
  /// 9.3.1.1, where the moment is greatest
  double greatest_bar_spacing(const Section& s) const override {
    return std::min(2 * s.h, 250 * mm);
  }
  double greatest_secondary_spacing(const Section& s) const override {
    return std::min(3 * s.h, 400 * mm);
  }
  double minimum_secondary_steel(const Section& s) const override {
    return 0.2 * s.tension.area / s.b;
  }
  double anchorage_length(const Section& s) const override { return hooked_l_bd(s); }
  double straight_bar_anchorage(const Section& s) const override { return straight_l_bd(s); }
  /// 9.2.1.3 (2), with the flattest struts
  double tension_shift(const Section& s) const override {
    return s.kind == slab ? s.d() : std::max(0.9 * truss_.greatest_cot_theta / 2, 1.0) * s.d();
  }
  /// 4.4.1
  double minimum_cover(const Section& s) const override {
    const double bond = s.kind == slab ? s.tension.diameter : 0;
    return std::max(exposure_.c_min_dur, bond) + cover_allowance_;
  }

  void add_own_unchecked(View& view, const Unchecked& list) const override {
    const Section& s = view.section(view.first_side(), 0);
    const std::optional<Verdict> sag = verdict_of(view, "deflection");
    if (sag && sag->demand + shrinkage_deflection(s) > sag->capacity)
      list.add("shrinkage", "its curvature (7.4.3) could take the deflection past the limit");
    if (s.kind == column && s.tension.diameter > 0 && s.tension.diameter < 8 * mm - 1e-9)
      list.add("bar_diameter", "9.5.2 wants 8 mm at least, which it misses");
    const std::string_view family = std::string_view(exposure_.name).substr(0, 2);
    if (family == "XD" || family == "XS")
      list.add("concrete_stress", "7.2 (2) limits it to 0.6 fck in this exposure");
  }

  void add_own_steps(const Calculation& c) const override { add_steps(c, choices_); }

  void review(const Section& s, std::vector<std::string>& warnings) const override {
    review_range("a concrete strength", s.m.grade, 12, 90, "EN 1992-1-1", warnings);
    review_range("a yield strength", s.m.fy, 400, 600, "EN 1992-1-1", warnings);
    if (s.m.grade < exposure_.indicative_fck - 1) {
      warnings.push_back(std::string("exposure class ") + exposure_.name + " calls for an fck of " +
                         figure(exposure_.indicative_fck / MPa) +
                         " MPa (table E.1N), unless your national annex allows less");
    }
    review_side_ratio(s, 4, warnings);
  }

  actions::PartialFactors actions_;
  Choices choices_;
  Exposure exposure_;
  double alpha_cc_;
  Truss truss_;
  double phi_ef_, cover_allowance_;
  DeflectionClause deflection_;
};

}  // namespace
}  // namespace prumo::en1992

PRUMO_DETAIL_ENTRY(prumo::concrete::BoundedGlue<prumo::en1992::En1992>)
