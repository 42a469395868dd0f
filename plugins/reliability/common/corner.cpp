// Kelley's cutting planes for the nearest point of a failure domain with edges. Each tangent plane
// bounds the domain where it is convex; a plane that turns out to cut into the domain is dropped.
#include <functional>
#include <prumo/random.hpp>

#include "descent.hpp"

namespace prumo::reliability {
namespace {

/// Rounding: of a normal's squared part outside the active ones, and of a distance.
constexpr double dependent_square = 1e-16;
constexpr double rounding_gap = 1e-9;
/// The dual method seldom activates a cut twice, so this many rounds for each mean a cycle.
constexpr size_t rounds_per_cut = 10;
/// The trust region, in standard deviations, and its growth while the search goes on one way.
constexpr double first_radius = 2;
constexpr double least_radius = 0.01;
constexpr double radius_growth = 1.3;
/// Two cuts lie on one face if the cosine between them is above this.
constexpr double same_face = 0.995;
/// On a corner the error of beta is of first order in the step, so the tolerance is tighter.
constexpr double corner_tolerance_share = 0.01;
/// In difference steps: how far to one side a tangent is taken, and beyond what it is stale.
constexpr double side_steps = 60;
constexpr double stale_steps = 200;
constexpr double least_stale_distance = 5e-3;
/// A stale cut is taken again at this share of its distance.
constexpr double retake_share = 0.1;
/// Beyond twice the dimension, so many cuts that do not bind are kept.
constexpr size_t spare_cuts = 8;
constexpr double diverged_distance = 100;

/// The half-space alpha . u >= offset, from the tangent at `point`.
struct Cut {
  Vector point;
  Vector alpha;
  double offset;
  double slope;
  double multiplier = 0;

  double gap(const Vector& u) const { return offset - dot(alpha, u); }
};

/// Splits `rest` into a sum of the active normals, whose factors it returns, and what is left.
Vector split(const std::vector<Cut*>& active, Vector& rest) {
  std::vector<Vector> basis;
  Vector factors;
  for (const Cut* cut : active) {
    Vector next = cut->alpha;
    for (const Vector& unit : basis) project_out(next, unit);
    set_length(next, 1);
    factors.push_back(project_out(rest, next));
    basis.push_back(std::move(next));
  }
  for (size_t i = active.size(); i-- > 0;) {
    for (size_t k = i + 1; k < active.size(); ++k) {
      factors[i] -= factors[k] * dot(basis[i], active[k]->alpha);
    }
    factors[i] /= dot(basis[i], active[i]->alpha);
  }
  return factors;
}

/// Moves u onto the cut, releasing the active cuts that stop binding. False if they exclude it.
bool activate(Cut& cut, std::vector<Cut*>& active, Vector& u) {
  while (true) {
    Vector across = cut.alpha;
    const Vector factors = split(active, across);
    const double room = dot(across, across);
    double length = room > dependent_square ? cut.gap(u) / room : infinity;
    size_t released = active.size();
    for (size_t i = 0; i < active.size(); ++i) {
      if (factors[i] > 0 && active[i]->multiplier < length * factors[i]) {
        length = active[i]->multiplier / factors[i];
        released = i;
      }
    }
    if (!std::isfinite(length)) return false;
    add(u, length, across);
    cut.multiplier += length;
    for (size_t i = 0; i < active.size(); ++i) active[i]->multiplier -= length * factors[i];
    if (released == active.size()) break;
    active[released]->multiplier = 0;
    active.erase(active.begin() + static_cast<ptrdiff_t>(released));
  }
  active.push_back(&cut);
  return true;
}

/// The nearest point within all cuts, by Goldfarb and Idnani's dual method.
bool nearest_within(std::vector<Cut>& cuts, Vector& u) {
  scale(u, 0);
  for (Cut& cut : cuts) cut.multiplier = 0;
  std::vector<Cut*> active;
  for (size_t round = 0; round < rounds_per_cut * cuts.size(); ++round) {
    Cut& worst = *std::max_element(cuts.begin(), cuts.end(),
                                   [&](const Cut& a, const Cut& b) { return a.gap(u) < b.gap(u); });
    if (worst.gap(u) < rounding_gap) return true;
    if (!activate(worst, active, u)) return false;
  }
  return false;
}

/// Limits the steps, so that the search does not jump to and fro between concave faces.
class TrustRegion {
 public:
  /// Returns whether u has reached the target. `misled`: a cut has just proved wrong.
  bool advance(Vector& u, const Vector& target, bool misled) {
    Vector step = target;
    add(step, -1, u);
    const double length = norm(step);
    const bool turns_back = !last_.empty() && dot(step, last_) < 0;
    if (turns_back && misled) limit_ = std::max(least_radius, std::min(limit_, norm(last_)) / 2);
    if (!turns_back && length > limit_) limit_ *= radius_growth;
    if (length > limit_) set_length(step, limit_);
    add(u, 1, step);
    last_ = std::move(step);
    return length <= limit_;
  }

