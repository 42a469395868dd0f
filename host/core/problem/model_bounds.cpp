#include "host/core/problem/model_bounds.hpp"

#include <algorithm>

namespace prumo::host {
namespace {

/// A utilisation that fails whatever the rounding: ten times the tolerance of a check.
constexpr double surely_failing = 1 + 1e-5;

}  // namespace

ModelBounds::ModelBounds(const Structure& structure, const Instance& model, const Instance* code,
                         Context& context)
    : model_(model),
      code_(code),
      context_(context),
      alone_(model.plugin().extension<prumo_bounds>(PRUMO_EXTENSION_BOUNDS)),
      with_code_(
          model.plugin().extension<prumo_model_beam_bounds>(PRUMO_EXTENSION_MODEL_BEAM_BOUNDS)),
      ids_(structure.member_count) {
  if (code != nullptr && with_code_ != nullptr)
    rules_ = code->plugin().extension<prumo_code_beam_bounds>(PRUMO_EXTENSION_CODE_BEAM_BOUNDS);
  for (const Check& check : structure.checks) {
    if (check.skipped || rules_ == nullptr) continue;
    if (check.member_index != Check::of_the_model) {
      ids_[check.member_index].push_back(check.id);
    } else {
      demands_and_capacities_.emplace_back(structure.output_of_leaf.at(check.demand),
                                           structure.output_of_leaf.at(check.capacity));
    }
  }
}

bool ModelBounds::narrow(const Interval* inputs, std::span<const prumo_combination> combinations,
                         std::span<Interval> outputs) {
  const auto derive = [](void* context, const prumo_beam_box* box, uint32_t property,
                         Interval* range) {
    auto& self = *static_cast<ModelBounds*>(context);
    bool known = false;
    const prumo_status status = self.context_.guard(
        [&] { known = self.code_->attempt(self.rules_->derive, box, property, range); });
    return status == PRUMO_OK && !known ? prumo_status{PRUMO_UNSUPPORTED} : status;
  };
  const auto judge = [](void* context, size_t member, const prumo_beam_box* box, uint32_t* fails) {
    auto& self = *static_cast<ModelBounds*>(context);
    return self.context_.guard([&] {
      const std::vector<uint32_t>& ids = self.ids_.at(member);
      double least = 0;
      *fails = self.code_->attempt(self.rules_->check, box, ids.data(), ids.size(), &least) &&
               least > surely_failing;
    });
  };
  if (rules_ != nullptr) {
    const prumo_beam_bounds_call call{
        sizeof call,         inputs, outputs.data(), combinations.size(),
        combinations.data(), this,   derive,         judge};
    model_.call(with_code_->bound, &call);
  } else if (alone_ != nullptr) {
    model_.call(alone_->bound, inputs, outputs.data());
  }
  const auto cannot_hold = [&](const std::pair<size_t, size_t>& check) {
    const double capacity = outputs[check.second].upper;
    return capacity > 0 && outputs[check.first].lower > surely_failing * capacity;
  };
  return std::ranges::none_of(outputs, [](const Interval& x) { return x.lower > x.upper; }) &&
         std::ranges::none_of(demands_and_capacities_, cannot_hold);
}

}  // namespace prumo::host
