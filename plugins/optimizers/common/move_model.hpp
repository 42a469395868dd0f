#pragma once

#include "archive.hpp"

namespace prumo::search {

/// A design that differs from the centre in one variable.
struct Neighbour {
  size_t variable;
  Id id;
};

/// Predicts what several moves do together by adding up what each did alone, and picks the best
/// combinations by branch and bound. That finds trades among many variables for a few evaluations.
class MoveModel {
 public:
  /// The centre and the neighbours, which come variable by variable, have just been inspected. With
  /// `multiply`, moves multiply a utilisation, as the count and the area of bars do.
  MoveModel(Archive& archive, Id centre, std::span<const Neighbour> neighbours, bool multiply);

  /// Up to `count` designs that should be feasible and below the ceiling, the cheapest first.
  std::vector<Id> cheapest(double ceiling, size_t count);
  /// The design that should be least infeasible, found greedily.
  Id least_violating();
  /// Tightens the model by its error at an inspected design that it proposed.
  void correct(Id proposed);

 private:
  struct Move {
    double coordinate;
    double cost;
    size_t effects;           ///< where its row starts in effects_
    double reduced_cost = 0;  ///< what choosing it adds to the Lagrangian bound
  };
  struct Choice {
    size_t variable;
    std::vector<Move> moves;  ///< staying is one of them
  };
  /// One side of a constraint.
  struct Row {
    size_t constraint;
    double sign;
    bool logarithmic;
  };
  struct Found {
    double cost;
    Point point;
    bool operator<(const Found& other) const { return cost < other.cost; }
  };

  void add_moves(const Neighbour& neighbour);
  double level(const Row& row, Id id) const;
  void select_rows(std::span<const Neighbour> neighbours, bool multiply);
  const double* effects(const Move& move) const { return effects_.data() + move.effects; }
  double weigh(const std::vector<double>& multipliers, std::vector<double>& excess);
  double price_moves();
  void branch(size_t depth, double cost, double bound);

  Archive& archive_;
  Id centre_;
  std::vector<Row> rows_;
  std::vector<double> base_, effects_;
  std::vector<Choice> choices_;

  // The state of the branch and bound.
  std::vector<double> levels_, relief_, savings_;
  std::vector<Found> found_;
  Point point_;
  double ceiling_ = 0;
  size_t wanted_ = 0, nodes_ = 0;
};

}  // namespace prumo::search
