#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "bar_tangents.hpp"
#include "envelopes.hpp"
#include "input/declared.hpp"
#include "input/lines.hpp"
#include "patterns.hpp"
#include "quantities.hpp"
#include "restraint.hpp"
#include "stations.hpp"
#include "superposition.hpp"

namespace prumo::fe {

/// The members as a code sees them. The pieces of a span that share a section all get the diagram
/// of their whole run, so that a node between them changes no check.
class Members {
 public:
  Members(const Node& options, const Layout& layout, const Lines& lines,
          const LateralSupports& lateral, const DeclaredProperties& declared, bool loaded_along,
          bool second_order, Structure& structure);

  MemberData& operator[](size_t index) const { return *data_[index]; }
  size_t run_count() const { return runs_.size(); }
  bool any_wanted() const { return !targets_.empty(); }
  /// Whether a code can tell the stiffness of cracked beams.
  bool can_crack() const { return cracked_stiffness_.has_value(); }

  /// Finds out what is wanted, and makes room for it.
  void plan(const ModelCall& call, bool with_concrete_beams, Demand& demand);
  /// Gives the wanted members their properties.
  void describe(const ModelCall& call, const Quantities& quantities) const;
  /// Fills a row, and one more for each aim.
  void record(const Response& response, Patterns& patterns, size_t point, size_t row, uint32_t kind,
              std::span<const Aim> aims);
  /// Fills every row of the plain runs, at all points.
  void record_plain(const Superposition& sums, std::span<const Combination> rows) const;
  /// Fills a row of the other runs, at one point.
  void record_uneven(const Response& response, size_t point, size_t row, uint32_t kind);
  /// Appends the members of those runs.
  void list_uneven(std::vector<uint32_t>& members) const;
  /// Whether every wanted run is one member under uniform loads.
  bool all_plain() const;
  /// Fills every row of such bars, and turns their properties into tangents too.
  void record(const ModelCall& call, const BarTangents& tangents) const;
  /// By member, once its effects are recorded: EI of a concrete beam in service.
  std::vector<Column> cracked_stiffness(const ModelCall& call) const;

  Envelopes* envelopes = nullptr;  ///< gets all that `record` finds, if it is set

 private:
  struct Target {
    size_t run;
    std::array<double*, PRUMO_EFFECT_COUNT> effects{};
    double* positions = nullptr;
  };

  void add_runs(const Line& line, bool loaded_along);
  void add_member(size_t index, bool second_order, Structure& structure);
  void describe(const ModelCall& call, const Quantities& quantities, size_t member) const;
  std::optional<Goal> goal_for(Aim aim, const Run& run, bool ultimate) const;
  void write(const Target& target, const Stations& stations, size_t point, size_t row,
             double scale) const;

  const Layout& layout_;
  const Lines& lines_;
  LateralLengths lateral_;
  const DeclaredProperties& declared_;
  std::vector<MemberData*> data_;
  std::vector<Run> runs_;
  std::vector<size_t> run_of_;
  uint32_t position_;
  bool code_reads_position_;
  std::optional<uint32_t> cracked_stiffness_, continuous_ends_;
  std::array<std::array<std::optional<uint32_t>, 2>, 2> stiffness_ratios_;  ///< by plane and end

  size_t count_ = 0;
  std::vector<Target> targets_;
  Stations stations_;
};

}  // namespace prumo::fe
