#include "mechanics/diagram.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace prumo::fe {
namespace {

/// The greatest N L^2 / EI. A tauter tie hangs like a string whatever its rigidity, and its series
/// would lose over half their digits.
constexpr double tautest = 18 * 18;
/// The step in axial force for the tangent stiffness, as a share of EI / L^2 + |N|.
constexpr double axial_step = 1e-4;
/// A segment's slope is searched for changes of sign in so many parts.
constexpr int search_parts = 6;

/// What a load along the axis, or a torque, adds at a place to the mean force in the member.
double beyond_mean(const MemberLoad& load, double point, std::array<double, 2> line, double place) {
  const double reach = load.to - load.from;
  const double total = reach * (line[0] + line[1]) / 2;
  const double first_moment = total * load.from + reach * reach * (line[0] + 2 * line[1]) / 6;
  const double passed = std::clamp(place - load.from, 0.0, reach);
  const double growth = reach > 0 ? (line[1] - line[0]) / reach : 0;
  const bool behind = load.from <= 0 || place > load.from;
  return point * ((behind ? 0 : 1) - load.from) + total - first_moment -
         passed * (line[0] + growth * passed / 2);
}

}  // namespace

std::array<Vector3, 2> lever_shares(const MemberLoad& load, double length) {
  const double reach = load.to - load.from;
  const Vector3 total = load.force + (reach * length / 2) * (load.line[0] + load.line[1]);
  const Vector3 at_end =
      load.from * total + (reach * reach * length / 6) * (load.line[0] + 2 * load.line[1]);
  return {total - at_end, at_end};
}

std::array<double, 2> axial_and_torque(const MemberForces& forces, const Axes& axes,
                                       std::span<const MemberLoad> loads, double place) {
  std::array<double, 2> found{forces.axial + forces.axial_load * axes.length * (0.5 - place),
                              forces.torsion};
  const Vector3 per_place = axes.length * axes.along;
  for (const MemberLoad& load : loads) {
    found[0] += beyond_mean(load, dot(load.force, axes.along),
                            {dot(load.line[0], per_place), dot(load.line[1], per_place)}, place);
    found[1] += beyond_mean(load, dot(load.couple, axes.along), {}, place);
  }
  return found;
}

/// Cuts the member at its load points. A load at the very end starts a last segment of no length.
void Diagram::divide(const Member& member, const MemberForces& forces) {
  const Flexure& flexure = forces.planes[member.plane];
  length_ = member.axes.length;
  own_rigidity_ = member.rigidity;
  geometric_ = member.geometric;
  sags_ = flexure.sags;
  points_.assign(1, 0);
  for (const MemberLoad& load : member.loads) {
    if (load.acts()) points_.insert(points_.end(), {load.from, load.to});
  }
  std::sort(points_.begin(), points_.end());
  points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
  count_ = points_.size();
  if (segments_.size() < count_) segments_.resize(count_);

  // The loads keep their direction while the chord turns.
  const double turn = geometric_ * flexure.chord_rotation;
  const double cosine = turn == 0 ? 1 : std::cos(turn), sine = turn == 0 ? 0 : std::sin(turn);
  const Vector3& top = member.axes.across[member.plane];
  const Vector3 across = member.load_factor * (cosine * top - sine * member.axes.along);
  const Vector3 along = member.load_factor * (cosine * member.axes.along + sine * top);
  const Vector3 normal = member.load_factor * cross(member.axes.along, top);
  const auto add = [&](Load& sum, const Vector3& load) {
    sum = {sum.across + dot(load, across), sum.along + dot(load, along)};
  };
  Load start{flexure.load * length_ / 2, forces.axial_load * length_ / 2};
  for (const MemberLoad& load : member.loads) add(start, lever_shares(load, length_)[0]);
  lever_share_ = start.across;

  double axial = start.along;
  for (size_t i = 0; i < count_; ++i) {
    Segment& s = segments_[i];
    s.from = points_[i];
    s.to = i + 1 < count_ ? points_[i + 1] : 1;
    s.force = {};
    s.couple = s.curvature = 0;
    s.intensity.fill({flexure.load, forces.axial_load});
    for (const MemberLoad& load : member.loads) {
      if (load.from == s.from) {
        add(s.force, load.force);
        s.couple += dot(load.couple, normal);
      }
      if (s.from < load.from || s.from >= load.to) continue;
      if (member.plane == 0) s.curvature += member.load_factor * load.curvature;
      for (size_t end = 0; end < 2; ++end) {
        const double share = ((end == 0 ? s.from : s.to) - load.from) / (load.to - load.from);
        add(s.intensity[end], (1 - share) * load.line[0] + share * load.line[1]);
      }
    }
    const double h = (s.to - s.from) * length_;
    s.axial = {axial - s.force.along, -h * s.intensity[0].along,
               -h * (s.intensity[1].along - s.intensity[0].along) / 2};
    axial = s.axial[0] + s.axial[1] + s.axial[2];
  }
}

