// The equations of this code as a report prints them.
#include "steel/steps.hpp"

#include "resistance.hpp"

namespace prumo::aisc360 {

void MemberResistance::strength_steps(const Steps& steps) const {
  const Section& s = design_->section;
  const double elastic = elastic_load(s, design_->lengths);
  steps.given("phi_t", phi_.yield);
  steps.derive("Nt_Rd", "phi_t * A * fy", "kN", "D2-1");
  steps.given("phi_u", phi_.rupture);
  steps.given("net", phi_.net_area, "", "effective net area over A");
  steps.derive("Nu_Rd", "phi_u * net * A * fu", "kN", "D2-2");

  steel::add_elastic_load(*design_, elastic, shear_modulus, steps);
  steps.derive("Fe", "Ne / A", "MPa");
  steps.derive("Fn", "if(fy / Fe <= 2.25, 0.658^(fy / Fe) * fy, 0.877 * Fe)", "MPa", "E3-2, E3-3");
  steps.derive("Ae",
               steel::effective_area(s, steel::column_curve(s.squash_load() / elastic), corners),
               "A", "cm^2", "E7");
  steps.given("phi_c", phi_.buckling);
  steps.derive("Nc_Rd", "phi_c * Fn * Ae", "kN");

  const double nominal = vn(s, strong, design_->lengths.member);
  steps.given("hw", s.flat_web(), "mm", "flat of the web");
  steps.derive("Cv1", "min(1, 1.1 * sqrt(5.34 * E / fy) / (hw / tw))", "", "G2-3, G2-4");
  steps.derive("Vn", nominal, "0.6 * fy * d * tw * Cv1", "kN", "G");
  steps.given("phi_v", strengths_.shear[strong] / nominal);
  steps.derive("VRd", "phi_v * Vn", "kN");

  steps.given("phi_b", phi_.bending);
  steps.derive("Mp", "Zx * fy", "kN*m", "F2-1");
  steps.derive("lambda_f", "bf / (2 * tf)");
  steps.derive("root", "sqrt(E / fy)");
  const bool compact = mn_braced(s, strong) == s.plastic_moment(strong);
  steps.derive(
      "Mn_x", mn_braced(s, strong),
      compact ? "Mp" : "Mp - (Mp - 0.7 * fy * Wx) * (lambda_f - 0.38 * root) / (0.62 * root)",
      "kN*m", "with local buckling");
  steps.derive("Mn_y", mn_braced(s, weak), "min(Zy, 1.6 * Wy) * fy", "kN*m", "with local buckling");
  steps.derive("MRd_x", "phi_b * Mn_x", "kN*m");
  steps.derive("MRd_y", "phi_b * Mn_y", "kN*m");
}

void MemberResistance::unbraced_steps(double length, double cb, const Steps& steps) const {
  const LateralBuckling found = lateral_buckling(design_->section, length);
  steps.derive("rts", "sqrt(sqrt(Iy * Cw) / Wx)", "cm", "F2-7");
  steps.derive("j", "J / (Wx * (d - tf))");
  steps.aside().derive("Lp", found.lp, "1.76 * ry * root", "m");
  if (length <= found.lp) return steps.derive("MRd_LT", "MRd_x", "kN*m", "Lb <= Lp");
  steps.aside().derive(
      "Lr", found.lr, "1.95 * rts * E / (0.7 * fy) * sqrt(j + sqrt(j^2 + 6.76 * (0.7 * fy / E)^2))",
      "m");
  steps.derive("Mn_LT", cb * found.moment,
               length <= found.lr
                   ? "Cb * (Mp - (Mp - 0.7 * fy * Wx) * (Lb - Lp) / (Lr - Lp))"
                   : "Cb * pi^2 * E / (Lb / rts)^2 * sqrt(1 + 0.078 * j * (Lb / rts)^2) * Wx",
               "kN*m", "lateral-torsional buckling");
  steps.derive("MRd_LT", "phi_b * Mn_LT", "kN*m");
}

}  // namespace prumo::aisc360
