#pragma once

#include "goals.hpp"
#include "population.hpp"

namespace prumo::surrogate {

/// A target on one surrogate: its g must hold at the worst points of a sphere (Du and Chen, 2004).
struct Target {
  Target(const Service& service, const Emulator& of_emulator, const Emulator::Margin& of_margin);

  /// g, raised by `optimism` standard deviations, in the surrogate's own measure.
  void evaluate(const Design& design, double optimism, size_t count, const double* u,
                double* g) const;
  /// Finds the worst points at this design. Returns by how much, in beta, the old ones were
  /// off.
  double update(const Design& design, double optimism);
  /// In beta: the margin in each scenario, and then that of all ways to fail together, if several.
  Vector margins(const Design& design, double optimism) const;
  size_t margin_count() const { return scenarios.size() + (ways.empty() ? 0 : 1); }
  kriging::Scorer scorer(const Design& design, bool with_doubt) const;

  const Emulator& emulator;
  const Emulator::Margin& margin;
  size_t dimension;
  bool is_sampled;  ///< whether the study's method counts probability, or takes a design point
  double goal;      ///< the beta to reach on the surrogate
  double radius;    ///< the first-order beta that reaches it
  Points scenarios{};
  double slope = 1;
  /// If their probabilities add up: the slope of each of the first scenarios, which are distinct
  /// ways to fail. The optimizer can then make the cheap ones the safer.
  Vector ways{};
  double excess = 0;  ///< in beta, of the latest design over the radius
  kriging::Population population;
};

/// The best design that meets the targets on the surrogates. It runs no true model.
Optimum minimize_reliably(const Service& service, Goals& goals, std::vector<Target>& targets,
                          const Vector& start, bool refining, double optimism);

}  // namespace prumo::surrogate
