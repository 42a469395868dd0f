#pragma once

#include <memory>
#include <set>
#include <vector>

#include "host/core/run/search.hpp"
#include "host/core/run/state_rating.hpp"

namespace prumo::host {

/// A design with its ratings.
struct RatedDesign {
  Solution solution{};
  DesignPoint point{};
  std::vector<StateRating> ratings{};

  /// The worst of the limit states'.
  Target targets() const;
  bool is_acceptable() const { return solution.feasible && targets() == Target::met; }
};

/// Searches, rates and corrects, until the ratings bear the search out.
class Designer {
 public:
  Designer(Problem& problem, const Methods& methods);

  void run();

  std::unique_ptr<Search> search;  ///< null if nothing is free
  RatedDesign design;
  bool none_feasible = false;  ///< as RunEvidence has it
  double search_seconds = 0;
  double rating_seconds = 0;
  double verification_seconds = 0;  ///< of those

 private:
  RatedDesign search_and_correct(Search& by);
  RatedDesign rate(Solution solution);
  void verify(RatedDesign& rated);
  bool learns_from_shortfalls(Search& by, const RatedDesign& rated);
  /// As a share of the objective.
  double saving(const RatedDesign& kept, const RatedDesign& other);
  double objective_at(const std::vector<double>& x);
  bool disputes_slight_errors();
  double cost_of_beta(const StateRating& rating);
  void seek_a_feasible_design_again();

  Problem& problem_;
  const Methods& methods_;
  std::vector<std::set<size_t>> disputed_;  ///< members, by limit state
};

}  // namespace prumo::host
