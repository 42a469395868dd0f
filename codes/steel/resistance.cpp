#include "steel/resistance.hpp"

#include "steel/american.hpp"

namespace prumo::steel {

Verdict SummedResistance::segment_bending(const Segment& segment, Terms* terms) const {
  const Verdict braced{segment.moments[strong].peak(), braced_moment_[strong]};
  if (terms != nullptr) *terms = {{"braced_resistance", braced.capacity, "kN*m"}};
  if (segment.length == 0 || !design_->section.buckles_laterally()) return braced;
  const double own = design_->bracing.moment_gradient;
  const double gradient = own > 0 ? own : segment.gradient_known ? cb(segment.moments[strong]) : 1;
  if (terms != nullptr)
    terms->insert(terms->end(), {{"Lb", segment.length, "m"}, {"Cb", gradient}});
  const Verdict unbraced{segment.buckling_moment, unbraced_moment(segment.length, gradient, terms)};
  // Where nothing bends, the resistance to show is still the lesser.
  const bool idle = braced.demand == 0 && !design_->bracing.top_flange;
  return exceeds(unbraced, braced) || (idle && unbraced.capacity < braced.capacity) ? unbraced
                                                                                    : braced;
}

Verdict SummedResistance::bending(const Diagram& diagram, Axis axis, Terms* terms) const {
  if (axis == weak) return {diagram.moments[weak].peak(), braced_moment_[weak]};
  const Segment* governing = nullptr;
  Verdict worst;
  for (const Segment& segment : diagram.segments) {
    const Verdict verdict = segment_bending(segment, nullptr);
    if (governing != nullptr && !exceeds(verdict, worst)) continue;
    governing = &segment;
    worst = verdict;
  }
  return terms != nullptr ? segment_bending(*governing, terms) : worst;
}

double SummedResistance::interaction(const Diagram& diagram, Terms* terms) const {
  const double axial = std::max(diagram.compression / strengths_.buckling,
                                diagram.tension / std::min(strengths_.tension, strengths_.rupture));
  std::array<double, 2> worst{};
  for (const Segment& segment : diagram.segments) {
    const Verdict main = segment_bending(segment, nullptr);
    const std::array ratios{main.demand / main.capacity,
                            segment.moments[weak].peak() / braced_moment_[weak]};
    if (ratios[strong] + ratios[weak] > worst[strong] + worst[weak]) worst = ratios;
  }
  if (terms != nullptr)
    *terms = {{"axial", axial}, {"bending", worst[strong]}, {"lateral_bending", worst[weak]}};
  const double sum = worst[strong] + worst[weak];
  if (design_->sampled) return continuous_combined_ratio(axial, sum);
  return combined_ratio(axial, sum);
}

}  // namespace prumo::steel
