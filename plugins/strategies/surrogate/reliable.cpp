#include "reliable.hpp"

#include <algorithm>

#include "function_state.hpp"
#include "inverse.hpp"

namespace prumo::surrogate {
namespace {

constexpr size_t most_cycles = 12;
constexpr size_t most_scenarios = 8;
constexpr size_t restarts = 4;
/// As a share of the radius: two scenarios this close are one.
constexpr double same_point = 0.05;
/// And two this close fail mostly together, so their probabilities do not add up.
constexpr double same_way = 0.7;
/// In beta: the scenarios have settled when no new one is worse by this.
constexpr double settled = 3e-4;
/// And each margin that may bind is what they foretold, to within this.
constexpr double may_bind = 0.5;
constexpr double well_foretold = 0.005;
/// In beta, above the target, so that the surrogate's error seldom leaves the design short.
constexpr double beta_reserve = 0.002;

}  // namespace

Target::Target(const Service& service, const Emulator& of_emulator,
               const Emulator::Margin& of_margin)
    : emulator(of_emulator),
      margin(of_margin),
      dimension(service.limit_state(margin.state).dimension),
      is_sampled((service.limit_state(margin.state).methods[PRUMO_METHOD_OWN]->traits &
                  PRUMO_TRAIT_SAMPLING) != 0 ||
                 service.limit_state(margin.state).system != PRUMO_SINGLE),
      goal(service.limit_state(margin.state).target_beta + beta_reserve),
      radius(goal),
      population(service.host(), dimension, service.seed() + (uint64_t{1} << 59)) {}

void Target::evaluate(const Design& design, double optimism, size_t count, const double* u,
                      double* g) const {
  const Vector places = reliability::by_columns(emulator.locate(design, margin.state, count, u));
  Vector deviations(count);
  margin.process.predict(count, places.data(), g, optimism != 0 ? deviations.data() : nullptr);
  for (size_t i = 0; i < count; ++i) g[i] += optimism * deviations[i];
}

kriging::Scorer Target::scorer(const Design& design, bool with_doubt) const {
  return [this, &design, with_doubt](size_t count, const double* u, double* scores) {
    const Vector places = reliability::by_columns(emulator.locate(design, margin.state, count, u));
    Vector deviations(count, 1);
    margin.process.predict(count, places.data(), scores, with_doubt ? deviations.data() : nullptr);
    // Far enough out, a variable is infinite and there is no g.
    for (size_t i = 0; i < count; ++i)
      scores[i] = std::isnan(scores[i]) ? -infinity : scores[i] / deviations[i];
  };
}

Vector Target::margins(const Design& design, double optimism) const {
  Vector g(scenarios.size());
  evaluate(design, optimism, g.size(), reliability::by_columns(scenarios).data(), g.data());
  for (size_t s = 0; s < g.size(); ++s) g[s] /= s < ways.size() ? ways[s] : slope;
  if (ways.empty()) return g;
  // A soft minimum: near the radius, Pf falls by the factor exp(-rate) for each unit of beta.
  const double rate = normal_pdf(radius) / normal_cdf(-radius);
  const double least = *std::min_element(g.begin(), g.begin() + std::ssize(ways));
  double sum = 0;
  for (size_t s = 0; s < ways.size(); ++s) sum += std::exp(rate * (least - g[s]));
  g.push_back(least - std::log(sum) / rate);
  return g;
}

double Target::update(const Design& design, double optimism) {
  const kriging::FunctionState state(dimension, 0, [&](size_t count, const double* u, double* g) {
    evaluate(design, optimism, count, u, g);
  });
  const auto least_margin = [&] { return std::ranges::min(margins(design, optimism)); };
  const double believed = scenarios.empty() ? 0 : least_margin();
  const Rating worst =
      reliability::find_performance(state.view(), radius, kriging::FunctionState::search(restarts),
                                    scenarios.empty() ? Vector() : scenarios.front());
  Points next;
  for (auto first = worst.points.begin(); first != worst.points.end();
       first += std::ssize(next.back()))
    next.emplace_back(first, first + static_cast<ptrdiff_t>(dimension));
  size_t distinct = 0;
  for (size_t k = 0; is_sampled && radius > 0 && k < std::min(next.size(), most_scenarios); ++k) {
    const auto is_near = [&](const Vector& u) {
      return reliability::distance(u, next[k]) < same_way * radius;
    };
    if (std::ranges::none_of(std::span(next).first(distinct), is_near))
      std::swap(next[distinct++], next[k]);
  }
  ways.clear();
  for (size_t k = 0; distinct > 1 && k < distinct; ++k) {
    constexpr double step = 0.01;
    double g[2];
    const Points pair{reliability::scaled(next[k], 1 - step), next[k]};
    evaluate(design, optimism, 2, reliability::by_columns(pair).data(), g);
    ways.push_back((g[0] - g[1]) / (step * radius));
  }
  if (!std::ranges::all_of(ways, [](double own) { return own > 0; })) ways.clear();
  // The old ones stay, which stops the design from swinging between two of them.
  for (const Vector& old : scenarios) {
    const auto is_twin = [&](const Vector& u) {
      return reliability::distance(u, old) <= same_point * std::abs(radius);
    };
    if (radius > 0 && std::ranges::none_of(next, is_twin)) next.push_back(old);
  }
  next.resize(std::clamp<size_t>(next.size(), 1, most_scenarios), Vector(dimension));
  scenarios = std::move(next);
  const double length = reliability::norm(worst.gradient);
  if (length > 0 && std::isfinite(length)) slope = length;
  excess = ways.empty() ? worst.performance / slope : least_margin();
  // Scenarios and slopes from a far design can also hold this one back.
  const bool were_off =
      std::min(believed, excess) < may_bind && std::abs(excess - believed) > well_foretold;
  return were_off ? std::abs(excess - believed) : std::min(believed, 0.0) - excess;
}

Optimum minimize_reliably(const Service& service, Goals& goals, std::vector<Target>& targets,
                          const Vector& start, bool refining, double optimism) {
  const auto update = [&](const Vector& x) {
    const Design design = service.open(x);
    bool is_settled = true;
    for (Target& target : targets)
      is_settled = target.update(design, optimism) <= settled && is_settled;
    return is_settled;
  };
  const auto fill = [&](const Design& design, double* values) {
    for (const Target& target : targets) {
      for (const double margin : target.margins(design, optimism)) *values++ = -std::asinh(margin);
    }
  };
  for (Target& target : targets) {
    target.scenarios.resize(std::min<size_t>(target.scenarios.size(), 1));
    target.ways.clear();
    for (Vector& u : target.scenarios) reliability::set_length(u, std::abs(target.radius));
  }
  update(start);
  Optimum best{start};
  for (size_t cycle = 0; cycle < most_cycles; ++cycle) {
    size_t count = 0;
    for (const Target& target : targets) count += target.margin_count();
    AddedConstraints added = service.constraints(count, fill);
    added.differentiate = [&](const double* x, double* values, double* gradients) {
      const auto at = [&](const Vector& moved, double* out) { fill(service.open(moved), out); };
      differentiate(service.variables(), x, count, at, values, gradients);
    };
    best = goals.minimize(added, best.x, refining || cycle > 0, optimism);
    if (update(best.x)) return best;
  }
  best.outcome = PRUMO_NOT_CONVERGED;
  best.note = "the worst points on the surrogates have not settled";
  return best;
}

}  // namespace prumo::surrogate
