#include <prumo/actions.hpp>
#include <prumo/concrete/code.hpp>

#include "bounds/beam_bounds.hpp"
#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"
#include "steps.hpp"
#include "torsion.hpp"

namespace prumo::aci318 {
namespace {

class Aci318 final : public Code {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::text("exposure", "sets the least cover; else interior, and it is not checked")
            .choices("interior|weather|ground"),
        Option::number("live_deflection_ratio", "",
                       "the span over the greatest live-load deflection")
            .fallback("360")
            .range(1),
        Option::number("time_factor", "", "xi of 24.2.4.1.3; 2 for five years or more")
            .fallback("2")
            .range(0, 10),
        Option::number(
            "beta_dns", "",
            "the sustained share of a column's axial force; else 0.6 to 1, by its dead load")
            .range(0, 1)};
    return {.name = "aci318",
            .version = "2",
            .summary = "ACI 318-19: concrete beams, one-way slabs and tied columns",
            .limits =
                "rectangles, T and L beams and round columns of normal-weight concrete, without "
                "prestress\n"
                "earthquake loads and detailing (chapter 18)\n"
                "lateral bending and lateral stability of beams (9.2.3)\n"
                "the help of compression in shear, and shear about both axes at once (22.5)\n"
                "the size of a beam's stirrups, and the spacing of skin bars (9.7)\n"
                "development, splices, structural integrity, punching and fire",
            .member_kinds = member_kinds,
            .options = actions::with_asce7(with_shared(std::move(options), "240", "400"))};
  }

  explicit Aci318(const Node& options)
      : Code(options),
        actions_(actions::asce7(options)),
        exposure_(options["exposure"] ? options["exposure"].text() : "interior") {
    if (options["beta_dns"]) beta_dns_ = options["beta_dns"].number();
    reads_permanent_load = local_second_order && !beta_dns_;
    add_stability(options, stability::aci318());
    add_strength();
    add_service(options);
    add_minimum_steel(beam, "9.6.1.2");
    add_minimum_steel(slab, "7.6.1.1");
    add_span_to_depth("9.9.1.1", 4);
    add_slab_detailing("7.7.2, 24.3.2", "24.4.3.2", "24.4.3.3");
    add_column_steel("10.6.1.1", {.of_axial = 0, .least = 0.01, .most = 0.08});
    if (options["exposure"]) add_cover("20.5.1.3");
  }

  void combine(Combinations& all) const { actions_.combine(all); }

  /// The least stirrups grow with the width, and the skin steel with the height. An unloaded web
  /// has the widest spacing.
  BeamRules beam_rules() const {
    return {{{"ductility", least_neutral_axis(*this, true, ductility_limit)},
             {"deflection", least_deflection(deflection_)}},
            [](const Beams& all) { return a_v_min(all.smallest_web()); },
            [](const Beams& all) {
              return s_max({all.largest, all.d.upper});
            },
            [this](const Beams& all) { return skin_steel(all.smallest); }};
  }

 private:
  void add_strength() {
    add_bending("22.2, 21.2.2");
    add(beam | slab, "ductility", "9.3.3.1, 7.3.3.1", "",
        on_neutral_axis([](const Section& s, double c) {
          return Verdict{c / s.tension.outer_depth, ductility_limit(s.m)};
        }));
    const auto add_magnified = [this](const char* name, const char* clause, Rule rule) {
      if (reads_permanent_load) rule.combinations |= PRUMO_PERMANENT;
      add(column, name, clause, "", std::move(rule));
    };
    add_magnified("axial_bending", "22.4, 6.6.4", axial_bending());
    add_magnified("minimum_moment", "6.6.4.5.4", minimum_moment());
    if (local_second_order) {
      add_magnified("magnification", "6.2.5.3",
                    on_column_load([this](const Section& s, const ColumnLoad& load) {
                      return Verdict{delta(s, load, beta_dns(s, load)), 1.4};
                    }));
    }
    add_shear({.strut = "22.5.1.2",
               .shear = "22.5",
               .slab_shear = "22.5.5.1",
               .minimum = "9.6.3.4",
               .spacing = "9.7.6.2.2",
               .ties = "25.7.2",
               .legs = "9.7.6.2.2"});
    add_tie_diameter("25.7.2.2", thinnest_tie);
    add_torsion("22.7.7.1", "22.7.6.1, 9.5.4");
  }

  void add_service(const Node& options) {
    const Scope stiff = Scope(beam | slab).giving(PRUMO_ANALYSIS_STIFFNESS);
    const double xi = options["time_factor"].number();
    const double ratio = options["deflection_ratio"].number();
    const double live_ratio = options["live_deflection_ratio"].number();
    choices_ = {ratio, live_ratio, xi, beta_dns_};
    constexpr uint32_t immediate = PRUMO_PERMANENT | PRUMO_CHARACTERISTIC;
    // The live load's part is a difference, and so known only to be positive.
    deflection_ = [=](const Section& s, const Service& service, double rho_prime) {
      return Verdict{deferred_deflection(s, service, xi, rho_prime), service.limit(s, ratio)};
    };
    add(stiff, "deflection", "24.2.2, 24.2.4", "mm",
        on_deflection(immediate | PRUMO_QUASI_PERMANENT,
                      [=](const Section& s, const Service& service) {
                        return Verdict{deferred_deflection(s, service, xi, s.compression_ratio()) +
                                           live_deflection(s, service),
                                       service.limit(s, ratio)};
                      }));
    add(stiff, "live_deflection", "24.2.2", "mm",
        on_deflection(immediate, [=](const Section& s, const Service& service) {
          return Verdict{live_deflection(s, service), s.span() / live_ratio};
        }));
    add(Scope(beam).giving(PRUMO_BOTTOM_BAR_DIAMETER), "bar_spacing", "24.3.2", "cm",
        on_each_side([](const Section& s) {
          return Verdict{s.outer_spacing(), crack_control_spacing(s)};
        }));
    add_nodes("24.2", 1 + xi, "ASCE 7 CC.2.2", PRUMO_CHARACTERISTIC, options);
  }

