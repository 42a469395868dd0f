#pragma once

#include <prumo/concrete/steps.hpp>

#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"

/// The equations of this code as a report prints them.
namespace prumo::en1992 {

/// What the study has chosen.
struct Choices {
  double deflection_ratio = 0, creep = 0, phi_ef = 0;
  Truss truss{};
};

inline void shear_steps(const Calculation& c, const Truss& truss, const char* demand,
                        const char* capacity) {
  const Steps& steps = c.steps;
  c.of_webs([&](const Web& w) {
    const Standard& code = c.view.standard;
    steps.derive("k", "min(1 + sqrt(200 mm / d), 2)");
    steps.derive("rho_l", "min(As / (b * d), 0.02)");
    steps.derive("v_min", "0.035 * k^1.5 * sqrt(fck * 1 MPa)", "MPa");
    steps.derive("v_c", "0.18 MPa / gamma_c * k * (100 * rho_l * fck / 1 MPa)^(1/3)", "MPa");
    steps.derive(
        "VRd_c", v_rd_c(w, -w.tension / w.s.area(), truss.alpha_cc),
        w.tension > 0 ? "(max(v_c, v_min) - 0.15 * Td / Ac) * b * d" : "max(v_c, v_min) * b * d",
        "kN", "6.2.2");
    steps.given("alpha_cc", truss.alpha_cc);
    steps.derive("nu", "0.6 * (1 - fck / 250 MPa)");
    steps.given("cot_max", truss.greatest_cot_theta);
    steps.derive("cot_theta",
                 c.is("strut")
                     ? "1"
                     : "min(sqrt(max(b * nu * alpha_cc * fcd / (a_sw * fyd) - 1, 1)), cot_max)");
    steps.derive("VRd_s", "a_sw * 0.9 * d * fyd * cot_theta", "kN", "(6.8)");
    steps.derive("VRd_max", "b * 0.9 * d * nu * alpha_cc * fcd / (cot_theta + 1 / cot_theta)", "kN",
                 "(6.9)");
    steps.derive("VRd", code.shear_resistance(w),
                 w.s.kind == slab ? "VRd_c" : "max(VRd_c, min(VRd_s, VRd_max))", "kN");
    steps.derive("a_sw_min", code.minimum_stirrups(w), "0.08 * sqrt(fck * 1 MPa) / fyk * b",
                 "cm^2/m");
    steps.derive("s_max", code.greatest_stirrup_spacing(w),
                 w.s.kind == column ? "min(400 mm, b, h, 20 * dia)" : "0.75 * d", "cm");
    steps.compare(demand, capacity);
  });
}

inline void deflection_steps(const Calculation& c, const Choices& choices) {
  const Steps& steps = c.steps;
  c.of_deflections(PRUMO_QUASI_PERMANENT, choices.deflection_ratio,
                   [&](const Section& s, const Service& service) {
                     c.bent(service.quasi_permanent, "", "quasi-permanent");
                     steps.given("creep", choices.creep);
                     steps.derive("E_eff", "Ec / (1 + creep)", "MPa", "(7.20)");
                     c.cracked(s, "E_eff", s.m.ec / (1 + choices.creep));
                     steps.derive("Mcr", "fctm * Wc", "kN*m");
                     steps.derive("zeta", "max(1 - 0.5 * (Mcr / M)^2, 0)", "", "(7.19)");
                     steps.compare("EIa / E_eff * (zeta / min(I_II, Ic) + (1 - zeta) / Ic)",
                                   "limit");
                   });
}

inline void crack_steps(const Calculation& c) {
  const Steps& steps = c.steps;
  c.of_stresses(PRUMO_QUASI_PERMANENT, [&](const Section& s, const Cracked& cracked, double) {
    steps.given("c", s.bar_cover(), "mm", "cover to the bars");
    steps.given("s_bars", s.outer_spacing(), "mm", "between the bars' axes");
    const bool pulled = cracked.tie_share > 0;
    steps.given("tie", cracked.tie_share, "", "the share of M that stands for axial tension");
    steps.derive("x_t", "max(1 - 2 * tie, 0) * x_II", "cm");
    steps.derive("k2", pulled ? "max(tie, 0.5)" : "0.5");
    steps.derive("hc_ef",
                 pulled ? "min(2.5 * (h - d), (h - x_t + min(tie, 0.5) * h) / 3, h / 2)"
                        : "min(2.5 * (h - d), (h - x_II) / 3, h / 2)",
                 "cm", "7.3.2 (3)");
    steps.derive("rho_eff", "As / (b * hc_ef)");
    steps.derive(
        "sr_max",
        suffixed(
            "if(s_bars <= 5 * (c + dia / 2), 3.4 * c + 0.34 * k2 * dia / rho_eff, 1.3 * (h - x_@))",
            pulled ? "t" : "II"),
        "mm", "(7.11), (7.14)");
    steps.derive(
        "delta_eps",
        "max(sigma_s - 0.4 * fctm / rho_eff * (1 + alpha_e * rho_eff), 0.6 * sigma_s) / Es", "",
        "(7.9)");
    steps.given("limit", steps.capacity(), "mm");
    steps.compare("sr_max * delta_eps", "limit");
  });
}

inline void column_moment_steps(const Calculation& c, const Choices& choices, const Section& s,
                                const ColumnLoad& load, const std::string& suffix) {
  const Steps& steps = c.steps;
  const auto derive = [&](const char* name, const char* formula, const char* unit = "",
                          const char* note = "") {
    steps.derive(name + suffix, suffixed(formula, suffix), unit, note);
  };
  derive("e_i", "max(2 / 3, min(1, 2 / sqrt(L / 1 m))) / 200 * le@ / 2", "mm", "5.2 (7)");
  derive("M0", "M1@ + Nd * e_i@", "kN*m");
  if (suffix.empty()) {
    steps.given("alpha_cc", choices.truss.alpha_cc);
    steps.given("phi_ef", choices.phi_ef);
    steps.derive("n", "Nd / (Ac * alpha_cc * fcd)");
    steps.derive("w", "omega / alpha_cc");
    steps.derive("Kr", "max(0, min(1, (1 + w - n) / (0.6 + w)))", "", "(5.36)");
  }
  steps.given("r_m" + suffix, s.cantilever ? 1 : with_imperfection(s, load).end_ratio(), "",
              "ratio of the end moments");
  derive("lambda_lim", "20 * sqrt(1 + 2 * w) * (1.7 - r_m@) / ((1 + 0.2 * phi_ef) * sqrt(n))", "",
         "(5.13N)");
  add_slender_share(steps, suffix);
  derive("Kphi", "max(1 + (0.35 + fck / 200 MPa - lambda@ / 150) * phi_ef, 1)", "", "(5.37)");
  derive("M2", "Nd * Kr * Kphi@ * fyd / (Es * 0.45 * d@) * le@^2 / 10", "kN*m", "(5.33)");
  const bool grows = load.axial > 0 && c.view.standard.local_second_order;
  steps.derive(
      "M" + suffix, c.view.standard.column_moment(s, load),
      suffixed(grows ? "max(M0@, max(0.6 + 0.4 * r_m@, 0.4) * M0@ + share@ * M2@)" : "M0@", suffix),
      "kN*m");
}

inline void minimum_steel_steps(const Calculation& c) {
  const Steps& steps = c.steps;
  c.of_sections([&](const Section& s) {
    if (s.kind == column) {
      steps.given("Nd", c.view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)[1][0], "kN",
                  "from the analysis");
      steps.given("As_tot", s.steel(), "cm^2");
      return steps.compare("max(0.1 * Nd / fyd, 0.002 * Ac)", "As_tot");
    }
    steps.derive("k", "1 - 0.35 * max(0, min(1, (h - 300 mm) / 500 mm))", "", "7.3.2 (2)");
    steps.derive("Act", s.b * s.gross().tension_depth, "b * h / 2", "cm^2");
    steps.compare("max(max(0.26 * fctm / fyk, 0.0013) * b * d, 0.4 * k * Act * fctm / fyk)", "As");
  });
}

