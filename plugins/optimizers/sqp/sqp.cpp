// Sequential quadratic programming from several starts.
#include "multistart.hpp"

namespace prumo::search {
namespace {

class Sqp : public Multistart {
 public:
  static Info info() {
    return {.name = "sqp",
            .version = "3",
            .summary = "Sequential quadratic programming (NLopt's SLSQP) from several starts",
            .limits =
                "Each start finds a local optimum; a narrow basin can be missed.\n"
                "Discrete variables are relaxed and then rounded by a local search, without proof.",
            .traits = PRUMO_TRAIT_FALLBACK,
            .options = {Option::integer("starts",
                                        "the study's start, then points spread at random; by "
                                        "default 8, or 16 on a small, cheap problem")
                            .range(1, 1e5),
                        Option::integer("iterations", "the most from each start")
                            .fallback("300")
                            .range(1, 1e9)}};
  }

  explicit Sqp(const Node& options) : Multistart(options, false) {}
};

}  // namespace
}  // namespace prumo::search

PRUMO_OPTIMIZER(prumo::search::Sqp)