  double tensile_strength(double fc, double) const override { return f_r(fc); }
  double elastic_modulus(double fc, double) const override { return e_c(fc); }
  StressBlock block(double fc) const override { return stress_block(fc); }
  ConcreteLaw law(const Materials& m) const override {
    return ConcreteLaw::block(stress_block(m.grade), m.fc);
  }
  double strength_reduction(const Materials& m, double strain) const override {
    return phi(m, strain);
  }

  double strut_resistance(const Web& w) const override {
    return phi_shear(w.s.m) * (v_c(w, true) + v_s_max(w));
  }
  double shear_resistance(const Web& w) const override { return phi_v_n(w); }
  double stirrups_for_shear(const Web& w) const override { return v_s_required(w) / v_s(w, 1); }
  /// 10.6.2.1: a column needs more than its ties past half of the concrete's share.
  static double tied_shear(const Web& w) { return phi_shear(w.s.m) * v_c(w, false) / 2; }
  double minimum_stirrups(const Web& w) const override {
    return w.s.kind == column ? column_stirrups(w, least_ties(w.s), a_v_min(w), tied_shear(w))
                              : a_v_min(w);
  }
  double greatest_stirrup_spacing(const Web& w) const override {
    if (w.s.kind != column) return s_max(w);
    return std::min(tie_spacing(w.s), w.shear > tied_shear(w) ? s_max(w) : infinity);
  }
  double greatest_leg_spacing(const Web& w) const override { return s_w_max(w); }
  Torsion torsion_needs(const Web& w) const override { return torsion_with_shear(w); }
  double effective_projection(const Section& s, const Flange& flange) const override {
    return overhanging_width(s, flange);
  }

  double beta_dns(const Section& s, const ColumnLoad& load) const {
    return beta_dns_ ? *beta_dns_ : sustained_share(s, load);
  }
  double column_moment(const Section& s, const ColumnLoad& load) const override {
    return (local_second_order ? delta(s, load, beta_dns(s, load)) : 1) * load.peak;
  }
  double minimum_moment_under(const Section& s, const ColumnLoad& load) const override {
    return local_second_order ? magnified_minimum(s, load.axial, beta_dns(s, load)) : 0;
  }
  /// 22.4.2.1
  double axial_cap() const override { return 0.8; }

  double minimum_steel(const Section& s) const override { return a_s_min(s); }
  /// 9.7.2.3 fixes no area; this is what its commentary calls usual, over half the height.
  double skin_steel(const Section& s) const override {
    return s.h > 900 * mm + 1e-9 ? 210 * mm2 * s.h / 2 : 0;
  }
  /// 25.2.1, 25.2.2
  double bar_gap(double diameter, double aggregate) const override {
    return std::max({25 * mm, diameter, 4 * aggregate / 3});
  }
  double layer_gap(double, double) const override { return 25 * mm; }
  /// 7.7.2.2, 7.7.2.3
  double greatest_bar_spacing(const Section& s) const override {
    return std::min({3 * s.h, 450 * mm, crack_control_spacing(s)});
  }
  /// 24.4.3
  double minimum_secondary_steel(const Section& s) const override { return 0.0018 * s.h; }
  double greatest_secondary_spacing(const Section& s) const override {
    return std::min(5 * s.h, 450 * mm);
  }
  double anchorage_length(const Section& s) const override { return l_dh(s); }
  double straight_bar_anchorage(const Section& s) const override { return l_d(s); }
  /// 9.7.3.3, 7.7.3.3
  double tension_shift(const Section& s) const override {
    return std::max(s.d(), 12 * s.tension.diameter);
  }
  /// 20.5.1.3.1
  double minimum_cover(const Section& s) const override {
    if (exposure_ == "ground") return 75 * mm;
    if (exposure_ == "weather") return s.tension.diameter > 16.5 * mm ? 50 * mm : 40 * mm;
    return s.kind == slab ? 20 * mm : 40 * mm;
  }

  void add_own_unchecked(View& view, const Unchecked& list) const override {
    const Column anchored = view.member.find(named.anchored_steel);
    if (anchored && anchored[0] < view.section(view.first_side(), 0).tension.area * (1 - 1e-9))
      list.add("bar_cutoff", "9.7.3.5 asks for spare shear resistance where bars end in tension");
  }

  void add_own_steps(const Calculation& c) const override { add_steps(c, choices_); }

  void review(const Section& s, std::vector<std::string>& warnings) const override {
    review_range("a concrete strength", s.m.grade, 17, infinity, "ACI 318", warnings);
    review_range("a yield strength", s.m.fy, 0, s.kind == column ? 550 : 690, "ACI 318", warnings);
  }

  actions::LoadFactors actions_;
  Choices choices_;
  std::string exposure_;
  DeflectionClause deflection_;
  std::optional<double> beta_dns_;
};

}  // namespace
}  // namespace prumo::aci318

PRUMO_DETAIL_ENTRY(prumo::concrete::BoundedGlue<prumo::aci318::Aci318>)
