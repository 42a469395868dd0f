// How the solver takes a batch of samples through superposition.
#include <algorithm>

#include "solver.hpp"

namespace prumo::fe {

bool Solver::is_linear_in_loads(const ModelCall& call, const Demand& demand) const {
  const auto is_arranged = [&](const Combination& row) {
    return situations_(row)[Situation::row] > 0;
  };
  const auto is_shared = [&](uint32_t s) { return layout_.sections[s].uniform_stiffness(); };
  const bool ultimate = (demand.kinds & PRUMO_ULTIMATE) != 0;
  if (ultimate && (order_ == Order::second || wants_critical_ || !stability_.may_stay_linear()))
    return false;
  return !(service_second_order_ && demand.kinds != PRUMO_ULTIMATE) &&
         std::ranges::none_of(call.combinations(), is_arranged) && layout_.geometry.uniform() &&
         std::ranges::all_of(used_sections_, is_shared) &&
         std::ranges::all_of(layout_.springs, [](const Value& k) { return k.column().uniform(); });
}

/// The choice rests on what is random in the study and on the sample itself, never on the batch.
bool Solver::superpose(const ModelCall& call, const Results& results) {
  const Demand& demand = results.demand;
  if (!call.sampled() || !is_linear_in_loads(call, demand) || !superposition_.find_intensities())
    return false;
  set_stiffness(0);
  reduced_ = stiffness_;
  if (softened_) stability_.soften(0, 1, false, reduced_);
  if (!superposition_.is_solved_for(stiffness_, reduced_, modulus_)) {
    if (layout_.geometry.varies()) set_geometry(0);
    if (!nominal_.set_stiffness(stiffness_, modulus_)) return false;
    if (softened_ && !softened_->set_stiffness(reduced_, modulus_)) return false;
    superposition_.solve_units(nominal_, softened_ ? &*softened_ : nullptr);
  }
  if (!superposition_.weigh(call, (demand.kinds & PRUMO_ULTIMATE) != 0)) return false;

  const std::span<const Combination> rows = call.combinations();
  results.members.record_plain(superposition_, rows);
  // What has no vector code is recorded point by point, from a sum of the units.
  summed_members_.clear();
  results.members.list_uneven(summed_members_);
  results.outputs.list_members(summed_members_);
  std::ranges::sort(summed_members_);
  summed_members_.erase(std::unique(summed_members_.begin(), summed_members_.end()),
                        summed_members_.end());
  const bool moved = results.limits.any_wanted() || results.outputs.wants_displacements();
  for (size_t r = 0; r < rows.size(); ++r) {
    const uint32_t kind = rows[r].kind;
    if ((kind & demand.kinds) == 0) continue;
    const bool reactions = kind == PRUMO_ULTIMATE && demand.reactions;
    if (!moved && !reactions && summed_members_.empty()) continue;
    for (size_t point = 0; point < call.count(); ++point) {
      if (!superposition_.serves(point)) continue;
      const Response& sum = superposition_.respond(r, point, summed_members_, moved, reactions);
      results.members.record_uneven(sum, point, r, kind);
      results.limits.record(sum, patterns_, point, r, 0, false);
      results.outputs.record(sum, nullptr, point, kind);
      if (reactions) results.outputs.record_reactions(sum, nullptr, point);
    }
  }
  return true;
}

}  // namespace prumo::fe
