#include "host/matrix/cases.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

Value labelled(const Matrix& matrix, size_t index, Value result) {
  // It may have been stored under another title, or by a single run.
  if (result["title"] && matrix.has_study()) result.set("title", matrix.title_of(index));
  result.erase("report");
  Value value = Value::table().add("settings", matrix.settings_of(index));
  std::ranges::move(result.items, std::back_inserter(value.items));
  return value;
}

Value stored_case(Store& store, const std::string& key) {
  Value result = store.find(key);
  if (result) return result;
  return error_result("this case is not in the store; run the study again to finish it")
      .add("bad_input", true);
}

}  // namespace

std::string Cases::key_of(size_t index) const {
  try {
    return fingerprints_->of(matrix_.study_of(index));
  } catch (const BadInput& fault) {
    return digest(fault.what());
  }
}

const std::string& Cases::plan(Fingerprints& fingerprints, const Cluster& cluster) {
  if (store_ != nullptr || cluster.worker_count() > 0) fingerprints_ = &fingerprints;
  for (size_t index = 0; index < matrix_.size(); ++index) {
    registry_.session.check_stop();
    const std::string key = fingerprints_ != nullptr ? key_of(index) : "";
    keys_ += key;
    const Value stored = store_ != nullptr ? store_->find(key) : Value();
    if (!stored || stored["status"].text == "error") missing_.push_back(index);
  }
  return keys_;
}

std::string Cases::compute(size_t index) const {
  registry_.session.check_stop();
  Context context(registry_.session);
  context.shows_progress = matrix_.size() == 1 && !isolates_;
  try {
    const Study study = matrix_.study_of(index);
    const Value result = run_study(study, registry_, context);
    const std::string changed = fingerprints_ != nullptr ? fingerprints_->changed_file(study) : "";
    if (!changed.empty())
      throw BadInput(changed + " has changed since the run began; run it again");
    return to_json(result);
  } catch (const BadInput& fault) {
    return to_json(error_result(fault.what(), context.warnings()).add("bad_input", true));
  } catch (const std::exception& fault) {
    return to_json(error_result(fault.what(), context.warnings()).add("bad_input", false));
  }
}

void Cases::compute_here(std::span<const size_t> cases,
                         const decltype(Work::receive)& receive) const {
  const Work work{
      [&](size_t index) { return compute(index); }, receive,
      [](const std::string& cause) {
        return to_json(error_result(cause).add("bad_input", false).add("crashed", true));
      },
      [&] {
        if (store_ != nullptr) store_->leave_to_parent();
      }};
  (isolates_ ? run_isolated : run_on_threads)(registry_.session, cases, work);
}

void Cases::receive(size_t index, const std::string& json, const CaseVisitor& take) {
  const Value& result = early_[index] = parse_json(json);
  if (store_ != nullptr) {
    store_->save(keys_.substr(index * digest_length, digest_length),
                 to_json(matrix_.settings_of(index)), result["status"].text, json,
                 result["timing"]["total"].number);
  }
  deliver(take);
}

void Cases::deliver(const CaseVisitor& take) {
  while (delivered_ < matrix_.size()) {
    const size_t index = delivered_;
    auto computed = early_.extract(index);
    if (!computed && std::ranges::binary_search(missing_, index)) return;
    if (!computed) registry_.session.check_stop();
    ++delivered_;
    take(index, labelled(matrix_, index,
                         computed ? std::move(computed.mapped())
                                  : stored_case(*store_, keys_.substr(index * digest_length,
                                                                      digest_length))));
  }
}

void Cases::run(Cluster& cluster, const CaseVisitor& take) {
  deliver(take);
  if (cluster.worker_count() > 0) return run_on_ranks(cluster, take);
  compute_here(missing_,
               [&](size_t index, const std::string& json) { receive(index, json, take); });
}

void Cases::run_on_ranks(Cluster& cluster, const CaseVisitor& take) {
  std::set<size_t> left(missing_.begin(), missing_.end());
  while (delivered_ < matrix_.size() && cluster.worker_count() > 0) {
    const bool has_room = early_.size() < cases_ahead * cluster.worker_count();
    if (!left.empty() && cluster.has_idle_worker() && (has_room || *left.begin() == delivered_)) {
      const size_t index = left.extract(left.begin()).value();
      cluster.hand_out(
          index, fmt::format("{} {}", index, keys_.substr(index * digest_length, digest_length)));
    } else if (const std::optional<Cluster::Reply> reply = cluster.collect()) {
      if (reply->result.empty()) left.insert(reply->index);
      if (!reply->result.empty()) receive(reply->index, reply->result, take);
    }
  }
  if (left.empty()) return;
  registry_.session.warn("no other rank is left, so the first does the rest");
  compute_here(std::vector(left.begin(), left.end()),
               [&](size_t index, const std::string& json) { receive(index, json, take); });
}

std::string Cases::answer(const std::string& request, Fingerprints& fingerprints) {
  fingerprints_ = &fingerprints;
  const size_t index = std::stoul(request);
  if (index >= matrix_.size() || !request.ends_with(key_of(index))) {
    throw BadInput(
        "it sees another study, data file, plugin or program than the first; give every machine "
        "the same files");
  }
  std::string result;
  compute_here({&index, 1}, [&](size_t, const std::string& json) { result = json; });
  return result;
}

void replay(const Matrix& matrix, const RunRecord& record, Store& store, const CaseVisitor& take) {
  for (size_t index = 0; index < matrix.size(); ++index)
    take(index, labelled(matrix, index, stored_case(store, record.key(index))));
}

}  // namespace prumo::host
