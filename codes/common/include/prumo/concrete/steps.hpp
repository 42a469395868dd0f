#pragma once

#include <prumo/concrete/column_rules.hpp>
#include <prumo/concrete/rules.hpp>
#include <prumo/steps.hpp>
#include <string>
#include <string_view>

/// The steps of a report's calculation that the concrete codes share. A code's own formulas use
/// the names that these give. Each face of a member gets a calculation, and the host shows the one
/// that governs.
namespace prumo::concrete {

/// One check of the reported design.
class Calculation {
 public:
  Calculation(View& of_view, std::string_view of_check, const Steps& sink)
      : view(of_view), steps(sink), check_(of_check) {}

  bool is(std::string_view name) const { return check_ == name; }

  /// Each calls `write` once for each face, after the steps that describe that face.
  template <class Write>
  void of_sections(Write write) const {
    for (size_t side = view.first_side(); side < view.sides(); ++side) {
      section(view.section(side, 0));
      write(view.section(side, 0));
    }
  }
  /// Adds Vd, d, As, and a_sw and s as provided.
  template <class Write>
  void of_webs(Write write) const {
    run(on_web([&](const Standard&, const Web& w) {
      section(w.s);
      steps.given("d", w.d, "cm");
      steps.given("As", w.steel, "cm^2");
      steps.given("Vd", w.shear, "kN", "from the analysis");
      steps.given("Td", w.tension, "kN", "axial tension");
      steps.given("a_sw", w.stirrups, "cm^2/m", "all legs of the stirrups, per length");
      steps.given("s", w.spacing, "cm");
      write(w);
      return Verdict{};
    }));
  }
  /// Adds the cracked section, M and sigma_s.
  template <class Write>
  void of_stresses(uint32_t kind, Write write) const {
    run(on_steel_stress(kind, [&](const Section& s, const Cracked& found, double stress) {
      section(s);
      cracked(s, "Ec", s.m.ec);
      steps.given(
          "M", stress / found.steel_stress(1), "kN*m",
          found.tie_share > 1e-3 ? "with h / 2 times the axial tension" : "from the analysis");
      steps.derive("sigma_s", stress, "alpha_e * M * (d - x_II) / I_II", "MPa");
      write(s, found, stress);
      return Verdict{};
    }));
  }
  /// Adds the gross section, and `limit` by the span over `ratio`.
  template <class Write>
  void of_deflections(uint32_t kinds, double ratio, Write write) const {
    run(on_deflection(kinds, [&](const Section& s, const Service& service) {
      section(s);
      steps.given("ratio", ratio);
      steps.derive("limit", service.limit(s, ratio), s.cantilever ? "2 * L / ratio" : "L / ratio",
                   "mm");
      write(s, service);
      return Verdict{};
    }));
  }

  void section(const Section& s) const {
    const Materials& m = s.m;
    steps.given("b", s.b, "cm");
    const bool turned = s.kind == concrete::column && &s != &view.section(0, 0);
    steps.given("h", s.h, "cm", turned ? "the side in the lateral plane" : "");
    steps.given("L", s.length, "m");
    steps.given("b_eff", s.b + s.overhang, "cm");
    steps.given("hf", s.flange, "cm");
    steps.given("d", s.d(), "cm");
    steps.given("As", s.tension.area, "cm^2");
    steps.given("As2", has_top_steel(s) ? s.compression.area : 0, "cm^2", "on the other face");
    steps.given("d2", s.h - s.compression.depth, "cm");
    steps.given("dia", s.tension.diameter, "mm", "of a bar");
    steps.given("fck", m.fc, "MPa");
    steps.given("fyk", m.fy, "MPa");
    steps.given("gamma_c", m.gamma_c);
    steps.given("gamma_s", m.gamma_s);
    steps.derive("fcd", "fck / gamma_c", "MPa");
    steps.derive("fyd", "fyk / gamma_s", "MPa");
    steps.given("Es", m.es, "MPa");
    steps.given("Ec", m.ec, "MPa");
    steps.derive("fctm", m.fctm, "0.3 * (fck / 1 MPa)^(2/3) * 1 MPa", "MPa");
    steps.derive("Ac", s.area(), s.round ? "pi * h^2 / 4" : "b * h", "cm^2");
    steps.derive("Ic", s.inertia(), s.round ? "pi * h^4 / 64" : "b * h^3 / 12", "cm^4");
    steps.derive("Wc", s.modulus(), "b * h^2 / 6", "cm^3");
  }

