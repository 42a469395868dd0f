// A worker's batches of tangents: exact where a plugin can, by differences on its part where not.
#include <prumo/ext/derivatives.h>

#include <algorithm>
#include <prumo/tangents.hpp>

#include "host/core/problem/worker.hpp"

namespace prumo::host {
namespace {

/// 0, and the directions along which some column moves.
void find_moving(std::span<const prumo_column> columns, size_t count, std::vector<size_t>& moving) {
  moving.assign(count, 0);
  for (const Column column : columns) {
    for (size_t i = 1; i < count && !column.uniform(); ++i) moving[i] |= column[i] != 0 ? i : 0;
  }
  moving.erase(std::remove(moving.begin() + 1, moving.end(), 0), moving.end());
}

Column gathered(Column column, std::span<const size_t> places, Arena& arena) {
  if (column.uniform()) return column;
  double* values = arena.take(places.size());
  for (size_t i = 0; i < places.size(); ++i) values[i] = column[places[i]];
  const bool moves =
      std::any_of(values + 1, values + places.size(), [](double d) { return d != 0; });
  return moves ? Column(values) : Column::shared(values);
}

Column scattered(Column column, std::span<const size_t> places, size_t count, Arena& arena) {
  if (column.uniform() || places.size() == count) return column;
  double* values = arena.take(count);
  std::fill_n(values, count, 0.0);
  for (size_t i = 0; i < places.size(); ++i) values[places[i]] = column[i];
  return values;
}

}  // namespace

void Worker::move_along(NodeId leaf, size_t direction, double step, size_t count) {
  double* tangents = arena.take(count);
  std::fill_n(tangents, count, 0.0);
  tangents[0] = columns[leaf][0];
  tangents[1 + direction] = step;
  columns[leaf] = tangents;
}

bool Worker::differentiate_samples(const Plan& plan, size_t count, bool only_exactly) {
  const prumo_batch batch{
      sizeof batch, count, 1, 0, plan.sample_combinations.size(), plan.sample_combinations.data()};
  if (plan.uses_model && !differentiate_model(plan, batch, only_exactly)) return false;
  plan.formulas.differentiate(count, columns.data(), arena);
  return true;
}

bool Worker::differentiate_model(const Plan& plan, prumo_batch batch, bool only_exactly) {
  const size_t count = batch.count;
  prelude_.inputs.differentiate(count, columns.data(), arena);
  for (size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = columns[symbols_.inputs[i]];
  find_moving(inputs_, count, moving_);
  batch.count = moving_.size();
  for (prumo_column& input : inputs_) input = gathered(input, moving_, arena);

  const auto* exact =
      model_->plugin().extension<prumo_model_derivatives>(PRUMO_EXTENSION_MODEL_DERIVATIVES);
  const bool is_exact = exact != nullptr && call_model(plan, batch, exact->differentiate);
  if (!is_exact) {
    if (only_exactly) return false;
    batch.nearby = 1;
    for (prumo_column& input : inputs_) input = points_of(input, batch.count, arena);
    call_model(plan, batch, model_->plugin().functions<prumo_model>().evaluate);
  }
  const auto finish = [&](NodeId leaf, bool is_tangents) {
    Column& column = columns[leaf];
    if (!is_tangents) column = tangents_of(column, batch.count, arena);
    column = scattered(column, moving_, count, arena);
  };
  for (const size_t output : plan.outputs) finish(structure_.outputs[output].leaf, is_exact);
  for (const Plan::MemberChecks& entry : plan.checks) {
    const Instance& code = *codes_[structure_.code_of_member[entry.member]];
    const auto* rule =
        is_exact ? code.plugin().extension<prumo_code_derivatives>(PRUMO_EXTENSION_CODE_DERIVATIVES)
                 : nullptr;
    const prumo_member* member = members_[entry.member];
    const bool has_tangents =
        rule != nullptr && call_code(entry, batch, member, rule->differentiate);
    if (!has_tangents) {
      call_code(entry, batch, is_exact ? member_at_points(*member, batch) : member,
                code.plugin().functions<prumo_code>().check);
    }
    for (const Check* check : entry.checks) {
      finish(check->demand, has_tangents);
      finish(check->capacity, has_tangents);
    }
  }
  return true;
}

const prumo_member* Worker::member_at_points(const prumo_member& member, const prumo_batch& batch) {
  const size_t count = batch.count;
  auto& [raw, properties, bars, effects] = moved_member_;
  properties.assign(member.properties, member.properties + member.property_count);
  for (prumo_column& column : properties) column = points_of(column, count, arena);
  bars.assign(member.bars, member.bars + member.bars_count);
  for (prumo_bars& layer : bars) {
    for (auto* column : {&layer.area, &layer.depth, &layer.offset, &layer.diameter, &layer.count})
      *column = points_of(*column, count, arena);
  }
  effects.assign(member.effects, member.effects + member.effect_count);
  const size_t size = batch.combination_count * member.station_count * count;
  for (const double*& effect : effects) {
    if (effect == nullptr) continue;
    double* points = arena.take(size);
    for (size_t row = 0; row < size; row += count) {
      points[row] = effect[row];
      for (size_t i = row + 1; i < row + count; ++i) points[i] = effect[row] + effect[i];
    }
    effect = points;
  }
  raw = {sizeof raw,  member.info,          properties.size(), properties.data(), bars.size(),
         bars.data(), member.station_count, effects.size(),    effects.data()};
  return &raw;
}

}  // namespace prumo::host
