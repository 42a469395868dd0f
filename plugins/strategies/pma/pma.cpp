#include "strategy.hpp"

namespace prumo::strategies {

struct Pma : Strategy {
  static Info info() {
    return {.name = "pma",
            .summary = "Finds the quantile of g at the target, at every design",
            .limits = "a method with no inverse analysis needs several ratings a design"};
  }

  explicit Pma(const Node& /*options*/) : Strategy(Approach::pma) {}
};

}  // namespace prumo::strategies

PRUMO_STRATEGY(prumo::strategies::Pma)
