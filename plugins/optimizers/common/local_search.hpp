#pragma once

#include <unordered_set>

#include "archive.hpp"
#include "gradient_search.hpp"
#include "resizing.hpp"

namespace prumo::search {

/// Ends the note of a search whose design is doubtful.
constexpr const char* unconfirmed = "; no local optimum was confirmed";

/// Takes a good design to the best one near it, on any mix of continuous and discrete variables.
class LocalSearch {
 public:
  explicit LocalSearch(Archive& archive, std::vector<Catalogue> catalogues = {})
      : archive_(archive), resizing_(archive, std::move(catalogues)) {}

  /// Follows the active constraints on the continuous variables, and makes short moves on the grid.
  Id settle(Id start);
  /// Resizes the catalogue variables, then settles the design.
  Id improve(Id start) { return settle(resizing_.improve(start)); }
  /// Brings a relaxed optimum to the grid, the coarsest variables first, and settles it.
  Id round(Descent relaxed);
  /// Optimizes with every variable continuous, then rounds.
  Id relax(Id start);
  /// The thorough search of a settled design: adds long moves, and forced steps that the other
  /// variables adapt to.
  Id polish(Id start);
  /// Ends a search: settles and polishes the best design so far. Equalities on a grid first get
  /// a branch and bound, and catalogues some fresh starts.
  Id finish();

  /// Whether a settled design could not be confirmed as a local optimum.
  bool doubtful(Id id) const { return doubtful_.contains(id); }
  /// The variables that have room to move.
  Subset movable() const;
  /// Then moves by row number are of no use, and resizing does all the work.
  bool only_catalogues() const { return resizing_.catalogue_count() == movable().size(); }

  /// Searches from the best design met with each value of each coarse variable.
  void revisit_values();

 private:
  Id follow_constraints(Id start, bool thorough);
  Id force_steps(Id start);

  Archive& archive_;
  Resizing resizing_;
  std::unordered_set<Id> followed_, polished_, doubtful_;
};

}  // namespace prumo::search
