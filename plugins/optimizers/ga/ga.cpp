// A genetic algorithm for mixed variables, with the operators of Deep, Singh, Kansal and Mohan's
// MI-LXPM and Deb's feasibility rules.
#include "population.hpp"

namespace prumo::search {
namespace {

/// For this many generations the designs are kept apart, at first by this share of the ranges.
constexpr double exploration = 60;
constexpr double first_radius = 0.3;
/// The scale of Laplace crossover, as a share of the parents' distance. As in MI-LXPM it is wider
/// on a grid, where short moves are rounded away.
constexpr double continuous_spread = 0.25;
constexpr double discrete_spread = 0.35;
/// A child takes most genes from one parent, since a design's variables must suit each other.
constexpr double mother_share = 0.75;
/// A run explores for long, so two are enough.
constexpr size_t usual_runs = 2;

struct Rates {
  double crossover;
  double mutation;
};

class Evolution {
 public:
  Evolution(Archive& archive, std::vector<Id> founders, Random& random, Rates rates)
      : archive_(archive),
        random_(random),
        rates_(rates),
        size_(founders.size()),
        members_(std::move(founders)),
        child_(archive.axes().size()) {
    select();
  }

  Id best() const { return members_.front(); }

  std::span<Id> designs() { return members_; }

  bool exploring() const { return generation_ < exploration && !archive_.problem().expensive(); }

  void advance() {
    ++generation_;
    children_.clear();
    for (size_t i = 0; i < size_; ++i) children_.push_back(breed());
    const bool full = members_.size() == size_;
    archive_.rate(children_, full ? archive_.score(members_.back()).cutoff() : not_a_number);
    members_.insert(members_.end(), children_.begin(), children_.end());
    select();
  }

 private:
  /// Elitism: the best distinct designs among parents and children live on, in order.
  void select() {
    std::sort(members_.begin(), members_.end(), [&](Id a, Id b) {
      const Score &first = archive_.score(a), &second = archive_.score(b);
      return first < second || (!(second < first) && a < b);
    });
    members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
    if (exploring()) spread(first_radius * (1 - generation_ / exploration));
    members_.resize(std::min(members_.size(), size_));
  }

  /// Puts last the designs within a radius of a better one, so that several basins stay in play
  /// while the radius shrinks (Segura and others, 2016).
  void spread(double radius) {
    const std::vector<Axis>& axes = archive_.axes();
    const size_t n = axes.size();
    places_.resize((size_ + 1) * n);
    size_t kept = 0;
    for (size_t i = 0; i < members_.size() && kept < size_; ++i) {
      double* place = &places_[kept * n];
      for (size_t j = 0; j < n; ++j)
        place[j] =
            archive_.coordinate(members_[i], j) / (axes[j].width() > 0 ? axes[j].width() : 1);
      bool is_apart = true;
      for (const double* other = places_.data(); is_apart && other != place; other += n) {
        double square = 0;
        for (size_t j = 0; j < n; ++j) square += (place[j] - other[j]) * (place[j] - other[j]);
        is_apart = square >= radius * radius;
      }
      if (is_apart) std::rotate(&members_[kept++], &members_[i], &members_[i] + 1);
    }
  }

  Id tournament() {
    const size_t first = random_.below(members_.size());
    return members_[std::min(first, random_.below(members_.size()))];
  }

  double either_way(double length) { return (random_.bits() & 1) != 0 ? length : -length; }

  /// Laplace crossover: near one parent, by a heavy-tailed share of the distance between both.
  double cross(const Axis& axis, double mother, double father) {
    if (mother == father) return mother;
    const double spread =
        (axis.discrete() ? discrete_spread : continuous_spread) * std::abs(mother - father);
    const double parent = random_.uniform() < mother_share ? mother : father;
    return parent + either_way(spread * std::log(random_.uniform()));
  }

  /// Power mutation: mostly a short way towards a bound, now and then a long one.
  double mutate(const Axis& axis, double gene) {
    const double root = random_.uniform();
    const double share = root * root * root * root;
    return gene + share * ((either_way(1) > 0 ? axis.upper() : axis.lower()) - gene);
  }

  Id breed() {
    const Id mother = tournament();
    const Id father = random_.uniform() < rates_.crossover ? tournament() : mother;
    for (size_t j = 0; j < child_.size(); ++j) {
      const Axis& axis = archive_.axes()[j];
      double gene = cross(axis, archive_.coordinate(mother, j), archive_.coordinate(father, j));
      if (random_.uniform() < rates_.mutation) gene = mutate(axis, gene);
      // Rounding at random lets a change of less than a step count.
      child_[j] = axis.snap(axis.discrete() ? gene + random_.uniform() - 0.5 : gene);
    }
    return archive_.add(child_);
  }

  Archive& archive_;
  Random& random_;
  Rates rates_;
  size_t size_;
  std::vector<Id> members_, children_;
  Point child_;
  std::vector<double> places_;
  double generation_ = 0;
};

class GeneticAlgorithm {
 public:
  static Info info() {
    return {.name = "ga",
            .version = "2",
            .summary = "Genetic algorithm with local search, for any mix of variables",
            .limits = "It does not prove that its design is the best; on a grid, exact does.",
            .traits = PRUMO_TRAIT_DEFAULT,
            .options = PopulationSearch::options(
                {Option::number("crossover_rate", "", "the share of children with two parents")
                     .fallback("0.9")
                     .range(0, 1),
                 Option::number("mutation_rate", "",
                                "the share of genes that mutate; by default one a child")
                     .range(0, 1)})};
  }

  explicit GeneticAlgorithm(const Node& options)
      : search_(options, usual_runs),
        rates_{options["crossover_rate"].number(),
               options["mutation_rate"] ? options["mutation_rate"].number() : not_a_number} {}

  Optimum minimize(const DesignProblem& problem) const {
    Rates rates = rates_;
    if (std::isnan(rates.mutation)) {
      rates.mutation = 1 / std::max(2.0, static_cast<double>(problem.variables().size()));
    }
    return search_.minimize(problem, "genetic algorithm",
                            [&](Archive& archive, std::vector<Id> founders, Random& random) {
                              return Evolution(archive, std::move(founders), random, rates);
                            });
  }

 private:
  PopulationSearch search_;
  Rates rates_;
};

}  // namespace
}  // namespace prumo::search

PRUMO_OPTIMIZER(prumo::search::GeneticAlgorithm)
