#include "strategy.hpp"

namespace prumo::strategies {

struct Ria : Strategy {
  static Info info() {
    return {.name = "ria",
            .summary = "Finds beta at every design",
            .limits = "far from the target, beta may be out of reach"};
  }

  explicit Ria(const Node& /*options*/) : Strategy(Approach::ria) {}
};

}  // namespace prumo::strategies

PRUMO_STRATEGY(prumo::strategies::Ria)
