#include "emulator.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "proposals.hpp"

namespace prumo::surrogate {
namespace {

/// Each has a surrogate to fit and to sample in every round.
constexpr size_t most_margins = 40;
constexpr size_t most_coordinates = 50;
/// Sizes act by powers, so a positive range is taken by its logarithm if it spans this ratio.
constexpr double wide_ratio = 3;
/// From a larger pool the farthest points would all be corners, where designs are absurd.
constexpr size_t pool_for_each_run = 5;

double value_within(const Variable& variable, double share) {
  if (variable.value_count > 0)
    return variable.values[static_cast<size_t>(share * static_cast<double>(variable.value_count))];
  if (variable.min > 0 && variable.max > wide_ratio * variable.min)
    return variable.min * std::pow(variable.max / variable.min, share);
  return variable.min + share * (variable.max - variable.min);
}

}  // namespace

Scaling::Scaling(const Points& points) {
  for (size_t j = 0; j < points.front().size(); ++j) {
    double least = infinity;
    double most = -infinity;
    for (const Vector& point : points) {
      least = std::fmin(least, point[j]);
      most = std::fmax(most, point[j]);
    }
    Axis axis{least > 0 && most > wide_ratio * least ? least / wide_ratio : 0};
    axis.centre = (axis.bent(least) + axis.bent(most)) / 2;
    axis.factor = most > least ? kriging::usual_radius / (axis.bent(most) - axis.centre) : 0;
    axes_.push_back(axis);
  }
}

Vector Scaling::operator()(Vector values) const {
  for (size_t j = 0; j < values.size(); ++j)
    values[j] = (axes_[j].bent(values[j]) - axes_[j].centre) * axes_[j].factor;
  return values;
}

Emulator::Emulator(const Service& service) {
  std::map<std::string, size_t> places;
  for (size_t state = 0; state < service.limit_state_count(); ++state) {
    const LimitStateInfo& info = service.limit_state(state);
    if (std::isnan(info.target_beta)) continue;
    if (info.steps > 0)
      throw InputError(fmt::format(
          "surrogate knows no time, but {} varies with it; use strategy = \"sora\"", info.name));
    Space& space = spaces_[state];
    for (const char* name : std::span(info.variable_names, info.dimension))
      space.random.push_back(places.try_emplace(name, places.size()).first->second);
    for (size_t j = 0; j < service.variables().size(); ++j) {
      if (info.reads_design[j] != 0) space.design.push_back(j);
    }
    for (size_t member = 0; member < info.member_count; ++member)
      margins.push_back({state, member});
    if (margins.size() > most_margins ||
        space.random.size() + space.design.size() > most_coordinates) {
      throw InputError(
          fmt::format("surrogate takes at most {} limit states and members, each of {} variables; "
                      "use strategy = \"sora\"",
                      most_margins, most_coordinates));
    }
  }
  dimension_ = places.size();
}

Vector Emulator::own_part(size_t state, const Run& run) const {
  Vector u;
  for (const size_t place : spaces_.at(state).random) u.push_back(run.u[place]);
  return u;
}

Run Emulator::run_at(size_t state, const Vector& x, const Vector& u) const {
  Run run{x, Vector(dimension_)};
  for (size_t j = 0; j < u.size(); ++j) run.u[spaces_.at(state).random[j]] = u[j];
  return run;
}

Vector Emulator::arguments(const Design& design, size_t state, const Vector& u) const {
  Vector values = design.physical(state, u);
  for (const size_t j : spaces_.at(state).design) values.push_back(design.x()[j]);
  return values;
}

Points Emulator::locate(const Design& design, size_t state, size_t count, const double* u) const {
  const Space& space = spaces_.at(state);
  Points points;
  points.reserve(count);
  Vector point(space.random.size());
  for (size_t i = 0; i < count; ++i) {
    for (size_t j = 0; j < point.size(); ++j) point[j] = u[j * count + i];
    points.push_back(space.scaling(arguments(design, state, point)));
  }
  return points;
}

std::vector<Run> Emulator::first_runs(const Service& service) {
  size_t coordinates = 0;
  double radius = std::sqrt(static_cast<double>(dimension_));
  for (const auto& [state, space] : spaces_) {
    coordinates = std::max(coordinates, space.random.size() + space.design.size());
    radius = std::max(radius, service.limit_state(state).target_beta);
  }
  const size_t count = std::max(coordinates + 6, service.variables().size() + 3);
  Random random(Stream{service.seed(), 1});
  std::vector<Run> pool;
  std::map<size_t, Points> values;
  for (Vector& u :
       kriging::fill_ball({service.seed(), 0}, dimension_, radius, pool_for_each_run * count)) {
    Run run{service.design(), std::move(u)};
    for (size_t j = 0; j < run.x.size() && !pool.empty(); ++j)
      run.x[j] = value_within(service.variables()[j], random.uniform());
    const Design design = service.open(run.x);
    for (const auto& [state, space] : spaces_)
      values[state].push_back(arguments(design, state, own_part(state, run)));
    pool.push_back(std::move(run));
  }
  Points places(pool.size());
  for (auto& [state, space] : spaces_) {
    space.scaling = Scaling(values[state]);
    for (size_t i = 0; i < pool.size(); ++i) {
      for (const double x : space.scaling(values[state][i]))
        places[i].push_back(std::isfinite(x) ? x : 0);
    }
  }
  std::vector<Run> runs;
  for (const size_t index : kriging::farthest_apart(places, count)) runs.push_back(pool[index]);
  return runs;
}

void Emulator::run(const Service& service, const std::vector<Run>& runs) {
  std::vector<Points> places(runs.size());
  Points values(runs.size());
  service.host().parallel_for(runs.size(), [&](size_t i, size_t /*thread*/) {
    const Design design = service.open(runs[i].x);
    for (const auto& [state, space] : spaces_) {
      const Vector u = own_part(state, runs[i]);
      const size_t members = service.limit_state(state).member_count;
      values[i].resize(values[i].size() + members);
      design.evaluate(state, 1, u.data(), &values[i][values[i].size() - members]);
      places[i].resize(values[i].size(), locate(design, state, 1, u.data())[0]);
    }
  });
  for (size_t m = 0; m < margins.size(); ++m) {
    kriging::GaussianProcess& process = margins[m].process;
    for (size_t i = 0; i < runs.size(); ++i) {
      if (!std::isfinite(reliability::norm(places[i][m]))) continue;
      if (!std::isnan(values[i][m])) {
        process.add(places[i][m], values[i][m]);
      } else if (process.is_fitted()) {
        // A run with no answer fails, by as little as will turn the search away.
        const auto [mean, deviation] = process.predict(places[i][m]);
        process.add(places[i][m], process.value_of(std::min(mean, 0.0) - deviation));
      }
    }
    if (process.size() > 0) process.fit();
  }
}

bool Emulator::is_fitted() const {
  return std::ranges::all_of(margins, [](const Margin& m) { return m.process.is_fitted(); });
}

}  // namespace prumo::surrogate
