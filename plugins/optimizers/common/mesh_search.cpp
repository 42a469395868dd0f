#include "mesh_search.hpp"

#include "move_model.hpp"

namespace prumo::search {
namespace {

/// A discrete variable is polled this many strides either way, so that it can pass a poor value.
constexpr int poll_reach = 2;
/// A safeguard: coming down to the finest mesh takes a few tens of steps.
constexpr int most_polls = 300;
/// The stride, as a share of each range. The search starts from a good design, so it starts fine.
constexpr double first_mesh = 1.0 / 32;
constexpr double coarsest_mesh = 1.0 / 8;
/// It is divided by 3 after a failure and doubled after three gains, so no mesh comes up twice.
constexpr double refinement = 3;
constexpr int gains_to_coarsen = 3;
/// A smaller share of the objective is rounding.
constexpr double least_poll_gain = 1e-9;
/// Below the constraints' tolerance; reliability analyses are less precise than that.
constexpr double finest_mesh = 1e-7;
constexpr double finest_expensive_mesh = 1e-5;
/// Where the bounds span decades, the range counts for no more than this many times the value.
constexpr double widest_range = 100;
/// The model proposes a design for each variable and a few more, and is corrected twice.
constexpr size_t spare_proposals = 4;
constexpr int attempts_per_model = 3;

double stride(const Axis& axis, double mesh) {
  const double length = mesh * axis.width();
  return axis.discrete() ? std::max(1.0, std::floor(length)) : length;
}

std::vector<Neighbour> poll(Archive& archive, Id centre, const Subset& free, double mesh) {
  std::vector<Neighbour> neighbours;
  Point point = archive.point(centre);
  for (const size_t j : free) {
    const Axis& axis = archive.axes()[j];
    const double here = point[j];
    for (const double direction : {-1.0, 1.0}) {
      for (int strides = 1; strides <= (axis.discrete() ? poll_reach : 1); ++strides) {
        const double there = axis.snap(here + direction * strides * stride(axis, mesh));
        if (there == point[j]) break;
        point[j] = there;
        neighbours.push_back({j, archive.add(point)});
      }
      point[j] = here;
    }
  }
  return neighbours;
}

/// The best design that the neighbours and their combinations reach from the centre.
Id step(Archive& archive, Id centre, const Subset& free, double mesh) {
  const std::vector<Neighbour> neighbours = poll(archive, centre, free, mesh);
  std::vector<Id> ids{centre};
  for (const Neighbour& neighbour : neighbours) ids.push_back(neighbour.id);
  archive.inspect(ids);
  Id best = archive.challenge(centre, ids);
  if (archive.score(centre).violation == infinity || free.size() < 2) return best;

  for (const bool multiply : {true, false}) {
    archive.inspect(ids);
    MoveModel model(archive, centre, neighbours, multiply);
    for (int attempt = 0; attempt < attempts_per_model; ++attempt) {
      const Score score = archive.score(best);
      std::vector<Id> proposals = model.cheapest(score.feasible() ? score.objective : infinity,
                                                 spare_proposals + free.size());
      if (proposals.empty() && !score.feasible()) proposals.push_back(model.least_violating());
      if (proposals.empty()) break;
      archive.inspect({proposals.data(), 1});
      model.correct(proposals.front());
      best = archive.challenge(best, proposals);
      if (archive.score(best) < score) return best;
    }
    if (best != centre) break;
  }
  return best;
}

bool finest(const Archive& archive, Id centre, const Subset& free, double mesh) {
  const double resolution = archive.problem().expensive() ? finest_expensive_mesh : finest_mesh;
  return std::all_of(free.begin(), free.end(), [&](size_t j) {
    const Axis& axis = archive.axes()[j];
    if (axis.discrete()) return stride(axis, mesh) == 1;
    const double x = archive.coordinate(centre, j);
    const bool has_size = axis.lower() >= 0 && x > axis.lower();
    return mesh < resolution * (has_size ? std::min(1.0, widest_range * x / axis.width()) : 1);
  });
}

}  // namespace

MeshEnd mesh_search(Archive& archive, Id start, const Subset& free) {
  const size_t first = archive.size();
  double mesh = first_mesh;
  Id centre = start;
  int successes = 0;
  for (int steps = 0; steps < most_polls; ++steps) {
    const Score before = archive.score(centre);
    centre = step(archive, centre, free, mesh);
    archive.forget_since(first, {&centre, 1});
    if (archive.score(centre).beats(before, least_poll_gain)) {
      if (++successes % gains_to_coarsen == 0) mesh = std::min(2 * mesh, coarsest_mesh);
    } else if (finest(archive, centre, free, mesh)) {
      return {centre, true};
    } else {
      mesh /= refinement;
      successes = 0;
    }
  }
  return {centre, false};
}

}  // namespace prumo::search
