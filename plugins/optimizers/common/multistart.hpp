#pragma once

#include "local_search.hpp"

namespace prumo::search {

/// What the gradient methods share: descents from several starts, the way to the grid, and the
/// claim of convergence.
class Multistart {
 public:
  /// Reads the options `starts` and `iterations`. `convex` takes convex approximations at any size.
  Multistart(const Node& options, bool convex)
      : host_(options.host()),
        starts_(options["starts"] ? static_cast<size_t>(options["starts"].integer()) : 0),
        iterations_(static_cast<size_t>(options["iterations"].integer())),
        convex_(convex) {}

  Optimum minimize(const DesignProblem& problem);

 private:
  std::vector<std::vector<double>> choose_starts(const Archive& archive) const;

  Host host_;
  size_t starts_, iterations_;
  bool convex_;
  std::vector<std::vector<double>> basins_;
  bool ended_at_kink_ = false;
};

}  // namespace prumo::search