/// From the start to the end, leaving each segment's series behind.
Diagram::Section Diagram::shoot(Section at, double load_share) {
  for (Segment& s : std::span(segments_.data(), count_)) {
    const double h = (s.to - s.from) * length_;
    const std::array<double, 3> axial{geometric_ * (axial_ + s.axial[0]), geometric_ * s.axial[1],
                                      geometric_ * s.axial[2]};
    const std::array<double, 3> force{
        at.force + load_share * s.force.across, load_share * h * s.intensity[0].across,
        load_share * h * (s.intensity[1].across - s.intensity[0].across) / 2};
    const double flexibility = h / rigidity_;
    std::array<double, 3> slope{at.slope};  // the latest three terms, the newest first
    s.rise[0] = at.rise;
    s.moment[0] = at.moment - load_share * s.couple;
    at = {at.rise, at.slope, s.moment[0], force[0] + force[1] + force[2]};
    // Past the terms of the loads, the series fall off as those of exp(reach).
    const double reach =
        std::sqrt((std::abs(axial[0]) + std::abs(axial[1]) + std::abs(axial[2])) * h * flexibility);
    const size_t powers_a_term = axial[1] == 0 && axial[2] == 0 ? 1 : 2;
    s.terms = 6;
    double term = reach;
    for (double k = 2; term > 1e-17 && s.terms + powers_a_term <= capacity; ++k) {
      s.terms += powers_a_term;
      term *= reach / k;
    }
    for (size_t k = 0; k + 1 < s.terms; ++k) {
      const double over = 1 / static_cast<double>(k + 1);
      const double bent = axial[0] * slope[0] + axial[1] * slope[1] + axial[2] * slope[2];
      at.rise += s.rise[k + 1] = over * h * slope[0];
      at.moment += s.moment[k + 1] = over * h * ((k < 3 ? force[k] : 0) + bent);
      const double free = k == 0 ? load_share * h * s.curvature : 0;
      slope = {over * flexibility * s.moment[k] + free, slope[0], slope[1]};
      at.slope += slope[0];
    }
  }
  return at;
}

void Diagram::fit(double axial, const std::array<End, 2>& ends) {
  axial_ = axial;
  rigidity_ = std::max(own_rigidity_, geometric_ * axial * length_ * length_ / tautest);
  const auto known = [](const End& end) {
    return end.by_moment ? &Section::moment : &Section::slope;
  };
  const auto unknown = ends[0].by_moment ? &Section::slope : &Section::moment;
  const auto wanted = known(ends[1]);
  Section start, turned;
  start.*known(ends[0]) = ends[0].value;
  turned.*unknown = 1;
  const Section loaded = shoot(start, 1), a = shoot(turned, 0), b = shoot({.force = 1}, 0);
  const double miss = ends[1].value - loaded.*wanted;
  const double determinant = a.rise * b.*wanted - b.rise * a.*wanted;
  start.*unknown = (-loaded.rise * b.*wanted - b.rise * miss) / determinant;
  start.force = (a.rise * miss + loaded.rise * a.*wanted) / determinant;
  ends_ = {start, shoot(start, 1)};
}

/// Half the integral of the slope's square.
double Diagram::bowing() const {
  double sum = 0;
  for (const Segment& s : std::span(segments_.data(), count_)) {
    double square = 0;
    for (size_t i = 1; i < s.terms; ++i) {
      for (size_t j = 1; j < s.terms; ++j)
        square +=
            s.rise[i] * s.rise[j] * static_cast<double>(i * j) / static_cast<double>(i + j - 1);
    }
    if (s.to > s.from) sum += square / ((s.to - s.from) * length_);
  }
  return sum / 2;
}

