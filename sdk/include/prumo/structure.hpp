#pragma once

#include <prumo/abi.h>

#include <algorithm>
#include <array>
#include <deque>
#include <prumo/column.hpp>
#include <prumo/member.hpp>
#include <string>
#include <utility>
#include <vector>

namespace prumo {

/// A member as a model fills it, batch by batch. Its columns point into the model's storage.
class MemberData {
 public:
  MemberData(size_t index, const prumo_member_info& info, std::vector<uint32_t> supplied)
      : index_(index), supplied_(std::move(supplied)), info_(info) {
    info_.property_count = supplied_.size();
    info_.properties = supplied_.data();
  }
  MemberData(const MemberData&) = delete;
  MemberData& operator=(const MemberData&) = delete;

  size_t index() const { return index_; }
  const prumo_member_info* info() const { return &info_; }
  void set(uint32_t property, Column column) {
    if (property >= properties_.size()) properties_.resize(property + 1);
    properties_[property] = column;
  }
  Column get(uint32_t property) const {
    return property < properties_.size() ? Column(properties_[property]) : Column();
  }
  /// Replaces each property that is set by `Column change(Column)`.
  template <class Change>
  void change_properties(Change change) {
    for (const uint32_t property : supplied_) {
      if (property < properties_.size()) properties_[property] = change(properties_[property]);
    }
  }
  /// Any effect, also one that was declared by name. `values` are laid out as in `effects`.
  void set_effect(uint32_t effect, const double* values) {
    if (effect >= effects.size() && effect >= all_effects_.size()) all_effects_.resize(effect + 1);
    (effect < effects.size() ? effects[effect] : all_effects_[effect]) = values;
  }

  const prumo_member* raw() {
    std::copy(effects.begin(), effects.end(), all_effects_.begin());
    raw_ = {sizeof raw_, &info_,        properties_.size(),  properties_.data(), bars.size(),
            bars.data(), station_count, all_effects_.size(), all_effects_.data()};
    return &raw_;
  }

  std::vector<prumo_bars> bars;
  size_t station_count = 0;
  /// By effect, null for zero: [(combination * station_count + station) * count + point].
  std::array<const double*, PRUMO_EFFECT_COUNT> effects{};

 private:
  size_t index_;
  std::vector<uint32_t> supplied_;
  prumo_member_info info_;
  std::vector<prumo_column> properties_ = std::vector<prumo_column>(PRUMO_PROPERTY_COUNT);
  std::vector<const double*> all_effects_ = std::vector<const double*>(PRUMO_EFFECT_COUNT);
  prumo_member raw_{};
};

/// What a model declares in its constructor: outputs, checks of its own, load cases and members.
class Structure {
 public:
  /// Returns the output's index. `combinations` are the kinds that it reads.
  uint32_t add_output(std::string name, const char* unit, uint32_t level = PRUMO_OUTPUT_SUMMARY,
                      uint32_t combinations = 0) {
    outputs_.push_back({keep(std::move(name)), keep(unit), level, combinations});
    return static_cast<uint32_t>(outputs_.size() - 1);
  }

  /// The indices of the two outputs that a check of the model's own compares.
  struct Requirement {
    uint32_t demand = 0;
    uint32_t capacity = 0;
  };
  Requirement add_check(const std::string& name, std::string member, const char* unit,
                        uint32_t combinations = 0) {
    const Requirement pair{add_output("", unit, PRUMO_OUTPUT_HIDDEN, combinations),
                           add_output("", unit, PRUMO_OUTPUT_HIDDEN, combinations)};
    checks_.push_back({keep(name), keep(std::move(member)), pair.demand, pair.capacity});
    return pair;
  }

  /// Returns the case's index among a combination's factors.
  size_t add_load_case(std::string name, uint32_t action) {
    cases_.push_back({keep(std::move(name)), action});
    return cases_.size() - 1;
  }

  /// The reference stays valid. `properties` are those that the model will supply.
  MemberData& add_member(std::string name, const char* kind, std::vector<uint32_t> properties,
                         std::string group = "", uint32_t flags = 0) {
    const prumo_member_info info{
        sizeof info, keep(std::move(name)), keep(kind), keep(std::move(group)), flags, 0, nullptr};
    MemberData& member = members_.emplace_back(members_.size(), info, std::move(properties));
    infos_.push_back(member.info());
    return member;
  }

  /// Caps the points of a batch, for a model that needs much memory for each.
  void limit_batch(size_t count) { batch_limit_ = count; }

  std::deque<MemberData>& members() { return members_; }

  const prumo_structure* raw() {
    raw_ = {sizeof raw_,   outputs_.size(), outputs_.data(), checks_.size(), checks_.data(),
            cases_.size(), cases_.data(),   infos_.size(),   infos_.data(),  batch_limit_};
    return &raw_;
  }

 private:
  const char* keep(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

  std::deque<std::string> texts_;
  std::vector<prumo_output> outputs_;
  std::vector<prumo_model_check> checks_;
  std::vector<LoadCase> cases_;
  std::deque<MemberData> members_;
  std::vector<const prumo_member_info*> infos_;
  size_t batch_limit_ = 0;
  prumo_structure raw_{};
};

}  // namespace prumo
