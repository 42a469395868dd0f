#pragma once

#include <optional>
#include <prumo/concrete/steps.hpp>

#include "columns.hpp"
#include "service.hpp"
#include "shear.hpp"

/// The equations of this code as a report prints them. It has no partial factors, so fcd is fc'.
namespace prumo::aci318 {

/// What the study has chosen.
struct Choices {
  double deflection_ratio = 0, live_deflection_ratio = 0, xi = 0;
  std::optional<double> beta_dns{};
};

inline void shear_steps(const Calculation& c, const char* demand, const char* capacity) {
  const Steps& steps = c.steps;
  c.of_webs([&](const Web& w) {
    const Standard& code = c.view.standard;
    const bool stirrups = w.s.kind != slab && (c.is("strut") || w.stirrups > 0.95 * a_v_min(w));
    steps.given("phi", phi_shear(w.s.m), "", "strength reduction");
    steps.derive("root_fc", "sqrt(fck * 1 MPa)", "MPa");
    steps.derive("rho_w", "As / (b * d)");
    steps.derive("lambda_s", "min(sqrt(2 / (1 + d / 250 mm)), 1)");
    const std::string share =
        stirrups ? "max(0.17, 0.66 * rho_w^(1/3))" : "0.66 * lambda_s * rho_w^(1/3)";
    steps.derive("Vc", v_c(w, stirrups),
                 w.tension > 0 ? "(" + share + " * root_fc - Td / (6 * Ac)) * b * d"
                               : share + " * root_fc * b * d",
                 "kN", "22.5.5.1");
    steps.derive("Vs", "a_sw * min(fyk, 420 MPa) * d", "kN", "22.5.8.5.3");
    steps.derive("Vs_max", "0.66 * root_fc * b * d", "kN", "22.5.1.2");
    steps.derive("phi_Vn", code.shear_resistance(w),
                 w.s.kind == slab ? "phi * Vc" : "phi * (Vc + Vs)", "kN");
    steps.derive("a_sw_min", code.minimum_stirrups(w),
                 "max(0.062 * root_fc, 0.35 MPa) * b / min(fyk, 420 MPa)", "cm^2/m");
    steps.derive("s_max", code.greatest_stirrup_spacing(w),
                 w.s.kind == column ? "min(48 * 9.5 mm, b, h, 16 * dia)"
                                    : "min(d / 2, 600 mm) / if(Vd / phi - Vc > Vs_max / 2, 2, 1)",
                 "cm");
    steps.compare(demand, capacity);
  });
}

inline void deflection_steps(const Calculation& c, const Choices& choices) {
  const Steps& steps = c.steps;
  const bool lasting = c.is("deflection");
  const uint32_t kinds =
      PRUMO_PERMANENT | PRUMO_CHARACTERISTIC | (lasting ? uint32_t{PRUMO_QUASI_PERMANENT} : 0);
  const double ratio = lasting ? choices.deflection_ratio : choices.live_deflection_ratio;
  c.of_deflections(kinds, ratio, [&](const Section& s, const Service& service) {
    c.bent(service.permanent, "_D", "permanent");
    c.bent(service.characteristic, "_DL", "characteristic");
    c.bent(service.quasi_permanent, "_sus", "quasi-permanent");
    c.cracked(s, "Ec", s.m.ec);
    steps.derive("Mcr", m_cr(s), "0.62 * sqrt(fck * 1 MPa) * Wc", "kN*m", "24.2.3.5");
    const auto inertia = [&](const std::string& suffix, double moment) {
      steps.derive("Ie" + suffix, i_e(s, moment),
                   suffixed("I_II / (1 - min(2 / 3 * Mcr / M@, 1)^2 * (1 - I_II / Ic))", suffix),
                   "cm^4", "24.2.3.5");
    };
    inertia("_D", service.permanent.moment);
    inertia("_DL", service.characteristic.moment);
    steps.derive("a_live", "max(EIa_DL / (Ec * Ie_DL) - EIa_D / (Ec * Ie_D), 0 mm)", "mm");
    steps.given("xi", choices.xi);
    steps.derive("lambda_delta", "xi / (1 + 50 * As2 / (b * d))", "", "24.2.4.1.1");
    steps.compare(lasting ? "lambda_delta * EIa_sus / (Ec * Ie_DL) + a_live" : "a_live", "limit");
  });
}

inline void column_moment_steps(const Calculation& c, const Choices& choices, const Section& s,
                                const ColumnLoad& load, const std::string& suffix, double total) {
  const Steps& steps = c.steps;
  const auto derive = [&](const char* name, double value, const char* formula, const char* unit,
                          const char* note) {
    steps.derive(name + suffix, value, suffixed(formula, suffix), unit, note);
  };
  if (!c.view.standard.local_second_order) return derive("M", total, "M1@", "kN*m", "");
  const double beta_dns = choices.beta_dns.value_or(sustained_share(s, load));
  steps.given("beta_dns" + suffix, beta_dns, "", "sustained share of Nd");
  steps.given("Cm" + suffix, s.cantilever ? 1 : load.uniformity(m_2_min(s, load.axial)), "",
              "6.6.4.5.3");
  steps.given("lambda_lim" + suffix, slenderness_limit(s, load), "", "6.2.5.1");
  add_slender_share(steps, suffix);
  derive("Ig", s.inertia(), s.round ? "Ac * h@^2 / 16" : "Ac * h@^2 / 12", "cm^4", "");
  derive("Pc", p_c(s, beta_dns), "pi^2 * 0.4 * Ec * Ig@ / ((1 + beta_dns@) * le@^2)", "kN",
         "6.6.4.4.2");
  derive("delta", delta(s, load, beta_dns),
         "1 + share@ * max(Cm@ / (1 - Nd / (0.75 * Pc@)) - 1, 0)", "", "6.6.4.5.2");
  derive("M", total, c.is("minimum_moment") ? "share@ * delta@ * M1@" : "delta@ * M1@", "kN*m", "");
}

inline void add_steps(const Calculation& c, const Choices& choices) {
  const Standard& code = c.view.standard;
  if (c.is("strut")) shear_steps(c, "Vd", "phi * (Vc + Vs_max)");
  if (c.is("shear")) shear_steps(c, "Vd", "phi_Vn");
  if (c.is("minimum_stirrups")) shear_steps(c, "a_sw_min", "a_sw");
  if (c.is("stirrup_spacing")) shear_steps(c, "s", "s_max");
  if (c.is("deflection") || c.is("live_deflection")) deflection_steps(c, choices);
  if (c.is("axial_bending")) {
    c.column([&](const Section& s, const ColumnLoad& load, const std::string& suffix) {
      column_moment_steps(c, choices, s, load, suffix, code.column_moment(s, load));
    });
  }
  if (c.is("magnification")) {
    c.of_column_loads([&](const Section& s, const ColumnLoad& load, const std::string& suffix) {
      column_moment_steps(c, choices, s, load, suffix, code.column_moment(s, load));
      c.steps.compare("delta" + suffix, "1.4");
    });
  }
  if (c.is("minimum_moment")) {
    c.minimum_moment([&](const Section& s, double axial, const std::string& suffix) {
      c.steps.derive("M1" + suffix, suffixed("Nd * (15 mm + 0.03 * h@)", suffix), "kN*m");
      ColumnLoad load = ColumnLoad::uniform(axial, m_2_min(s, axial));
      load.permanent = c.view.extremes(PRUMO_AXIAL, PRUMO_PERMANENT)[1][0];
      column_moment_steps(c, choices, s, load, suffix, code.minimum_moment_under(s, load));
    });
  }
  if (c.is("minimum_steel") || c.is("minimum_top_steel")) {
    c.compare_sections(c.view.kind == column ? "0.01 * Ac"
                       : c.view.kind == slab
                           ? "0.0018 * Ac"
                           : "max(0.25 * sqrt(fck * 1 MPa), 1.4 MPa) / min(fyk, 550 MPa) * b * d",
                       c.view.kind == column ? "As_tot" : "As");
  }
  if (c.is("maximum_steel")) c.compare_sections("As_tot", "0.08 * Ac");
  if (c.is("span_to_depth")) c.compare_sections("4 * h", "L");
}

}  // namespace prumo::aci318
