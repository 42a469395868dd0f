#pragma once

#include "catalogue.hpp"
#include "response_table.hpp"

namespace prumo::search {

/// The local search of catalogue variables. It tabulates what the rows like the present ones do,
/// resizes all groups at once from that table and the last analysis, and starts again from the
/// best.
class Resizing {
 public:
  Resizing(Archive& archive, std::vector<Catalogue> catalogues);

  size_t catalogue_count() const { return catalogues_.size(); }

  /// Moves the discrete variables. Without catalogues it returns the start.
  Id improve(Id start);
  /// Improves a few designs spread at random: a frame has several good layouts of stiffness.
  void restart();

 private:
  std::vector<double> price_rows(const Catalogue& catalogue, Id centre) const;
  std::vector<Candidates> candidates_around(Id centre);

  Archive& archive_;
  std::vector<Catalogue> catalogues_;
  std::vector<std::vector<double>> costs_;  ///< of each row of each catalogue
  Random random_;
};

}  // namespace prumo::search
