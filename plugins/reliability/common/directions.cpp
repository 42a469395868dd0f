#include "directions.hpp"

#include <prumo/random.hpp>

namespace prumo::reliability {

Directions::Directions(size_t dimension, const Vector& known, size_t scattered)
    : dimension_(dimension),
      axes_(2 * dimension),
      known_(known),
      scattered_(dimension > 1 ? dimension * scattered : 0) {
  set_length(known_, 1);
  fill_normal({}, 0, scattered_.size(), scattered_.data());
}

Directions::Directions(const Vector& known) : Directions(known.size(), known, 0) { axes_ = 0; }

void Directions::place(size_t index, double radius, Vector& point) const {
  if (index < axes_) {
    std::fill(point.begin(), point.end(), 0);
    point[index / 2] = index % 2 == 0 ? radius : -radius;
    return;
  }
  index -= axes_;
  if (index < mirrors()) {
    point = known_;
    scale(point, index < dimension_ ? radius : -radius);
    if (index < dimension_) point[index] = -point[index];
    return;
  }
  std::copy_n(&scattered_[(index - mirrors()) * dimension_], dimension_, point.begin());
  set_length(point, radius);
}

Vector Directions::at(size_t index, double radius) const {
  Vector point(dimension_);
  place(index, radius, point);
  return point;
}

const Vector& Directions::evaluate(Evaluator& evaluator, double radius) const {
  return evaluator.values(size(), [&](size_t i, Vector& point) { place(i, radius, point); });
}

size_t lowest(const Vector& g) {
  size_t best = 0;
  for (size_t i = 1; i < g.size(); ++i) {
    if (g[i] < g[best] || std::isnan(g[best])) best = i;
  }
  return best;
}

Linearisation perturb_unused_variables(Evaluator& evaluator, const Linearisation& at,
                                       double radius) {
  constexpr double negligible_cosine = 1e-4;
  constexpr double tilt = 0.3;
  std::vector<size_t> idle;
  for (size_t j = 0; j < at.alpha.size(); ++j) {
    if (std::abs(at.alpha[j]) < negligible_cosine) idle.push_back(j);
  }
  if (idle.empty()) return {};
  const auto lean = [&](size_t i, Vector& point) {
    point = at.alpha;
    point[idle[i]] = tilt;
    set_length(point, radius);
  };
  const Vector& g = evaluator.values(idle.size(), lean);
  const size_t best = lowest(g);
  Linearisation result{{}, g[best]};
  lean(best, result.u);
  return result;
}

void try_secant_direction(Evaluator& evaluator, const Linearisation& at, double radius) {
  const size_t n = evaluator.dimension();
  const Vector& g = evaluator.values(2 * n, [&](size_t i, Vector& point) {
    point = at.u;
    point[i / 2] += i % 2 == 0 ? -1 : 1;
  });
  Vector direction(n);
  for (size_t j = 0; j < n; ++j) direction[j] = (g[2 * j] - g[2 * j + 1]) / at.slope;
  if (!(norm(direction) > 0 && std::isfinite(norm(direction)))) return;
  set_length(direction, radius);
  evaluator.value(direction);
}

Vector first_crossing(Evaluator& evaluator, Vector failed) {
  constexpr size_t intervals = 7;
  const Vector& g = evaluator.values(intervals + 1, [&](size_t i, Vector& point) {
    point = failed;
    scale(point, static_cast<double>(i) / intervals);
  });
  for (size_t i = 1; i <= intervals; ++i) {
    if (!(g[i] <= 0)) continue;
    const double back = g[i] / (g[i] - g[i - 1]);
    scale(failed, (static_cast<double>(i) - (back < 1 ? back : 0)) / intervals);
    break;
  }
  return failed;
}

}  // namespace prumo::reliability
