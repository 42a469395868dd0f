// The equations of this code as a report prints them.
#include "steel/steps.hpp"

#include "resistance.hpp"

namespace prumo::nbr8800 {

void MemberResistance::strength_steps(const Steps& steps) const {
  const Section& s = design_->section;
  const bool former = rules_.edition == 2008;
  steps.given("gamma_a1", gamma_a1_);
  steps.derive("Nt_Rd", "A * fy / gamma_a1", "kN", "5.2.2");
  steps.given("gamma_a2", gamma_a2_);
  steps.given("net", net_area_, "", "effective net area over A");
  steps.derive("Nu_Rd", "net * A * fu / gamma_a2", "kN", "5.2.2");

  const double elastic = ne(s, design_->lengths), local = former ? q(s) : 1;
  const double chi = curve()(local * s.squash_load() / elastic);
  steel::add_elastic_load(*design_, elastic, shear_modulus, steps);
  steps.given("Q", local, "", "with local buckling");
  steps.derive("lambda_0", former ? "sqrt(Q * A * fy / Ne)" : "sqrt(A * fy / Ne)");
  steps.derive("chi", chi, "if(lambda_0 <= 1.5, 0.658^(lambda_0^2), 0.877 / lambda_0^2)", "",
               "5.3.3");
  steps.derive("Aef", steel::effective_area(s, chi, corners), "A", "cm^2", "with local buckling");
  steps.derive("Nc_Rd", strengths_.buckling,
               former ? "chi * Q * A * fy / gamma_a1" : "chi * Aef * fy / gamma_a1", "kN", "5.3.2");

  steps.derive("Vn", v(s, strong, design_->lengths.member, rules_.edition), "0.6 * fy * d * tw",
               "kN", "5.4.3");
  steps.derive("VRd", "Vn / gamma_a1", "kN");

  steps.derive("Mpl", "Zx * fy", "kN*m");
  steps.derive("Mr", "0.7 * fy * Wx", "kN*m");
  steps.derive("lambda_f", "bf / (2 * tf)");
  steps.derive("root", "sqrt(E / fy)");
  const double braced = m_braced(s, strong, rules_.edition);
  steps.derive("Mn_x", braced,
               braced == s.plastic_moment(strong)
                   ? "Mpl"
                   : "Mpl - (Mpl - Mr) * (lambda_f / root - 0.38) / (0.83 / sqrt(0.7) - 0.38)",
               "kN*m", "with local buckling");
  steps.derive("Mn_y", m_braced(s, weak, rules_.edition), "min(Zy, 1.5 * Wy) * fy", "kN*m",
               "with local buckling");
  steps.derive("MRd_x", "Mn_x / gamma_a1", "kN*m");
  steps.derive("MRd_y", "Mn_y / gamma_a1", "kN*m");
}

void MemberResistance::unbraced_steps(double length, double cb, const Steps& steps) const {
  const Section& s = design_->section;
  const bool former = rules_.edition == 2008;
  const Flt found = flt(s, length, cb, rules_.edition);
  const double lambda = length / s.gyration(weak);
  steps.aside().derive("lambda", "Lb / ry");
  steps.aside().derive("lambda_p", found.lambda_p, "1.76 * root");
  if (lambda <= found.lambda_p) return steps.derive("MRd_LT", "Mpl / gamma_a1", "kN*m");
  steps.derive("beta_1", "Mr / (E * J)", "1/m");
  steps.aside().derive(
      "lambda_r", found.lambda_r,
      former
          ? "1.38 * sqrt(Iy * J) / (ry * J * beta_1) * sqrt(1 + sqrt(1 + 27 * Cw * beta_1^2 / Iy))"
          : "1.38 * Cb * sqrt(Iy * J) / (ry * J * beta_1) * sqrt(1 + sqrt(1 + 27 * Cw * (beta_1 / "
            "Cb)^2 / Iy))");
  const std::string gradient = former ? "min(Cb, 3)" : "Cb";
  steps.derive("Mcr", found.critical,
               gradient + " * pi^2 * E * A * (ry / Lb)^2 * sqrt((Cw + 0.039 * J * Lb^2) / Iy)",
               "kN*m");
  const std::string line = "Mpl - (Mpl - Mr) * (lambda - lambda_p) / (lambda_r - lambda_p)";
  steps.derive("Mn_LT", found.moment,
               lambda > found.lambda_r ? "min(Mpl, Mcr)"
               : former                ? "min(Mpl, " + gradient + " * (" + line + "))"
                                       : line,
               "kN*m", "lateral-torsional buckling");
  steps.derive("MRd_LT", "Mn_LT / gamma_a1", "kN*m");
}

}  // namespace prumo::nbr8800
