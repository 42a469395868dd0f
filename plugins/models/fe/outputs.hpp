#pragma once

#include <array>
#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "input/layout.hpp"
#include "patterns.hpp"
#include "stations.hpp"

namespace prumo::fe {

/// The outputs by node and by member. Forces are the extremes of the ultimate situations,
/// displacements of the characteristic ones, both over all patterns.
class Outputs {
 public:
  /// Its runs are numbered from `first_run`.
  Outputs(const Layout& layout, bool loaded_along, size_t first_run, Structure& structure);

  /// Finds out what is wanted, and makes room for it.
  void plan(const ModelCall& call, Demand& demand);
  /// Appends those whose forces it reads.
  void list_members(std::vector<uint32_t>& members) const {
    for (const MemberTarget& target : member_targets_)
      members.push_back(static_cast<uint32_t>(target.member));
  }
  bool wants_displacements() const {
    return !shift_target_.empty() || !displacement_targets_.empty();
  }
  /// `patterns` is null if there are none to choose from.
  void record(const Response& response, Patterns* patterns, size_t point, uint32_t kind);
  void record_reactions(const Response& response, const Patterns* patterns, size_t point);
  bool any_wanted() const {
    return shift_target_.size() + displacement_targets_.size() + reaction_targets_.size() +
               targets_.size() >
           0;
  }
  void finish(const ModelCall& call) const;

  /// The supports that must hold the structure down at the first point, and with what force.
  std::vector<std::pair<size_t, double>> uplifts() const;
  /// Whether some member is compressed at the first point.
  bool has_compression() const;

 private:
  /// The value farthest from zero and, if it has a sign, the least and the greatest.
  struct Envelope {
    uint32_t output = 0;
    bool has_bounds = false;
    size_t index = 0;  ///< of a freedom, or of a definition
  };
  struct Target {
    Envelope envelope;
    bool magnitude;
    double* least;
    double* greatest;

    void include(size_t point, double scale, const Range& range) const;
  };
  struct MemberTarget {
    size_t member;
    size_t end;  ///< of its targets
    uint32_t kinds;
  };

  static Envelope add(Structure& structure, const std::string& name, const char* unit,
                      uint32_t kind, bool has_bounds, size_t index);
  void add_nodes(Structure& structure);
  bool open(const ModelCall& call, Demand& demand, const Envelope& envelope, uint32_t kind,
            bool magnitude, std::vector<Target>& targets) const;
  void record_members(const Response& response, Patterns* patterns, size_t point, uint32_t kind);

  const Layout& layout_;
  Envelope max_displacement_;
  std::vector<Envelope> displacements_, reactions_;
  std::vector<Run> runs_;
  std::vector<std::vector<Envelope>> of_members_;

  uint32_t available_ = 0;
  std::vector<Target> shift_target_, displacement_targets_, reaction_targets_, targets_;
  std::vector<MemberTarget> member_targets_;
  Stations stations_;
};

}  // namespace prumo::fe
