#include "host/core/run/analysis.hpp"

#include <prumo/internal/format.hpp>

#include "host/core/study/json.hpp"

namespace prumo::host {
namespace {

/// Numbers become texts too, since a plugin reads a node by its text.
const prumo_node* spelled_out(Value& value) {
  if (value.is_number()) value.text = value.spelled();
  for (Value& item : value.items) spelled_out(item);
  return reinterpret_cast<const prumo_node*>(&value);
}

void remove_key(Value& table, std::string_view key) {
  const size_t dot = key.find('.');
  if (dot == std::string_view::npos) return table.erase(key);
  if (Value* inner = table.find(key.substr(0, dot))) remove_key(*inner, key.substr(dot + 1));
}

}  // namespace

Analysis::Analysis(Problem& problem, const CaseList* cases)
    : problem_(problem),
      cases_(cases),
      functions_(problem.analysis->plugin().functions<prumo_analysis>()),
      study_(problem.study.root),
      raw_{sizeof raw_, this, cases != nullptr ? cases->count : 1, spelled_out(study_)} {
  raw_.run = [](void* context, const prumo_case_order* order,
                void (*take)(void*, const prumo_node*), void* data) {
    auto& self = *static_cast<Analysis*>(context);
    return self.problem_.context.guard([&] {
      Value result = self.run_case(*order);
      take(data, spelled_out(result));
    });
  };
}

void Analysis::check(const Service& service) const {
  if (functions_.check != nullptr) problem_.analysis->call(functions_.check, service.raw(), &raw_);
}

Value Analysis::answer(const Service& service) const {
  const Instance& instance = *problem_.analysis;
  problem_.context.foreground = instance.plugin().raw;
  problem_.context.activity = instance.plugin().name();
  const char* json = nullptr;
  instance.call(functions_.analyse, service.raw(), &raw_, &json);
  Value answer;
  try {
    answer = parse_json(text_of(json));
  } catch (const std::exception& fault) {
    instance.fail(fmt::format("its answer is no JSON: {}", fault.what()));
  }
  if (!answer.is_table()) instance.fail("its answer is no JSON object");
  const std::string& status = answer["status"].text;
  if (answer["status"] && status != "ok" && status != "infeasible" && status != "not_converged")
    instance.fail("its status is not ok, infeasible or not_converged");
  answer.set("method", instance.plugin().name());
  return answer;
}

Value Analysis::run_case(const prumo_case_order& order) {
  problem_.context.session.check_stop();
  if (order.index >= raw_.count) problem_.analysis->fail("it asked for a case that is not there");
  Study study = cases_ != nullptr ? cases_->study(order.index) : problem_.study;
  study.root.erase("analysis");
  for (const std::string setting : std::span(order.settings, order.setting_count))
    setting.find('=') != std::string::npos ? void(study.set(setting))
                                           : remove_key(study.root, setting);
  if (order.constraint_count > 0) {
    const Value& own = study.root["optimize"]["constraints"];
    Value all = own.is_list() ? own : own ? Value::list().push(own) : Value::list();
    for (const char* text : std::span(order.constraints, order.constraint_count)) all.push(text);
    study.set("optimize.constraints", std::move(all));
  }
  const std::string name = cases_ != nullptr ? cases_->name(order.index) : "the study";
  Context context(problem_.context.session);
  Value result;
  try {
    result = run_from(study, problem_.registry, context,
                      {order.x, order.x != nullptr ? problem_.free.size() : 0});
  } catch (const BadInput& fault) {
    throw BadInput((cases_ != nullptr ? name + ": " : "") + fault.what());
  }
  result.add("name", name)
      .add("settings", cases_ != nullptr ? cases_->settings(order.index) : Value::table());
  const std::lock_guard lock(mutex_);
  for (const Value& version : result["versions"].items) versions[version.key] = version;
  for (const Value& gap : result["unchecked"].items) {
    // Of two wordings the one is kept that does not depend on the order of the cases.
    Value& kept = unchecked[gap["name"].text];
    if (!kept || gap.spelled() < kept.spelled()) kept = gap;
  }
  return result;
}

}  // namespace prumo::host