  /// alpha_e, x_II and I_II, with the step that is named `modulus` as the concrete's.
  void cracked(const Section& s, const std::string& modulus, double value) const {
    const Cracked found(s, value);
    const std::string b = s.overhang > 0 ? "b_eff" : "b";
    const bool both = has_top_steel(s);
    steps.derive("alpha_e", "Es / " + modulus);
    steps.derive("Ae", both ? "alpha_e * (As + As2)" : "alpha_e * As", "cm^2");
    steps.derive("Se", both ? "alpha_e * (As * d + As2 * d2)" : "Ae * d", "cm^3");
    steps.derive("x_II", found.x, "(sqrt(Ae^2 + 2 * " + b + " * Se) - Ae) / " + b, "cm",
                 "cracked section");
    steps.derive("I_II", found.inertia,
                 b + " * x_II^3 / 3 + alpha_e * " +
                     (both ? "(As * (d - x_II)^2 + As2 * (x_II - d2)^2)" : "As * (d - x_II)^2"),
                 "cm^4");
  }

  /// M and EIa with a suffix: the moment, and the elastic deflection times the stiffness.
  void bent(const Service::Bent& bent, const std::string& suffix, const char* note) const {
    steps.given("M" + suffix, bent.moment, "kN*m", note);
    steps.derive("EIa" + suffix, bent.ei_delta, "5 / 48 * M" + suffix + " * L^2", "kN*m^3",
                 "elastic deflection times stiffness");
  }

  /// The forces on a section at its ultimate moment, and MRd.
  void flexure(size_t side) const {
    const Section& s = view.section(side, 0);
    const Standard& standard = view.standard;
    const StressBlock block = standard.block(s.m.grade);
    const double x = view.flexure(side).neutral_axis[0];
    section(s);
    steps.given("alpha_c", block.stress, "", "stress of the block, over fcd");
    steps.given("lambda", block.depth, "", "depth of the block, over x");
    steps.given("eps_cu", block.ultimate_strain);
    steps.given("eps_su", standard.steel_strain_limit);
    steps.given("x", x, "cm", "neutral axis, where the forces balance");
    const bool limited = standard.steel_strain_limit < unlimited_strain && x < s.d();
    steps.derive("kappa", limited ? "min(eps_cu / x, eps_su / (d - x))" : "eps_cu / x", "1/m",
                 "curvature");
    std::string force, moment;
    size_t count = 0;
    for (const prumo_bars& bars : view.member.bars()) {
      if (!(Column(bars.area)[0] > 0)) continue;
      const std::string k = "_" + std::to_string(++count), plus = count > 1 ? " + " : "";
      const double depth = Column(bars.depth)[0];
      steps.given("As" + k, Column(bars.area)[0], "cm^2");
      steps.given("d" + k, side == 0 ? depth : s.h - depth, "cm");
      steps.derive("Fs" + k, "As" + k + " * max(-fyd, min(fyd, Es * kappa * (d" + k + " - x)))",
                   "kN");
      force += plus + "Fs" + k;
      moment += plus + "Fs" + k + " * d" + k;
    }
    steps.derive("Fc", "alpha_c * fcd * b * lambda * x", "kN");
    steps.derive("Ff", "alpha_c * fcd * (b_eff - b) * min(hf, lambda * x)", "kN", "flange");
    const bool flanged = s.overhang > 0;
    steps.aside().derive("balance", (flanged ? "(Fc + Ff) / (" : "Fc / (") + force + ")", "",
                         "1 at equilibrium");
    moment += " - Fc * lambda * x / 2";
    if (flanged) moment += " - Ff * min(hf, lambda * x) / 2";
    const double strain = block.ultimate_strain * (s.tension.outer_depth - x) / x;
    const double phi = standard.strength_reduction(s.m, strain);
    steps.given("dt", s.tension.outer_depth, "cm", "to the outermost bars");
    if (phi != 1) steps.aside().derive("eps_t", "eps_cu * (dt - x) / x");
    steps.given("phi", phi, "", "strength reduction");
    steps.derive("MRd", phi != 1 ? "phi * (" + moment + ")" : moment, "kN*m");
  }

  void bending() const {
    for (const size_t side : {0, 1}) {
      flexure(side);
      const double moment = view.bending_moments(PRUMO_ULTIMATE)[side][0];
      const bool pulled = moment > 1.001 * view.extremes(PRUMO_MOMENT, PRUMO_ULTIMATE)[side][0];
      steps.given("Md", moment, "kN*m",
                  pulled ? "with h / 2 times the axial tension" : "from the analysis");
      steps.compare("Md", "MRd");
    }
  }

