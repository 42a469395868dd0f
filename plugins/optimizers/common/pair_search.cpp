#include "pair_search.hpp"

namespace prumo::search {
namespace {

/// A variable alone is tried this many steps either way: all of most grids.
constexpr double line_reach = 64;
/// The pairs share about this many steps either way, and each gets at least two.
constexpr double pair_steps = 1000;
constexpr double expensive_pair_steps = 300;
constexpr double least_pair_reach = 2;
/// The slope gives good guesses; after this many, bisection is sure to end.
constexpr int secant_rounds = 4;
/// A filler that stays feasible goes on in strides that grow so.
constexpr double stride_growth = 1.5;
/// A smaller change of a constraint is rounding.
constexpr double constraint_noise = 1e-9;

/// What one grid step of a variable does.
struct Influence {
  size_t variable = 0;
  double slope = 0;           ///< of the objective
  std::vector<bool> moves{};  ///< by constraint: a step changes it
  Subset blockers{};          ///< the constraints that a cheaper step breaks

  bool can_free(const Influence& other) const {
    return std::any_of(other.blockers.begin(), other.blockers.end(),
                       [&](size_t k) { return moves[k]; });
  }
};

Influence influence_of(Archive& archive, Id centre, size_t j) {
  const DesignProblem& problem = archive.problem();
  Point point = archive.point(centre);
  const double here = point[j];
  std::vector<Id> ids;
  for (const double offset : {-1.0, 0.0, 1.0}) {
    point[j] = archive.axes()[j].snap(here + offset);
    ids.push_back(archive.add(point));
  }
  archive.inspect(ids);
  Influence influence{j, 0, std::vector<bool>(problem.constraint_count())};
  for (const Id id : ids) {
    const double change = archive.score(id).objective - archive.score(centre).objective;
    if (id == centre || !std::isfinite(change)) continue;
    influence.slope = (influence.slope + change * (archive.coordinate(id, j) - here)) /
                      (influence.slope == 0 ? 1 : 2);
    for (size_t k = 0; k < problem.constraint_count(); ++k) {
      const double value = archive.constraints(id)[k];
      if (!(std::abs(value - archive.constraints(centre)[k]) < constraint_noise))
        influence.moves[k] = true;
      const double excess = k < problem.equality_count() ? std::abs(value) : value;
      if (change < 0 && !(excess <= problem.tolerance())) influence.blockers.push_back(k);
    }
  }
  return influence;
}

/// The design with one variable at each other value within reach.
std::vector<Point> line(const Archive& archive, Id centre, size_t j, double reach) {
  std::vector<Point> points;
  Point point = archive.point(centre);
  const double here = point[j];
  const double last = archive.axes()[j].snap(here + reach);
  for (point[j] = archive.axes()[j].snap(here - reach); point[j] <= last; ++point[j]) {
    if (point[j] != here) points.push_back(point);
  }
  return points;
}

/// Sets the filler of each point to its dearest value that keeps the objective below the ceiling,
/// which is the one most likely to be feasible. Drops the points that have none.
void fill_to(Archive& archive, std::vector<Point>& points, const Influence& filler,
             double ceiling) {
  const size_t j = filler.variable;
  const double before = -1, beyond = archive.axes()[j].upper() + 1;
  const double none = filler.slope > 0 ? before : beyond;
  std::vector<double> cheap(points.size(), none);
  std::vector<double> dear(points.size(), filler.slope > 0 ? beyond : before);
  std::vector<Id> ids;
  Subset open;
  for (int round = 0; round == 0 || !open.empty(); ++round) {
    ids.clear();
    open.clear();
    for (size_t i = 0; i < points.size(); ++i) {
      const auto [low, high] = std::minmax(cheap[i], dear[i]);
      if (high - low <= 1) continue;
      if (round >= secant_rounds) points[i][j] = (low + high) / 2;
      points[i][j] = std::clamp(std::round(points[i][j]), low + 1, high - 1);
      ids.push_back(archive.add(points[i]));
      open.push_back(i);
    }
    archive.price(ids);
    for (size_t at = 0; at < open.size(); ++at) {
      const size_t i = open[at];
      const double room = ceiling - archive.score(ids[at]).objective;
      (room > 0 ? cheap : dear)[i] = points[i][j];
      points[i][j] += room / filler.slope;
    }
  }
  for (size_t i = 0; i < points.size(); ++i) points[i][j] = cheap[i];
  std::erase_if(points, [&](const Point& point) { return point[j] == none; });
}

/// Steps one variable and lets the filler make up the objective.
Id trade(Archive& archive, Id centre, size_t stepped, const Influence& filler, double reach) {
  const double ceiling = archive.score(centre).objective;
  std::vector<Point> points = line(archive, centre, stepped, reach);
  fill_to(archive, points, filler, ceiling);
  const Axis& axis = archive.axes()[filler.variable];
  Id best = centre;
  // Feasible points go on towards the cheap end for as long as they stay so.
  for (double stride = filler.slope > 0 ? -1 : 1; !points.empty(); stride *= stride_growth) {
    std::vector<Id> ids;
    for (const Point& point : points) ids.push_back(archive.add(point));
    archive.rate(ids, ceiling);
    points.clear();
    for (const Id id : ids) {
      if (!archive.score(id).beats(archive.score(centre), 0)) continue;
      best = archive.better(best, id);
      Point point = archive.point(id);
      double& fill = point[filler.variable];
      const double further = axis.snap(fill + std::trunc(stride));
      if (further == fill) continue;
      fill = further;
      points.push_back(std::move(point));
    }
  }
  return best;
}

}  // namespace

Id pair_search(Archive& archive, Id start) {
  if (!archive.score(start).feasible()) return start;
  const size_t first = archive.size();
  Id best = start;
  for (const size_t j : archive.discrete()) {
    std::vector<Id> ids;
    for (const Point& point : line(archive, best, j, line_reach)) ids.push_back(archive.add(point));
    archive.price(ids);
    best = archive.challenge(best, ids);
    archive.forget_since(first, {&best, 1});
  }

  std::vector<Influence> all;
  for (const size_t j : archive.discrete()) all.push_back(influence_of(archive, best, j));
  std::stable_sort(all.begin(), all.end(), [](const Influence& a, const Influence& b) {
    return std::abs(a.slope) > std::abs(b.slope);
  });
  std::vector<std::pair<size_t, const Influence*>> pairs;
  for (auto coarse = all.begin(); coarse != all.end(); ++coarse) {
    for (auto fine = coarse + 1; fine != all.end() && fine->slope != 0; ++fine) {
      if (coarse->can_free(*fine) || fine->can_free(*coarse)) {
        pairs.emplace_back(coarse->variable, &*fine);
      }
    }
  }
  const double budget = archive.problem().expensive() ? expensive_pair_steps : pair_steps;
  const double reach =
      std::max(least_pair_reach, std::floor(budget / static_cast<double>(pairs.size() + 1)));
  for (const auto& [stepped, filler] : pairs) {
    best = trade(archive, best, stepped, *filler, reach);
    archive.forget_since(first, {&best, 1});
  }
  return best;
}

}  // namespace prumo::search
