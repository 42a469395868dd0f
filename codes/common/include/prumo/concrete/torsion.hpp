#pragma once

#include <prumo/concrete/rules.hpp>

/// Torsion with shear, by the space truss in a thin-walled tube. A flange is ignored.
namespace prumo::concrete {

/// The line along which the shear flows, at a distance from the faces of the web.
struct ShearFlow {
  ShearFlow(const Section& s, double inset) {
    const double b = at_least(s.b - 2 * inset, least_size);
    const double h = at_least(s.h - 2 * inset, least_size);
    area = b * h;
    perimeter = 2 * (b + h);
  }
  double area, perimeter;
};

/// A / u
inline double area_over_perimeter(const Section& s) { return s.b * s.h / (2 * (s.b + s.h)); }

/// `Verdict clause(const Torsion&, const Web&)` on each web, under the greatest torque and shear.
template <class Clause>
Rule on_torsion(Clause clause) {
  Rule rule{PRUMO_ULTIMATE, [=](View& view, const Result& result) {
              const Webs webs(view, true, true);
              fill_sides(view, result, 0, webs.count(),
                         [&](const Section& s, size_t side, size_t i) {
                           const Web web = webs.at(s, side, i);
                           const Verdict verdict = clause(view.standard.torsion_needs(web), web);
                           return Verdict{verdict.demand + 0 * web.shear, verdict.capacity};
                         });
            }};
  rule.explain = [](View& view, Working& working) {
    const Web web = Webs(view, true, true).at(view.section(0, 0), 0, 0);
    working.term("T", web.torque, "kN*m");
    working.term("V", web.shear, "kN");
    working.term("Asl", view.standard.torsion_needs(web).longitudinal_steel, "cm^2");
  };
  return rule;
}

/// The bars of one face of a beam: what bending uses of them, plus half of what torsion needs.
inline Rule torsion_steel(size_t side) {
  Rule rule = on_torsion([](const Torsion&, const Web&) { return Verdict{}; });
  rule.apply = [side](View& view, const Result& result) {
    const Webs webs(view, true, true);
    const double* moments = view.bending_moments(PRUMO_ULTIMATE)[side];
    const double* resistances = view.flexure(side).moment;
    fill_sides(view, result, side, side + 1, [&](const Section& s, size_t, size_t i) {
      const Web web = webs.at(view.section(0, i), 0, i);
      const double for_torsion = view.standard.torsion_needs(web).longitudinal_steel / 2;
      const double for_bending = s.tension.area * moments[i] / resistances[i];
      return Verdict{for_bending + for_torsion + 0 * web.shear, s.tension.area};
    });
  };
  return rule;
}

}  // namespace prumo::concrete
