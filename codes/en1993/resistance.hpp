#pragma once

#include "members.hpp"
#include "steel/resistance.hpp"

namespace prumo::en1993 {

struct Choices {
  double gamma_m0, gamma_m1, gamma_m2, net_area;
  double tube_curve;   ///< the imperfection factor of tubes
  bool rolled_method;  ///< 6.3.2.3 in place of 6.3.2.2
  bool load_at_top;
};

class MemberResistance : public steel::Resistance {
 public:
  explicit MemberResistance(const Choices& choices) : choices_(choices) {}

  steel::Strengths prepare(const steel::Design& design) override;
  steel::Terms buckling_terms() const override;
  Verdict scope(const steel::Diagram& diagram, steel::Terms* terms) const override;
  Verdict bending(const steel::Diagram& diagram, Axis axis, steel::Terms* terms) const override;
  double interaction(const steel::Diagram& diagram, steel::Terms* terms) const override;
  void strength_steps(const Steps& steps) const override;
  void bending_steps(const steel::Diagram& diagram, Axis axis, const Steps& steps) const override;
  void interaction_steps(const steel::Diagram& diagram, const Steps& steps) const override;

 private:
  void buckling_steps(const steel::Segment& segment, int section_class, const Steps& steps) const;
  void member_steps(const steel::Diagram& diagram, const steel::Segment& segment, int section_class,
                    const Steps& steps) const;
  std::array<Plate, 2> plates_under(const steel::Diagram& diagram) const;
  Reduced resistances_at(const steel::Station& station, int section_class) const;
  Verdict lateral_torsional(const steel::Segment& segment, int section_class,
                            steel::Terms* terms) const;
  double section_ratio(const steel::Station& station, int section_class, steel::Terms* terms) const;
  double member_ratio(const steel::Diagram& diagram, const steel::Segment& segment,
                      int section_class, steel::Terms* terms) const;

  Choices choices_;
  const steel::Design* design_ = nullptr;
  double gamma_m0_ = 1, gamma_m1_ = 1;
  steel::Strengths strengths_;
  std::array<double, 2> lambda_{}, chi_{};  ///< by Axis; torsional buckling counts as weak
};

}  // namespace prumo::en1993
