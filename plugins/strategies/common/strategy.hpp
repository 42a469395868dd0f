#pragma once

#include <optional>

#include "constraints.hpp"

namespace prumo::strategies {

enum class Approach { sora, pma, ria };

/// Runs the optimizer until the margins agree with the design that it finds, and mends them where
/// the host's ratings do not bear them out.
class Strategy {
 public:
  explicit Strategy(Approach approach) : approach_(approach) {}

  Solution solve(const Service& service, std::vector<double> x, bool refining);
  bool learn(const Service& service, const Design& design, const std::vector<Finding>& findings);

 private:
  /// How the margins of one target have fared.
  struct Record {
    std::optional<Measure> measure{};  ///< once a finding has replaced the first margins
    size_t corrections = 0;
    bool settled = false;
  };

  std::unique_ptr<Margins> first_margins(const LimitStateInfo& info, size_t state) const;
  void replace(const Service& service, const Design& design, size_t t, uint32_t role,
               Measure measure);
  bool update(const Service& service, const Design& design);
  /// Hands the sequential margins that have had their cycles over to nested ones.
  void give_way(const Service& service, const Design& design, size_t cycles);
  /// Whether to search the whole space again, where the latest search has this objective.
  bool has_moved_the_basins(double objective) const;
  bool is_contradicted(size_t t, const Finding& finding, double margin) const;
  void mend(const Service& service, const Design& design, size_t t, const Finding& finding,
            double margin);
  void note_use(const Margins& margins);

  Approach approach_;
  AllMargins targets_;
  std::vector<Record> records_;
  std::string used_;
  bool was_feasible_ = false;
  double global_objective_ = not_a_number;  ///< of the latest search over the whole space
};

}  // namespace prumo::strategies
