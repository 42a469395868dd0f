// The equations of this code as a report prints them. As in the other steel codes, x is the strong
// axis and y the weak one, which the standard calls y and z.
#include "steel/steps.hpp"

#include "resistance.hpp"

namespace prumo::en1993 {
namespace {

using steel::term_of;
using steel::Terms;

void add_plate_class(int found, const Steps& steps) {
  steps.aside().given("class", found, "", "of the section");
  steps.derive("MRk_x", found <= 2 ? "Zx * fy" : "Wx * fy", "kN*m");
  steps.derive("MRk_y", found <= 2 ? "Zy * fy" : "Wy * fy", "kN*m");
}

}  // namespace

void MemberResistance::strength_steps(const Steps& steps) const {
  const Section& s = design_->section;
  steps.given("gamma_M0", gamma_m0_);
  steps.given("gamma_M1", gamma_m1_);
  steps.derive("Nt_Rd", "A * fy / gamma_M0", "kN", "(6.6)");
  steps.given("gamma_M2", choices_.gamma_m2);
  steps.given("net", choices_.net_area, "", "effective net area over A");
  steps.derive("Nu_Rd", "0.9 * net * A * fu / gamma_M2", "kN", "(6.7)");
  steel::add_torsional_load(*design_, shear_modulus, steps);
  for (const Axis axis : {strong, weak}) {
    const std::string x = steel::axis_letter(axis), lambda = "lambda_" + x, phi = "Phi_" + x;
    const double flexural = steel::euler_load(s, axis, design_->lengths.buckling[axis]);
    const bool twists = lambda_[axis] > std::sqrt(s.squash_load() / flexural);
    steps.derive(lambda, lambda_[axis],
                 twists ? "sqrt(A * fy / Nez)" : "sqrt(A * fy / Ne" + x + ")");
    steps.given("alpha_" + x, s.open() ? i_section_curve(s, axis) : choices_.tube_curve, "",
                "imperfection factor");
    steps.derive(phi, "0.5 * (1 + alpha_" + x + " * (" + lambda + " - 0.2) + " + lambda + "^2)");
    steps.derive("chi_" + x, chi_[axis],
                 "min(1, 1 / (" + phi + " + sqrt(" + phi + "^2 - " + lambda + "^2)))", "",
                 "(6.49)");
  }
  steps.derive("Nc_Rd", "min(chi_x, chi_y) * A * fy / gamma_M1", "kN", "(6.47)");
  steps.given("r", s.fillet, "mm", "of the fillets");
  steps.derive("Av", shear_area(s, strong), "A - 2 * bf * tf + (tw + 2 * r) * tf", "cm^2",
               "6.2.6 (3)");
  steps.derive("VRd", strengths_.shear[strong], "Av * fy / (sqrt(3) * gamma_M0)", "kN");
}

/// Defines Md and Mb_Rd.
void MemberResistance::buckling_steps(const steel::Segment& segment, int section_class,
                                      const Steps& steps) const {
  const Section& s = design_->section;
  Terms terms;
  const Verdict verdict = lateral_torsional(segment, section_class, &terms);
  steps.given("Md", verdict.demand, "kN*m", "from the analysis");
  const double reduction = term_of(terms, "chi_LT");
  const double held = m_rk(s, strong, section_class) / gamma_m1_;
  if (verdict.capacity != reduction * held)
    return steps.derive("Mb_Rd", verdict.capacity, "MRk_x / gamma_M1", "kN*m");
  steps.given("Lb", term_of(terms, "L"), "m", "between braces against twist");
  steps.given("C1", term_of(terms, "C1"), "", "for the shape of the moment diagram");
  steps.derive("Ncr", "pi^2 * E * A * (ry / Lb)^2", "kN");
  steps.derive("Mcr", term_of(terms, "Mcr"), "C1 * Ncr * sqrt(Cw / Iy + G * J / Ncr)", "kN*m");
  steps.derive("lambda_LT", "sqrt(MRk_x / Mcr)");
  steps.given("alpha_LT", lateral_curve(s, choices_.rolled_method), "", "imperfection factor");
  const bool rolled = choices_.rolled_method && s.open();
  steps.derive("Phi_LT", rolled ? "0.5 * (1 + alpha_LT * (lambda_LT - 0.4) + 0.75 * lambda_LT^2)"
                                : "0.5 * (1 + alpha_LT * (lambda_LT - 0.2) + lambda_LT^2)");
  steps.derive("chi_LT", reduction,
               rolled
                   ? "min(1, 1 / lambda_LT^2, 1 / (Phi_LT + sqrt(Phi_LT^2 - 0.75 * lambda_LT^2)))"
                   : "min(1, 1 / (Phi_LT + sqrt(Phi_LT^2 - lambda_LT^2)))",
               "", rolled ? "(6.57)" : "(6.56)");
  steps.derive("Mb_Rd", "chi_LT * MRk_x / gamma_M1", "kN*m", "(6.55)");
}

void MemberResistance::bending_steps(const steel::Diagram& diagram, Axis axis,
                                     const Steps& steps) const {
  const int found = section_class(plates_under(diagram));
  add_plate_class(found, steps);
  for (const steel::Segment& segment : diagram.segments) {
    const Verdict verdict = lateral_torsional(segment, found, nullptr);
    if (axis == weak || !steps.governs(verdict.demand, verdict.capacity)) continue;
    buckling_steps(segment, found, steps);
    return steps.compare("Md", "Mb_Rd");
  }
  steps.given("Md", steps.demand(), "kN*m", "from the analysis");
  steps.derive("Mc_Rd", steps.capacity(), axis == strong ? "MRk_x / gamma_M0" : "MRk_y / gamma_M0",
               "kN*m", "6.2.5, 6.2.8");
  steps.compare("Md", "Mc_Rd");
}

void MemberResistance::member_steps(const steel::Diagram& diagram, const steel::Segment& segment,
                                    int section_class, const Steps& steps) const {
  const Section& s = design_->section;
  Terms terms;
  member_ratio(diagram, segment, section_class, &terms);
  const bool plastic = section_class <= 2, twists = s.open() && segment.length > 0;
  steps.derive("n_x", "Nc * gamma_M1 / (chi_x * A * fy)");
  steps.derive("n_y", "Nc * gamma_M1 / (chi_y * A * fy)");
  buckling_steps(segment, section_class, steps);
  steps.given("Cmx", term_of(terms, "Cmy"), "", "for the shape of the moment diagram");
  steps.given("CmLT", term_of(terms, "CmLT"), "", "for the shape of the moment diagram");
  steps.derive("kxx", term_of(terms, "kyy"),
               plastic ? "Cmx * (1 + min(lambda_x - 0.2, 0.8) * n_x)"
                       : "Cmx * (1 + 0.6 * min(lambda_x, 1) * n_x)",
               "", "B.1");
  const std::string relief = "min(lambda_y, 1) * n_y / (CmLT - 0.25)";
  steps.derive("kyx", term_of(terms, "kzy"),
               twists ? (plastic ? "1 - 0.1 * " : "1 - 0.05 * ") + relief
                      : (plastic ? "0.6 * kxx" : "0.8 * kxx"),
               "", twists ? "B.2" : "B.1");
  std::string about_x = "n_x + kxx * Md / Mb_Rd", about_y = "n_y + kyx * Md / Mb_Rd";
  if (const double kzz = term_of(terms, "kzz"); !std::isnan(kzz)) {
    const bool braced = design_->lengths.buckling[weak] <= 1.01 * segment.length;
    steps.given("Md_y", (braced ? segment.moments[weak] : diagram.moments[weak]).peak(), "kN*m",
                "from the analysis");
    steps.given("Cmy", term_of(terms, "Cmz"), "", "for the shape of the moment diagram");
    steps.derive("kyy", kzz, "Cmy * (1 + min(2 * lambda_y - 0.6, 1.4) * n_y)", "", "B.1");
    steps.derive("mu_y", "Md_y * gamma_M1 / MRk_y");
    about_x += plastic ? " + 0.6 * kyy * mu_y" : " + kyy * mu_y";
    about_y += " + kyy * mu_y";
  }
  steps.derive("about_x", about_x, "", "(6.61)");
  steps.derive("about_y", about_y, "", "(6.62)");
  steps.compare("max(about_x, about_y)", "1");
}

void MemberResistance::interaction_steps(const steel::Diagram& diagram, const Steps& steps) const {
  const int found = section_class(plates_under(diagram));
  add_plate_class(found, steps);
  for (const steel::Station& station : diagram.stations) {
    Terms terms;
    if (section_ratio(station, found, &terms) != steps.demand()) continue;
    const Reduced left = resistances_at(station, found);
    steps.given("Nd", std::abs(station.axial), "kN", "from the analysis");
    steps.given("Md", std::abs(station.moment[strong]), "kN*m", "from the analysis");
    steps.given("Md_y", std::abs(station.moment[weak]), "kN*m", "from the analysis");
    steps.derive("N_Rd", left.axial, "Nt_Rd", "kN", "6.2.10");
    steps.derive("Mx_Rd", left.moment[strong], "MRk_x / gamma_M0", "kN*m", "6.2.8");
    steps.derive("My_Rd", left.moment[weak], "MRk_y / gamma_M0", "kN*m", "6.2.8");
    steps.derive("n", "Nd / N_Rd");
    if (found > 2) return steps.compare("n + Md / Mx_Rd + Md_y / My_Rd", "1");
    steps.derive("a", "min(0.5, 1 - 2 * bf * tf / A)");
    steps.derive("MN_x", term_of(terms, "MN_y"), "Mx_Rd * min(1, (1 - n) / (1 - a / 2))", "kN*m",
                 "6.2.9.1");
    if (std::isnan(term_of(terms, "eq_6_41"))) return steps.compare("max(n, Md / MN_x)", "1");
    steps.derive("MN_y", term_of(terms, "MN_z"), "My_Rd * (1 - (max(n - a, 0) / (1 - a))^2)",
                 "kN*m", "6.2.9.1");
    steps.derive("both", term_of(terms, "eq_6_41"), "(Md / MN_x)^2 + (Md_y / MN_y)^max(5 * n, 1)",
                 "", "(6.41)");
    return steps.compare("max(n, Md / MN_x, Md_y / MN_y, both)", "1");
  }
  for (const steel::Segment& segment : diagram.segments) {
    if (member_ratio(diagram, segment, found, nullptr) == steps.demand())
      return member_steps(diagram, segment, found, steps);
  }
}

}  // namespace prumo::en1993
