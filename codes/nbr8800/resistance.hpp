#pragma once

#include "members.hpp"
#include "rules.hpp"
#include "steel/resistance.hpp"

namespace prumo::nbr8800 {

class MemberResistance : public steel::SummedResistance {
 public:
  MemberResistance(const Rules& rules, double gamma_a1, double gamma_a2, double net_area)
      : rules_(rules), gamma_a1_(gamma_a1), gamma_a2_(gamma_a2), net_area_(net_area) {}

  steel::Strengths prepare(const steel::Design& design) override {
    design_ = &design;
    const Section& s = design.section;
    const double gamma = design.factor(gamma_a1_), elastic = ne(s, design.lengths);
    for (const Axis axis : {strong, weak}) {
      braced_moment_[axis] = m_braced(s, axis, rules_.edition) / gamma;
      strengths_.shear[axis] = v(s, axis, design.lengths.member, rules_.edition) / gamma;
    }
    strengths_.tension = s.squash_load() / gamma;
    strengths_.rupture = net_area_ * s.area * s.tensile_strength / design.factor(gamma_a2_);
    strengths_.stub = nc(s, infinity, rules_.edition, curve()) / gamma;
    strengths_.buckling =
        (rules_.mode == Buckling::euler ? std::min(elastic, s.squash_load())
                                        : nc(s, elastic, rules_.edition, curve())) /
        gamma;
    strengths_.shear_stress = 0.6 * s.yield_strength / gamma;
    return strengths_;
  }

  steel::Terms buckling_terms() const override {
    const Section& s = design_->section;
    const double elastic = ne(s, design_->lengths);
    const double local = rules_.edition == 2008 ? q(s) : 1;
    const double ratio = local * s.squash_load() / elastic, chi = curve()(ratio);
    return {
        {"Lx", design_->lengths.buckling[strong], "m"},
        {"Ly", design_->lengths.buckling[weak], "m"},
        {"Ne", elastic, "kN"},
        {"Nez",
         s.open() ? steel::torsional_load(s, shear_modulus, design_->lengths.unbraced) : infinity,
         "kN"},
        {"lambda_0", std::sqrt(ratio)},
        {"chi", chi},
        rules_.edition == 2008
            ? steel::Term{"Q", local}
            : steel::Term{"Aef", steel::effective_area(s, chi, corners), "cm^2"}};
  }

  Verdict scope(const steel::Diagram& /*diagram*/, steel::Terms* /*terms*/) const override {
    const Section& s = design_->section;
    if (s.form == Form::round && rules_.compact_walls)
      return {s.depth / s.web, 0.11 * s.modulus / s.grade};
    return steel::wall_scope(s, corners);
  }

  void strength_steps(const Steps& steps) const override;

 private:
  void unbraced_steps(double length, double cb, const Steps& steps) const override;
  using Curve = double (*)(double);
  Curve curve() const {
    const bool hot = rules_.mode == Buckling::hot_finished && !design_->section.open();
    return hot ? chi_hot_finished : steel::column_curve;
  }

  double unbraced_moment(double length, double cb, steel::Terms* terms) const override {
    const Section& s = design_->section;
    const Flt found = flt(s, length, cb, rules_.edition);
    if (terms != nullptr) {
      terms->insert(terms->end(), {{"lambda", length / s.gyration(weak)},
                                   {"lambda_p", found.lambda_p},
                                   {"lambda_r", found.lambda_r},
                                   {"Mcr", found.critical, "kN*m"}});
    }
    return std::min(braced_moment_[strong], found.moment / design_->factor(gamma_a1_));
  }

  Rules rules_;
  double gamma_a1_, gamma_a2_, net_area_;
};

}  // namespace prumo::nbr8800
