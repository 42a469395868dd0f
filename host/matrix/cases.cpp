#include "host/matrix/cases.hpp"

#include <map>
#include <prumo/internal/format.hpp>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

/// How far each thread or rank may run ahead of a slow case. Those results wait in memory.
constexpr size_t cases_ahead = 16;

}  // namespace

std::string Cases::key_of(size_t index) {
  try {
    return fingerprints_->of(matrix_.study_of(index));
  } catch (const BadInput& fault) {
    return digest(fault.what());
  }
}

Value Cases::compute(size_t index) const {
  Context context(registry_.session);
  context.shows_progress = matrix_.size() == 1;
  try {
    return run_study(matrix_.study_of(index), registry_, context, false).result;
  } catch (const BadInput& fault) {
    return error_result(fault.what(), context.warnings()).add("bad_input", true);
  } catch (const std::exception& fault) {
    return error_result(fault.what(), context.warnings()).add("bad_input", false);
  }
}

Cases::Slot Cases::look_up(size_t index, bool keyed) {
  registry_.session.check_stop();
  Slot slot{keyed ? key_of(index) : ""};
  if (const auto stored = store_ != nullptr ? store_->find(slot.key, true) : std::nullopt) {
    slot.result = parse_json(*stored);
    slot.is_reused = true;
  }
  return slot;
}

void Cases::keep(size_t index, const Slot& slot) const {
  if (store_ != nullptr)
    store_->save(slot.key, to_json(matrix_.settings_of(index)), slot.result["status"].text,
                 to_json(slot.result));
}

Value Cases::labelled(size_t index, Value result) const {
  Value value = Value::table().add("settings", matrix_.settings_of(index));
  std::ranges::move(result.items, std::back_inserter(value.items));
  return value;
}

void Cases::deliver(size_t index, Slot slot, const CaseVisitor& take) {
  if (slot.is_reused) ++reused_;
  if (store_ != nullptr)
    fingerprint_ = digest(fingerprint_ + slot.key + to_json(matrix_.settings_of(index)));
  take(index, labelled(index, std::move(slot.result)));
}

void Cases::run(Cluster& cluster, const CaseVisitor& take) {
  if (store_ != nullptr || cluster.worker_count() > 0) fingerprints_.emplace(registry_);
  cluster.worker_count() > 0 ? run_on_ranks(cluster, take) : run_on_threads(take);
}

void Cases::run_on_threads(const CaseVisitor& take) {
  std::vector<Slot> slots(cases_ahead * registry_.session.thread_count());
  const auto work = [&](size_t index) {
    Slot& slot = slots[index % slots.size()] = look_up(index, store_ != nullptr);
    if (slot.is_reused) return;
    slot.result = compute(index);
    keep(index, slot);
  };
  registry_.session.parallel_in_order(matrix_.size(), slots.size(), work, [&](size_t index) {
    deliver(index, std::move(slots[index % slots.size()]), take);
  });
}

void Cases::run_on_ranks(Cluster& cluster, const CaseVisitor& take) {
  std::map<size_t, Slot> waiting;
  for (size_t next = 0, delivered = 0; delivered < matrix_.size();) {
    if (!waiting.empty() && waiting.begin()->second.result) {
      deliver(delivered++, std::move(waiting.begin()->second), take);
      waiting.erase(waiting.begin());
    } else if (next < matrix_.size() && cluster.has_idle_worker() &&
               waiting.size() < cases_ahead * cluster.worker_count()) {
      const Slot& slot = waiting[next] = look_up(next, true);
      if (!slot.is_reused) cluster.hand_out(next, fmt::format("{} {}", next, slot.key));
      ++next;
    } else {
      const auto [index, reply] = cluster.collect();
      waiting[index].result = parse_json(reply);
      keep(index, waiting[index]);
    }
  }
}

std::string Cases::answer(const std::string& request) {
  if (!fingerprints_) fingerprints_.emplace(registry_);
  const size_t index = std::stoul(request);
  if (index >= matrix_.size() || !request.ends_with(key_of(index))) {
    throw BadInput(
        "a rank sees another study, data file, plugin or program than the first; give every "
        "machine the same files");
  }
  return to_json(compute(index));
}

void Cases::replay(const CaseVisitor& take) {
  for (size_t index = 0; index < matrix_.size(); ++index) {
    registry_.session.check_stop();
    take(index, labelled(index, parse_json(store_->find(key_of(index), false).value_or("{}"))));
  }
}

}  // namespace prumo::host
