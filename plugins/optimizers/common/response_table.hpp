#pragma once

#include "annealing.hpp"
#include "archive.hpp"

namespace prumo::search {

/// The coordinates that one variable may take.
struct Candidates {
  size_t variable;
  std::vector<double> coordinates;
};

/// What each candidate value of each variable does to the objective and to every constraint, when
/// it alone changes in one design. Adding these effects to the last analysis predicts any other
/// choice of candidates, much as a designer resizes members for the forces last found.
class ResponseTable {
 public:
  /// Analyses the centre with each candidate. The centre can be evaluated.
  ResponseTable(Archive& archive, Id centre, std::span<const Candidates> candidates);

  /// The best design analysed so far.
  Id best() const { return best_; }
  /// Analyses the design that promises most and has not been tried.
  void resize(Random& random);

 private:
  struct Entry {
    double coordinate;
    double cost;
    std::vector<float> effects;  ///< on the level of each of rows_
  };
  struct Group {
    size_t variable;
    std::vector<Entry> entries;  ///< the centre's first
  };

  void choose_rows(Id centre, size_t entry_count);
  void add_group(const Candidates& candidates, Id centre, std::span<const float> centre_levels);
  std::vector<float> levels_of(Id id) const;
  void watch(size_t row);
  Knapsack knapsack() const;

  Archive& archive_;
  Id best_;
  Point centre_;
  std::vector<std::pair<size_t, double>> rows_;  ///< constraints, each with the sign of one side
  std::vector<Group> groups_;
  Subset watched_;  ///< the rows that have come near their limits
  Selection last_;  ///< the design last analysed
  std::vector<float> last_levels_;
  std::set<Selection> tried_;
};

}  // namespace prumo::search
