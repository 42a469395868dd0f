#pragma once

#include <prumo/concrete/steps.hpp>

#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"

/// The equations of this code as a report prints them.
namespace prumo::nbr6118 {

/// What the study has chosen.
struct Choices {
  double deflection_ratio = 0, creep = 0;
  bool creep_is_given = false;
  double eta_1 = 0;
  Method method = Method::curvature;
};

inline void shear_steps(const Calculation& c, const char* demand, const char* capacity) {
  const Steps& steps = c.steps;
  c.of_webs([&](const Web& w) {
    const Standard& code = c.view.standard;
    steps.derive("fctd", "0.7 * fctm / gamma_c", "MPa");
    steps.derive("alpha_v2", "1 - fck / 250 MPa");
    steps.derive("VRd2", "0.27 * alpha_v2 * fcd * b * d", "kN", "17.4.2.2 a)");
    steps.derive("fywd", "min(fyd, 435 MPa)", "MPa");
    steps.derive("Vc", v_c(w), "0.6 * fctd * b * d", "kN", "17.4.2.2 b)");
    steps.derive("Vsw", "a_sw * 0.9 * d * fywd", "kN", "17.4.2.2 b)");
    steps.derive("k", "max(1.6 - d / 1 m, 1)");
    steps.derive("rho_1", "min(As / (b * d), 0.02)");
    steps.derive("VRd", code.shear_resistance(w),
                 w.s.kind == slab ? "0.25 * fctd * k * (1.2 + 40 * rho_1) * b * d" : "Vc + Vsw",
                 "kN");
    steps.derive("a_sw_min", code.minimum_stirrups(w), "0.2 * fctm / min(fyk, 500 MPa) * b",
                 "cm^2/m");
    steps.derive("s_max", code.greatest_stirrup_spacing(w),
                 w.s.kind == column
                     ? "min(20 cm, b, h, 12 * dia)"
                     : "if(Vd <= 0.67 * VRd2, min(0.6 * d, 30 cm), min(0.3 * d, 20 cm))",
                 "cm");
    steps.compare(demand, capacity);
  });
}

inline void deflection_steps(const Calculation& c, const Choices& choices) {
  const Steps& steps = c.steps;
  c.of_deflections(
      PRUMO_QUASI_PERMANENT, choices.deflection_ratio,
      [&](const Section& s, const Service& service) {
        c.bent(service.quasi_permanent, "", "quasi-permanent");
        c.cracked(s, "Ec", s.m.ec);
        steps.derive("Mr", s.overhang > 0 ? "1.2 * fctm * Wc" : "1.5 * fctm * Wc", "kN*m",
                     "17.3.1");
        steps.derive("r", "Mr / max(M, Mr)");
        steps.derive("EI_eq", "Ec * min(r^3 * Ic + (1 - r^3) * I_II, Ic)", "kN*m^2", "17.3.2.1.1");
        steps.derive("a_0", "EIa / EI_eq", "mm", "immediate");
        steps.given(choices.creep_is_given ? "alpha_f" : "delta_xi", choices.creep);
        if (!choices.creep_is_given)
          steps.derive("alpha_f", "delta_xi / (1 + 50 * As2 / (b * d))", "", "17.3.2.1.2");
        steps.compare("a_0 * (1 + alpha_f)", "limit");
      });
}

inline void crack_steps(const Calculation& c, const Choices& choices) {
  const Steps& steps = c.steps;
  c.of_stresses(PRUMO_FREQUENT, [&](const Section& s, const Cracked&, double) {
    steps.given("eta_1", choices.eta_1);
    steps.given("Acr", s.tension.area / rho_r(s), "cm^2",
                "concrete within 7.5 diameters of the bars");
    steps.derive("rho_r", "As / Acr");
    steps.derive("w_1", "dia / (12.5 * eta_1) * sigma_s / Es * 3 * sigma_s / fctm", "mm");
    steps.derive("w_2", "dia / (12.5 * eta_1) * sigma_s / Es * (4 / rho_r + 45)", "mm");
    steps.given("limit", steps.capacity(), c.is("crack_width") ? "mm" : "MPa");
    steps.compare(c.is("crack_width") ? "min(w_1, w_2)" : "sigma_s", "limit");
  });
}

inline void column_moment_steps(const Calculation& c, Method method, const Section& s,
                                const ColumnLoad& load, const std::string& suffix) {
  const Steps& steps = c.steps;
  const auto derive = [&](const char* name, double value, const char* formula, const char* unit,
                          const char* note) {
    steps.derive(name + suffix, value, suffixed(formula, suffix), unit, note);
  };
  const double total = c.view.standard.column_moment(s, load);
  if (!(load.axial > 0) || !c.view.standard.local_second_order)
    return derive("M", total, "M1@", "kN*m", "");
  const bool by_curvature = method == Method::curvature || s.round;
  steps.given("alpha_b" + suffix, alpha_b(s, load), "", "15.8.2");
  derive("lambda_lim", lambda_1(s, load),
         "max(35, min(90, (25 + 12.5 * M1@ / (Nd * h@)) / alpha_b@))", "", "15.8.2");
  add_slender_share(steps, suffix);
  derive("kappa", not_a_number, "0.005 / (h@ * max(Nd / (Ac * fcd) + 0.5, 1))", "1/m", "curvature");
  derive("Mtot", by_curvature ? m_tot_by_curvature(s, load) : m_tot_by_stiffness(s, load),
         "alpha_b@ * M1@ + Nd * le@^2 / 10 * kappa@", "kN*m",
         by_curvature ? "15.8.3.3.2" : "15.8.3.3.3");
  derive("M", total, "M1@ + share@ * max(Mtot@ - M1@, 0)", "kN*m", "");
}

inline void minimum_steel_steps(const Calculation& c) {
  const Steps& steps = c.steps;
  c.of_sections([&](const Section& s) {
    if (s.kind == column) {
      steps.given("Nd", gamma_n(s) * c.view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)[1][0], "kN",
                  "from the analysis");
      steps.given("As_tot", s.steel(), "cm^2");
      return steps.compare("max(0.15 * Nd / fyd, 0.004 * Ac)", "As_tot");
    }
    steps.derive("W0", s.gross().modulus(), "b * h^2 / 6", "cm^3");
    steps.derive("Ac", s.gross().area, "b * h", "cm^2");
    steps.derive("Md_min", "0.8 * W0 * 1.3 * fctm", "kN*m");
    steps.given("alpha_c", c.view.standard.block(s.m.grade).stress);
    steps.derive("z", "(d + sqrt(d^2 - 2 * Md_min / (alpha_c * fcd * b))) / 2", "cm");
    steps.compare("max(Md_min / (fyd * z), 0.0015 * Ac)", "As");
  });
}

