#pragma once

#include <vector>

#include "host/core/run/assessment.hpp"
#include "host/core/run/design.hpp"

namespace prumo::host {

/// Gives NAME.beta and NAME.pf their values: in a search a quick rating of each design, and in the
/// result the rating that is believed after the second opinion.
class RatingTerms {
 public:
  RatingTerms(Problem& problem, const Methods& methods);
  RatingTerms(const RatingTerms&) = delete;
  RatingTerms& operator=(const RatingTerms&) = delete;

  /// Whether the search took a beta of this design for other than it is believed to be. If so the
  /// next search will know better.
  bool learn(const RatedDesign& design);
  /// The design with its believed ratings, which every formula reads from then on.
  Assessment assess(const RatedDesign& design);

 private:
  struct Source {
    Symbols::Rating term;
    bool is_searched;  ///< the objective or a constraint reads it
    Method* method;
    bool is_quick = true;
    /// The method's error is taken as linear about the design `centre`.
    double offset = 0;
    std::vector<double> centre{}, slopes{};

    double correction(const std::vector<double>& x) const;
  };

  double searched_beta(const Source& source, const DesignPoint& point) const;
  void measure_slopes(Source& source, Method& better, const DesignPoint& point) const;
  bool is_near_centre(const Source& source, const std::vector<double>& x) const;
  void fill(const std::vector<NodeId>& leaves, size_t count, Column* columns, Arena& arena) const;

  Problem& problem_;
  std::vector<Source> sources_;
  std::vector<double> final_betas_;  ///< by source; none during the search
};

}  // namespace prumo::host