  void ductility() const {
    for (size_t side = view.first_side(); side < view.sides(); ++side) {
      for (const char* ratio : {"x / d", "x / dt"}) {
        flexure(side);
        steps.given("limit", steps.capacity());
        steps.compare(ratio, "limit");
      }
    }
  }

  /// `moment(section, load, suffix)` derives M from M1, Nd, h and le, all but Nd with the suffix.
  template <class Moment>
  void column(Moment moment) const {
    const ColumnPoint at(view, 0);
    const BiaxialSection resisting = at.resistance();
    at.for_each_combination([&](size_t combination) {
      std::array<ColumnPoint::Diagram, 2> diagrams{};
      std::array<double, 2> totals{};
      for (size_t side = 0; side < view.sides(); ++side) {
        diagrams[side] = at.diagram(combination, side);
        totals[side] = view.standard.column_moment(view.section(side, 0), diagrams[side].load);
      }
      for (const double axial : {diagrams[0].greatest_axial, diagrams[0].least_axial}) {
        const Forces load{axial, totals[0], totals[1]};
        const double share = at.utilisation(resisting, load, ColumnPoint::exact_angle);
        if (std::abs(share - steps.demand()) > 1e-6 * share) continue;
        column_forces(diagrams[0].load.axial);
        for (size_t side = 0; side < view.sides(); ++side) {
          const std::string suffix = axis_of_column(side);
          steps.given("M1" + suffix, diagrams[side].load.peak, "kN*m", "from the analysis");
          moment(view.section(side, 0), diagrams[side].load, suffix);
        }
        if (axial != diagrams[0].load.axial)
          steps.given("Nd_min", axial, "kN", "at the other end; compression is positive");
        column_resistance(resisting, load, axial != diagrams[0].load.axial ? "Nd_min" : "Nd");
      }
    });
  }

  /// Calls `write(section, load, suffix)` for each plane and combination, after Nd and M1.
  template <class Write>
  void of_column_loads(Write write) const {
    const ColumnPoint at(view, 0);
    at.for_each_combination([&](size_t combination) {
      for (size_t side = 0; side < view.sides(); ++side) {
        const ColumnLoad load = at.diagram(combination, side).load;
        section(view.section(0, 0));
        steps.given("Nd", load.axial, "kN", "from the analysis");
        const std::string suffix = axis_of_column(side);
        steps.given("M1" + suffix, load.peak, "kN*m", "from the analysis");
        write(view.section(side, 0), load, suffix);
      }
    });
  }

  /// `moment(section, Nd, suffix)` derives M. The code searches the moments' directions.
  template <class Moment>
  void minimum_moment(Moment moment) const {
    const double axial = view.standard.column_force_factor(view.section(0, 0)) *
                         view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)[1][0];
    column_forces(axial);
    for (size_t side = 0; side < view.sides(); ++side) {
      const std::string suffix = axis_of_column(side);
      moment(view.section(side, 0), axial, suffix);
      steps.aside().derive("e" + suffix, "M" + suffix + " / Nd", "cm");
    }
    steps.given("NRd", axial / steps.demand(), "kN",
                "by strain compatibility, at the worst of these eccentricities");
    steps.aside().derive("nu_R", "NRd / (Ac * fcd)", "", "for a design chart");
    steps.compare("Nd / NRd", "1");
  }

  /// A node's displacement under some combinations, times `factor`.
  void displacement(uint32_t kinds, double factor) const {
    steps.given("u", view.extremes(PRUMO_DEFLECTION, kinds).magnitude(0), "mm",
                "from the analysis");
    steps.given("creep", factor - 1);
    if (view.member.find(PRUMO_DISPLACEMENT_LIMIT)) {
      steps.given("limit", steps.capacity(), "mm", "from the study");
    } else {
      steps.given("L", view.member[PRUMO_LENGTH][0], "m");
      steps.given("ratio", view.member[PRUMO_LENGTH][0] / steps.capacity());
      steps.derive("limit", "L / ratio", "mm");
    }
    steps.compare(factor == 1 ? "u" : "(1 + creep) * u", "limit");
  }

  /// A size that is provided, against the least that the code gives for it.
  void least_size_of(const std::string& name, const char* unit) const {
    steps.given(name + "_min", steps.demand(), unit, "from the clause");
    steps.given(name, steps.capacity(), unit);
    steps.compare(name + "_min", name);
  }

  void leg_spacing() const {
    steps.given("b", view.section(0, 0).b, "cm");
    steps.given("cover", view.property_or(PRUMO_COVER, 0)[0], "mm");
    steps.given("dia_w", view.property_or(PRUMO_STIRRUP_DIAMETER, 0)[0], "mm", "of a stirrup");
    steps.given("legs", view.property_or(view.standard.named.stirrup_legs, 2)[0]);
    steps.given("limit", steps.capacity(), "cm", "from the clause");
    steps.compare("(b - 2 * cover - dia_w) / max(legs - 1, 1)", "limit");
  }

