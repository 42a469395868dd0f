#include "strategy.hpp"

namespace prumo::strategies {

struct Sora : Strategy {
  static Info info() {
    return {.name = "sora",
            .summary = "Alternates a plain optimization with a search for the worst points",
            .limits =
                "systems and processes are analysed at every design\n"
                "where it does not settle, pma takes over",
            .traits = PRUMO_TRAIT_DEFAULT};
  }

  explicit Sora(const Node& /*options*/) : Strategy(Approach::sora) {}
};

}  // namespace prumo::strategies

PRUMO_STRATEGY(prumo::strategies::Sora)
