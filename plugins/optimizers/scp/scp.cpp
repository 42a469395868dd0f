// Sequential convex programming, for many variables and constraints.
#include "multistart.hpp"

namespace prumo::search {
namespace {

class Scp : public Multistart {
 public:
  static Info info() {
    return {.name = "scp",
            .version = "1",
            .summary = "Sequential convex programming, for hundreds of continuous variables",
            .limits =
                "Each start finds a local optimum.\n"
                "Discrete variables are relaxed and then rounded by a local search, without proof.",
            .traits = PRUMO_TRAIT_MANY_VARIABLES,
            .options = {Option::integer("starts", "the study's start, then points spread at random")
                            .fallback("1")
                            .range(1, 1e5),
                        Option::integer("iterations", "the most from each start")
                            .fallback("300")
                            .range(1, 1e9)}};
  }

  explicit Scp(const Node& options) : Multistart(options, true) {}
};

}  // namespace
}  // namespace prumo::search

PRUMO_OPTIMIZER(prumo::search::Scp)
