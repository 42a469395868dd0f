// An optimizer that only tries to catch the bounds out. It walks to the very edge of the feasible
// designs, and asks for the bound of boxes of every size around the last design that passes.
#include <prumo/optimizer.hpp>
#include <random>

namespace prumo::test {
namespace {

using Design = std::vector<double>;

class Audit {
 public:
  explicit Audit(const DesignProblem& problem) : problem_(problem), engine_(problem.seed()) {}

  /// Returns the number of designs just past the edge that the bounds rule out.
  uint64_t run(int walks) {
    uint64_t ruled_out = 0;
    for (int walk = 0; walk < walks; ++walk) {
      Design inside = draw(true), outside = draw(false);
      surround(inside);
      Design past = outside;
      for (int halving = 0; halving < 24; ++halving) {
        Design middle(inside.size());
        for (size_t j = 0; j < middle.size(); ++j) middle[j] = (inside[j] + outside[j]) / 2;
        (std::isnan(cost(middle)) ? outside : inside) = middle;
        if (halving == 2) past = outside;
      }
      surround(inside);
      if (problem_.bound(past.data(), past.data()) == infinity) ++ruled_out;
      last = inside;
    }
    return ruled_out;
  }

  Design last;

 private:
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

  /// NaN if the design is not feasible.
  double cost(const Design& x) const {
    double objective = 0;
    std::vector<double> constraints(problem_.constraint_count());
    problem_.evaluate(1, x.data(), &objective, constraints.data());
    return problem_.violation(constraints.data()) == 0 ? objective : not_a_number;
  }

  Design draw(bool feasible) {
    for (int attempt = 0; attempt < 100'000; ++attempt) {
      Design x;
      for (const Variable& v : problem_.variables()) {
        const double share = uniform();
        x.push_back(engine_() % 8 == 0 ? v.min : v.min + share * (v.max - v.min));
      }
      if (std::isnan(cost(x)) != feasible) return x;
    }
    throw std::runtime_error("the study has no edge to walk to");
  }

  /// From the design alone to wide ranges of many variables, often with the design at a corner.
  void surround(const Design& x) {
    const double least = cost(x);
    for (int box = 0; box < 12; ++box) {
      Design lower = x, upper = x;
      for (size_t j = 0; j < x.size(); ++j) {
        const Variable& v = problem_.variables()[j];
        const auto reach = [&] { return uniform() * 24 < box ? std::pow(uniform(), 3) : 0; };
        lower[j] -= reach() * (x[j] - v.min);
        upper[j] += reach() * (v.max - x[j]);
      }
      if (problem_.bound(lower.data(), upper.data()) <= least) continue;
      std::string where = "a false bound:";
      for (size_t j = 0; j < x.size(); ++j) {
        where += std::string(" ") + problem_.variables()[j].name + " " + std::to_string(x[j]) +
                 " in " + std::to_string(lower[j]) + ".." + std::to_string(upper[j]);
      }
      throw std::runtime_error(where);
    }
  }

  const DesignProblem& problem_;
  std::mt19937_64 engine_;
};

class Auditor {
 public:
  static Info info() {
    return {.name = "bounds-auditor",
            .summary = "Looks for a feasible design that a bound excludes",
            .options = {Option::integer("walks", "to the edge").fallback("300")}};
  }
  explicit Auditor(const Node& options) : walks_(static_cast<int>(options["walks"].integer())) {}

  Optimum minimize(const DesignProblem& problem) const {
    Audit audit(problem);
    const uint64_t ruled_out = audit.run(walks_);
    return {audit.last, PRUMO_CONVERGED, 0, std::to_string(ruled_out)};
  }

 private:
  int walks_;
};

}  // namespace
}  // namespace prumo::test

PRUMO_OPTIMIZER(prumo::test::Auditor)
