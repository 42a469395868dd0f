#pragma once

#include <vector>

#include "mechanics/analysis.hpp"
#include "response.hpp"
#include "situations.hpp"
#include "stations.hpp"

namespace prumo::fe {

/// What to make greatest on a run.
struct Goal {
  enum Where : uint8_t { anywhere, start, middle, end };
  /// The stress at a corner of the section, in place of an effect.
  static constexpr uint32_t fibre = PRUMO_EFFECT_COUNT;

  uint32_t effect = PRUMO_MOMENT;
  int sign = 1;  ///< 0 for the magnitude
  Where where = anywhere;
};

/// The worst patterns of the loads that may vary. Each variation is solved once, and a pattern is
/// the fully loaded response less the variations that relieve.
class Patterns {
 public:
  Patterns(const Layout& layout, const Lines& lines, const Loads& loads)
      : layout_(layout), lines_(lines), loads_(loads), stations_(layout.mesh) {}

  /// Solves the variations at a point. `members` are those whose forces are wanted.
  void solve(Analysis& analysis, bool prestressed, size_t point, const Variations& variations,
             const std::vector<uint32_t>& members, bool with_reactions);
  /// Takes up a situation.
  void select(const Situation& situation);

  /// What patterns can add to the displacement of a freedom, less that of another if given.
  Range displacement(size_t index, std::optional<size_t> less = {}) const;
  Range support_load(size_t index) const;
  /// The greatest distance that any pattern moves a node by.
  double greatest_shift(const Response& full, size_t node) const;

  /// Call it for each run before `arrange`.
  void begin(const Run& run, const Response& full, bool ultimate);
  /// The run's stations under the pattern that serves a goal best.
  const Stations& arrange(const Goal& goal);

 private:
  /// The sums over a family's variations of what adds to an effect, and of what takes from it.
  struct Table {
    size_t stamp = 0;
    std::vector<Range> sums;  ///< [weighting][sample][family]
  };

  template <class Of>
  Range range(Of of) const;
  void list_weightings(const Goal& goal);
  std::span<const Place> samples(const Goal& goal) const;
  const std::vector<Range>& table(const Goal& goal);
  void find_influences(const Effects& weights, const Place& place);
  /// Leaves out what relieves at a place. False if that pattern has been tried.
  bool choose(const Effects& weights, const Place& place);
  void apply(const std::vector<double>& pattern);

  const Layout& layout_;
  const Lines& lines_;
  const Loads& loads_;
  const Variations* variations_ = nullptr;
  size_t count_ = 0, point_ = 0, stamp_ = 0;
  std::vector<Loading> loadings_;
  std::vector<MemberForces> forces_;                   ///< [element][variation]
  std::vector<double> displacements_, support_loads_;  ///< [freedom][variation]
  std::vector<double> changes_, family_changes_;
  std::vector<std::vector<Table>> tables_;  ///< by run and goal

  const Run* run_ = nullptr;
  const Response* full_ = nullptr;
  bool ultimate_ = false;
  std::vector<Place> samples_;  ///< along the run, and last its middle
  std::vector<Effects> sampled_, weightings_;
  std::vector<double> influences_, pattern_, best_;
  std::vector<std::vector<double>> tried_;
  size_t tried_count_ = 0;
  Response arranged_;
  std::vector<MemberLoad> arranged_loads_;
  Stations stations_;
  Diagram diagram_;
};

/// The forces of some members in the latest solution, with their sags. Whole spans must be listed.
void gather_forces(const Analysis& analysis, const Lines& lines, const Mesh& mesh,
                   const std::vector<uint32_t>& members, std::vector<MemberForces>& forces);

}  // namespace prumo::fe
