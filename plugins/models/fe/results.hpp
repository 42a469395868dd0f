#pragma once

#include <array>
#include <prumo/model.hpp>
#include <vector>

#include "input/declared.hpp"
#include "input/layout.hpp"
#include "mechanics/analysis.hpp"
#include "quantities.hpp"
#include "stations.hpp"

namespace prumo::fe {

/// What the analysis hands to the host: members and limited nodes for the code, and outputs.
/// Forces are the extremes of the ultimate combinations, displacements of the characteristic ones.
class Results {
 public:
  Results(const Node& limits, Layout& layout, const DeclaredProperties& declared, bool loaded_along,
          bool second_order, Structure& structure);

  /// Finds out what is wanted, and makes room for it. Returns the kinds of combination to solve.
  uint32_t plan(const ModelCall& call);
  /// Gives the wanted members their properties.
  void describe(const ModelCall& call, const Quantities& quantities) const;
  /// Takes the latest solution, multiplied by `scale`; NaN stands for no solution.
  void record(Analysis& analysis, size_t point, size_t combination, uint32_t kind, double scale);

  MemberData& member(size_t index) const { return *members_[index].data; }
  bool members_wanted() const { return members_wanted_; }

 private:
  struct NodeOutput {
    uint32_t output;
    size_t index;
  };
  struct NodeLimit {
    MemberData* data;
    size_t index;
    uint32_t property;
    Value value;
  };
  struct MemberOutput {
    uint32_t output;
    size_t definition;
  };
  struct MemberEntry {
    MemberData* data;
    size_t stations;
    std::vector<MemberOutput> outputs{};
  };

  /// Where the numbers of the current batch go.
  struct Target {
    double* values;
    size_t index;
  };
  struct MemberTarget {
    size_t member;
    std::array<double*, PRUMO_EFFECT_COUNT> effects;
    size_t outputs_end;
    uint32_t kinds;
  };

  void add_member(size_t index, bool second_order, Structure& structure);
  void add_node_outputs(Structure& structure);
  void add_limit(const Node& row, Values& values, Structure& structure);
  double* open(const ModelCall& call, uint32_t output, uint32_t kind);
  void plan_member(const ModelCall& call, size_t member);
  void record_members(const Analysis& analysis, size_t point, size_t combination, uint32_t kind,
                      double scale);

  const Layout& layout_;
  const DeclaredProperties& declared_;
  bool loaded_along_;
  std::vector<MemberEntry> members_;
  std::vector<NodeLimit> limits_;
  std::vector<NodeOutput> displacements_, reactions_;
  uint32_t max_displacement_ = 0;
  std::vector<bool> limited_;

  size_t count_ = 0;
  uint32_t kinds_ = 0;
  uint32_t available_ = 0;
  bool members_wanted_ = false;
  std::vector<Target> displacement_targets_, reaction_targets_, limit_targets_, output_targets_;
  std::vector<MemberTarget> member_targets_;
  double* max_displacement_target_ = nullptr;
  Stations stations_;
};

}  // namespace prumo::fe
