// Particle swarm optimization on a ring, with Deb's feasibility rules.
#include "population.hpp"

namespace prumo::search {
namespace {

/// A swarm settles in one basin sooner than a genetic algorithm does, so it gets more runs.
constexpr size_t usual_runs = 4;
/// A particle sees this many others either way on the ring. News travels slowly, so basins are
/// compared.
constexpr size_t ring_reach = 2;
/// At a bound it rebounds with up to this share of its speed, so that it does not stick there.
constexpr double rebound = 0.5;

struct Weights {
  double inertia;
  double cognitive;
  double social;
};

class Swarm {
 public:
  Swarm(Archive& archive, const std::vector<Id>& places, Random& random, Weights weights)
      : archive_(archive),
        random_(random),
        weights_(weights),
        memories_(places),
        rounded_(archive.axes().size()) {
    for (const Id id : places) {
      Particle particle{archive.point(id), archive.point(places[random.below(places.size())])};
      for (size_t j = 0; j < rounded_.size(); ++j) {
        particle.velocity[j] = (particle.velocity[j] - particle.position[j]) / 2;
      }
      particles_.push_back(std::move(particle));
    }
  }

  Id best() const {
    Id best = memories_.front();
    for (const Id memory : memories_) best = archive_.better(best, memory);
    return best;
  }

  std::span<Id> designs() { return memories_; }

  static bool exploring() { return false; }

  void advance() {
    places_.clear();
    Score worst = archive_.score(memories_.front());
    for (size_t i = 0; i < particles_.size(); ++i) {
      places_.push_back(fly(particles_[i], memories_[i], guide(i)));
      worst = std::max(worst, archive_.score(memories_[i]));
    }
    archive_.rate(places_, worst.cutoff());
    for (size_t i = 0; i < particles_.size(); ++i) {
      memories_[i] = archive_.better(memories_[i], places_[i]);
    }
  }

 private:
  struct Particle {
    Point position;  ///< free to lie between grid points
    Point velocity;
  };

  /// The best memory among its neighbours on the ring.
  Id guide(size_t i) const {
    const size_t count = particles_.size();
    Id best = memories_[i];
    for (size_t offset = count - ring_reach; offset <= count + ring_reach; ++offset) {
      best = archive_.better(best, memories_[(i + offset) % count]);
    }
    return best;
  }

  Id fly(Particle& particle, Id memory, Id leader) {
    for (size_t j = 0; j < rounded_.size(); ++j) {
      const Axis& axis = archive_.axes()[j];
      double& position = particle.position[j];
      double& velocity = particle.velocity[j];
      const auto pull = [&](Id to) {
        return random_.uniform() * (archive_.coordinate(to, j) - position);
      };
      velocity = weights_.inertia * velocity + weights_.cognitive * pull(memory);
      velocity += weights_.social * pull(leader);
      const double reached = position + velocity;
      position = std::clamp(reached, axis.lower(), axis.upper());
      if (position != reached) velocity *= -rebound * random_.uniform();
      rounded_[j] = axis.snap(position);
    }
    return archive_.add(rounded_);
  }

  Archive& archive_;
  Random& random_;
  Weights weights_;
  std::vector<Particle> particles_;
  std::vector<Id> memories_;  ///< the best design that each has seen
  std::vector<Id> places_;
  Point rounded_;
};

class ParticleSwarm {
 public:
  static Info info() {
    return {.name = "pso",
            .version = "2",
            .summary = "Particle swarm with local search, for any mix of variables",
            .limits = "It does not prove that its design is the best; on a grid, exact does.",
            .options = PopulationSearch::options(
                {Option::number("inertia", "", "the share of its velocity that a particle keeps")
                     .fallback("0.6")
                     .range(0, 1),
                 Option::number("cognitive", "", "the pull of a particle's own best design")
                     .fallback("1.5")
                     .range(0, 4),
                 Option::number("social", "", "the pull of its neighbours' best design")
                     .fallback("1.5")
                     .range(0, 4)})};
  }

  explicit ParticleSwarm(const Node& options)
      : search_(options, usual_runs),
        weights_{options["inertia"].number(), options["cognitive"].number(),
                 options["social"].number()} {}

  Optimum minimize(const DesignProblem& problem) const {
    return search_.minimize(problem, "particle swarm",
                            [&](Archive& archive, const std::vector<Id>& places, Random& random) {
                              return Swarm(archive, places, random, weights_);
                            });
  }

 private:
  PopulationSearch search_;
  Weights weights_;
};

}  // namespace
}  // namespace prumo::search

PRUMO_OPTIMIZER(prumo::search::ParticleSwarm)