inline void add_steps(const Calculation& c, const Choices& choices) {
  const auto moment = [&](const Section& s, const ColumnLoad& load, const std::string& suffix) {
    column_moment_steps(c, choices.method, s, load, suffix);
  };
  if (c.is("strut")) shear_steps(c, "Vd", "VRd2");
  if (c.is("shear")) shear_steps(c, "Vd", "VRd");
  if (c.is("minimum_stirrups")) shear_steps(c, "a_sw_min", "a_sw");
  if (c.is("stirrup_spacing")) shear_steps(c, "s", "s_max");
  if (c.is("deflection")) deflection_steps(c, choices);
  if (c.is("crack_width") || c.is("steel_stress")) crack_steps(c, choices);
  if (c.is("minimum_steel") || c.is("minimum_top_steel")) minimum_steel_steps(c);
  if (c.is("axial_bending")) c.column(moment);
  if (c.is("minimum_moment")) {
    c.minimum_moment([&](const Section& s, double axial, const std::string& suffix) {
      c.steps.derive("M1" + suffix, suffixed("Nd * (15 mm + 0.03 * h@)", suffix), "kN*m");
      moment(s, ColumnLoad::uniform(axial, m_1d_min(s, axial)), suffix);
    });
  }
  if (c.is("slenderness")) c.compare_sections("sqrt(12) * le / h", "90");
  if (c.is("maximum_steel")) c.compare_sections("As_tot", "0.04 * Ac");
  if (c.is("span_to_depth")) c.compare_sections("3 * h", "L");
  if (c.is("minimum_area")) c.compare_sections("360 cm^2", "Ac");
  if (c.is("minimum_width")) {
    c.view.kind == column ? c.compare_sections("14 cm", "min(b, h)")
                          : c.compare_sections("12 cm", "b");
  }
}

}  // namespace prumo::nbr6118