double Diagram::bend(const Member& member, const std::array<bool, 2>& hinged, MemberForces& forces,
                     Bending& bending) {
  divide(member, forces);
  Flexure& flexure = forces.planes[member.plane];
  const std::array<End, 2> ends{End{hinged[0], hinged[0] ? 0 : flexure.rotations[0]},
                                End{hinged[1], hinged[1] ? 0 : flexure.rotations[1]}};
  const auto solution = [&](double axial) {
    fit(axial, ends);
    return std::array{hinged[0] ? 0 : -ends_[0].moment, hinged[1] ? 0 : ends_[1].moment,
                      geometric_ > 0 ? bowing() : 0};
  };
  const double step = axial_step * (own_rigidity_ / (length_ * length_) + std::abs(forces.axial));
  const auto pulled = geometric_ > 0 ? solution(forces.axial + step) : std::array<double, 3>{};
  const auto found = solution(forces.axial);
  for (size_t i = 0; geometric_ > 0 && i < 3; ++i)
    bending.hessian[i][2] = bending.hessian[2][i] = (pulled[i] - found[i]) / step;
  bending.bowing = found[2];
  flexure.moments = {found[0], found[1]};
  flexure.rotations = {ends_[0].slope, ends_[1].slope};
  return ends_[0].force - (found[0] + found[1]) / length_ + lever_share_;
}

void Diagram::solve(const Member& member, const MemberForces& forces) {
  divide(member, forces);
  const Flexure& flexure = forces.planes[member.plane];
  // End moments say nothing of the middle at the Euler load, but end rotations do.
  if (-geometric_ * forces.axial * length_ * length_ > 4 * own_rigidity_)
    return fit(forces.axial, {End{false, flexure.rotations[0]}, End{false, flexure.rotations[1]}});
  fit(forces.axial, {End{true, -flexure.moments[0]}, End{true, flexure.moments[1]}});
}

/// Of the curve by `x`, which runs from 0 to 1 over the segment. The order is 0 or 1.
double Diagram::derivative(const Segment& s, Curve curve, size_t order, double x) const {
  const Series& series = curve == Curve::deflection ? s.rise : s.moment;
  const size_t times = order + (curve == Curve::shear ? 1 : 0);
  double sum = 0;
  for (size_t k = s.terms; k-- > times;) {
    const size_t factor = times == 0 ? 1 : times == 1 ? k : k * (k - 1);
    sum = sum * x + static_cast<double>(factor) * series[k];
  }
  if (curve != Curve::deflection)
    return curve == Curve::shear ? sum / ((s.to - s.from) * length_) : sum;
  const double drop = sags_[1] - sags_[0];
  return (order == 0 ? sags_[0] + drop * (s.from + x * (s.to - s.from)) : drop * (s.to - s.from)) -
         sum;
}

double Diagram::at(Curve curve, double place) const {
  size_t i = 0;
  while (i + 1 < count_ && place > segments_[i].to) ++i;
  const Segment& s = segments_[i];
  return derivative(s, curve, 0, (place - s.from) / (s.to - s.from));
}

void Diagram::find_peaks(Curve curve, double slope) {
  peaks_.clear();
  for (const Segment& s : std::span(segments_.data(), count_)) {
    const double size = s.to - s.from;
    if (!(size > 2 * beside)) continue;
    peaks_.insert(peaks_.end(), {s.from > 0 ? s.from + beside : 0, s.to < 1 ? s.to - beside : 1});
    const auto gradient = [&](double x) { return derivative(s, curve, 1, x) - slope * size; };
    double before = gradient(0);
    for (int part = 1; part <= search_parts; ++part) {
      const double low = (part - 1.0) / search_parts, high = 1.0 * part / search_parts;
      const double after = gradient(high);
      if ((before <= 0 && after > 0) || (before >= 0 && after < 0)) {
        // A peak's value is as exact as the square of its place.
        const auto close = [](double a, double b) { return b - a < 1e-9; };
        std::uintmax_t most_steps = 40;
        const auto [a, b] = boost::math::tools::toms748_solve(gradient, low, high, before, after,
                                                              close, most_steps);
        peaks_.push_back(std::clamp(s.from + size * (a + b) / 2, s.from + beside, s.to - beside));
      }
      before = after;
    }
  }
}

}  // namespace prumo::fe