 private:
  double limit_ = first_radius;
  Vector last_;
};

size_t count_faces(const std::vector<Cut>& cuts) {
  size_t faces = 0;
  for (auto cut = cuts.begin(); cut != cuts.end(); ++cut) {
    const auto alike = [&](const Cut& other) { return dot(other.alpha, cut->alpha) > same_face; };
    if (std::none_of(cuts.begin(), cut, alike)) ++faces;
  }
  return faces;
}

}  // namespace

Outcome descend_to_corner(Evaluator& evaluator, const Descent& descent, Linearisation& at,
                          size_t& faces) {
  const double tolerance = corner_tolerance_share * descent.tolerance * std::max(1.0, norm(at.u));
  Random random({});
  std::vector<Cut> cuts;
  // Differences across an edge mix two faces, so each tangent is taken a little to one side.
  const auto add_cut = [&](Vector near) {
    for (double& x : near) x += side_steps * descent.difference_step * (random.uniform() - 0.5);
    Linearisation tangent{std::move(near)};
    if (!evaluator.linearise(tangent)) return false;
    const double offset = dot(tangent.alpha, tangent.u) + tangent.gap();
    cuts.push_back({tangent.u, tangent.alpha, offset, tangent.slope});
    return true;
  };

  if (!add_cut(at.u)) return Outcome::flat;
  Vector target = at.u;
  TrustRegion region;
  bool misled = false;
  for (size_t iteration = 0; iteration < 2 * descent.max_iterations; ++iteration) {
    while (!nearest_within(cuts, target)) {
      cuts.erase(cuts.begin());
      if (cuts.empty()) return Outcome::stalled;
    }
    const bool arrived = region.advance(at.u, target, misled);
    at.g = evaluator.value(at.u);
    if (!std::isfinite(at.g) || norm(at.u) > diverged_distance) return Outcome::stalled;

    const auto binds = [](const Cut& cut) { return cut.multiplier > 0; };
    const auto explains_g = [&](const Cut& cut) {
      return binds(cut) && std::abs(at.g) <= tolerance * cut.slope;
    };
    misled = false;
    if (!arrived || std::none_of(cuts.begin(), cuts.end(), explains_g)) {
      const auto cuts_in = [&](const Cut& cut) {
        return cut.gap(at.u) > at.g / cut.slope + tolerance / 2;
      };
      misled = std::erase_if(cuts, cuts_in) > 0;
      if (cuts.size() > 2 * evaluator.dimension() + spare_cuts)
        std::erase_if(cuts, std::not_fn(binds));
      if (!add_cut(at.u)) return Outcome::flat;
      continue;
    }

    // A plane from far away may still hide a part of a concave face: take it again, closer.
    const double near = std::max(least_stale_distance, stale_steps * descent.difference_step) *
                        std::sqrt(at.u.size());
    const auto stale = std::find_if(cuts.begin(), cuts.end(), [&](const Cut& cut) {
      return binds(cut) && distance(cut.point, at.u) > near;
    });
    if (stale != cuts.end()) {
      Vector closer = scaled(at.u, 1 - retake_share);
      add(closer, retake_share, stale->point);
      cuts.erase(stale);
      if (!add_cut(closer)) return Outcome::flat;
      continue;
    }

    std::erase_if(cuts, std::not_fn(binds));
    faces = count_faces(cuts);
    double give = 0;  // how fast the distance grows with g, times the distance
    for (const Cut& cut : cuts) give += cut.multiplier / cut.slope;
    at.slope = norm(at.u) / give;
    at.alpha = at.u;
    set_length(at.alpha, 1);
    return Outcome::converged;
  }
  return Outcome::stalled;
}

}  // namespace prumo::reliability