inline void add_steps(const Calculation& c, const Choices& choices) {
  const Steps& steps = c.steps;
  if (c.is("strut")) shear_steps(c, choices.truss, "Vd", "VRd_max");
  if (c.is("shear")) shear_steps(c, choices.truss, "Vd", "VRd");
  if (c.is("minimum_stirrups")) shear_steps(c, choices.truss, "a_sw_min", "a_sw");
  if (c.is("stirrup_spacing")) shear_steps(c, choices.truss, "s", "s_max");
  if (c.is("deflection")) deflection_steps(c, choices);
  if (c.is("crack_width")) crack_steps(c);
  if (c.is("steel_stress")) {
    c.of_stresses(PRUMO_CHARACTERISTIC, [&](const Section& s, const Cracked&, double) {
      steps.given("k3", steps.capacity() / s.m.fy);
      steps.compare("sigma_s", "k3 * fyk");
    });
  }
  if (c.is("axial_bending")) {
    c.column([&](const Section& s, const ColumnLoad& load, const std::string& suffix) {
      column_moment_steps(c, choices, s, load, suffix);
    });
  }
  if (c.is("minimum_moment")) {
    c.minimum_moment([&](const Section&, double, const std::string& suffix) {
      steps.derive("M" + suffix, suffixed("Nd * max(h@ / 30, 20 mm)", suffix), "kN*m", "6.1 (4)");
    });
  }
  if (c.is("minimum_steel") || c.is("minimum_top_steel")) minimum_steel_steps(c);
  if (c.is("maximum_steel"))
    c.compare_sections(c.view.kind == column ? "As_tot" : "max(As, As2)", "0.04 * Ac");
  if (c.is("span_to_depth")) c.compare_sections("3 * h", "L");
}

}  // namespace prumo::en1992
