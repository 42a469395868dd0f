#pragma once

#include "members.hpp"
#include "steel/resistance.hpp"

namespace prumo::aisc360 {

struct Factors {
  double yield, rupture, buckling, bending, shear;  ///< each is a phi
  double net_area;
};

class MemberResistance : public steel::SummedResistance {
 public:
  explicit MemberResistance(const Factors& phi) : phi_(phi) {}

  steel::Strengths prepare(const steel::Design& design) override {
    design_ = &design;
    const Section& s = design.section;
    const double in_web = stocky_rolled_web(s) ? phi_.shear / 0.9 : phi_.shear;
    for (const Axis axis : {strong, weak}) {
      braced_moment_[axis] = design.factor(phi_.bending) * mn_braced(s, axis);
      strengths_.shear[axis] = design.factor(axis == strong ? std::min(in_web, 1.0) : phi_.shear) *
                               vn(s, axis, design.lengths.member);
    }
    strengths_.tension = design.factor(phi_.yield) * s.squash_load();
    strengths_.rupture = design.factor(phi_.rupture) * phi_.net_area * s.area * s.tensile_strength;
    strengths_.stub =
        design.factor(phi_.yield) * s.yield_strength * steel::effective_area(s, 1, corners);
    strengths_.buckling = design.factor(phi_.buckling) * pn(s, elastic_load(s, design.lengths));
    strengths_.shear_stress = design.factor(phi_.shear) * 0.6 * s.yield_strength;
    return strengths_;
  }

  steel::Terms buckling_terms() const override {
    const Section& s = design_->section;
    const double elastic = elastic_load(s, design_->lengths);
    const double ratio = steel::column_curve(s.squash_load() / elastic);
    return {{"Lcx", design_->lengths.buckling[strong], "m"},
            {"Lcy", design_->lengths.buckling[weak], "m"},
            {"Fe", elastic / s.area, "MPa"},
            {"Fn", ratio * s.yield_strength, "MPa"},
            {"Ae", steel::effective_area(s, ratio, corners), "cm^2"}};
  }

  Verdict scope(const steel::Diagram& /*diagram*/, steel::Terms* /*terms*/) const override {
    return steel::wall_scope(design_->section, corners);
  }

  void strength_steps(const Steps& steps) const override;

 private:
  void unbraced_steps(double length, double cb, const Steps& steps) const override;
  double unbraced_moment(double length, double cb, steel::Terms* terms) const override {
    const LateralBuckling found = lateral_buckling(design_->section, length);
    if (terms != nullptr)
      terms->insert(terms->end(), {{"Lp", found.lp, "m"}, {"Lr", found.lr, "m"}});
    return std::min(braced_moment_[strong], design_->factor(phi_.bending) * cb * found.moment);
  }

  Factors phi_;
};

}  // namespace prumo::aisc360