  /// A check of the section alone.
  void compare_sections(const char* demand, const char* capacity) const {
    of_sections([&](const Section& s) {
      steps.given("As_tot", s.steel(), "cm^2");
      steps.given("le", s.buckling_length, "m", "buckling length");
      steps.compare(demand, capacity);
    });
  }

  View& view;
  const Steps& steps;

 private:
  static bool has_top_steel(const Section& s) { return s.compression.area > least_area; }

  void run(const Rule& rule) const {
    double demand = 0, capacity = 0;
    rule.apply(view, {0, &demand, &capacity});
  }

  void column_forces(double axial) const {
    const Section& s = view.section(0, 0);
    section(s);
    steps.given("As_tot", s.steel(), "cm^2");
    steps.aside().derive("omega", "As_tot * fyd / (Ac * fcd)", "", "for a design chart");
    const double factor = view.standard.column_force_factor(s);
    if (factor != 1) steps.aside().given("gamma_n", factor, "", "is in the forces below");
    steps.given("Nd", axial, "kN", "from the analysis");
  }

  /// Gives the side and the buckling length in one plane, and returns their suffix.
  std::string axis_of_column(size_t side) const {
    const Section& s = view.section(side, 0);
    const std::string suffix = side == 0 ? "" : "_lat";
    if (side == 1) steps.derive("h_lat", "b", "cm", "the side in the lateral plane");
    steps.aside().given("d" + suffix, s.d(), "cm", "h / 2 plus the bars' radius of gyration");
    steps.given("le" + suffix, s.buckling_length, "m", "buckling length");
    steps.derive("lambda" + suffix,
                 (s.round ? "4 * le" : "sqrt(12) * le") + suffix + " / h" + suffix);
    return suffix;
  }

  void column_resistance(const BiaxialSection& resisting, const Forces& load,
                         const std::string& axial) const {
    const Standard& standard = view.standard;
    const Materials& m = view.section(0, 0).m;
    const BiaxialSection::Limit limit = resisting.limit(load);
    const double phi = standard.strength_reduction(m, limit.steel_strain);
    const char* how = "by strain compatibility, at the load's eccentricities";
    std::string ratios;
    const auto add = [&](const std::string& acting, const char* name, double value,
                         const char* unit, const char* relative, const char* formula) {
      if (std::abs(value) < 1e-3) return;  // in N or N m
      steps.given(name, value / limit.share, unit, how);
      steps.aside().derive(relative, formula, "", "for a design chart");
      ratios += (ratios.empty() ? "" : ", ") + acting + " / " + name;
    };
    add(axial, "NRd", load.axial, "kN", "nu_R", "NRd / (Ac * fcd)");
    add("M", "MRd", load.moment, "kN*m", "mu_R", "MRd / (Ac * h * fcd)");
    add("M_lat", "MRd_lat", load.lateral_moment, "kN*m", "mu_R_lat", "MRd_lat / (Ac * b * fcd)");
    if (ratios.find(',') != std::string::npos) ratios = "max(" + ratios + ")";
    steps.aside().given("eps_t", limit.steel_strain, "", "of the most stretched bar there");
    steps.given("phi", phi, "", "strength reduction");
    if (phi != 1) ratios += " / phi";
    if (standard.axial_cap() != 1) {
      steps.derive("P0", resisting.squash_load(), "0.85 * fcd * (Ac - As_tot) + fyd * As_tot",
                   "kN");
      steps.given("cap", standard.axial_cap());
      steps.given("phi_0", standard.strength_reduction(m, 0), "", "strength reduction");
      ratios = "max(" + ratios + ", " + axial + " / (cap * phi_0 * P0))";
    }
    steps.compare(ratios, "1");
  }

  std::string_view check_;
};

/// `formula` with each @ replaced by `suffix`.
inline std::string suffixed(std::string_view formula, const std::string& suffix) {
  std::string text;
  for (const char letter : formula) text += letter == '@' ? suffix : std::string(1, letter);
  return text;
}

/// The share of a second-order moment that counts, from lambda and lambda_lim with a suffix.
inline void add_slender_share(const Steps& steps, const std::string& suffix) {
  steps.derive("share" + suffix, suffixed("max(0, min(1, 10 * lambda@ / lambda_lim@ - 9))", suffix),
               "", "second order comes in over the last tenth below the limit");
}

}  // namespace prumo::concrete
