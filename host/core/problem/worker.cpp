#include "host/core/problem/worker.hpp"

#include <algorithm>
#include <limits>

namespace prumo::host {
namespace {

constexpr double first_step = 1;
constexpr Interval unbounded{-std::numeric_limits<double>::infinity(),
                             std::numeric_limits<double>::infinity()};

std::unique_ptr<Instance> instance_of(Setup* setup, std::unique_ptr<Instance>& first) {
  if (first || setup == nullptr) return std::move(first);
  return std::make_unique<Instance>(*setup);
}

}  // namespace

Prelude::Prelude(const Symbols& symbols, const Structure& structure)
    : inputs(symbols.graph, symbols.inputs),
      combinations(raw_combinations(structure.design_combinations, ~0U)) {
  std::vector<NodeId> nominal_nodes;
  std::vector<NodeId> parameters;
  for (const RandomVariable& v : symbols.random) {
    nominal_nodes.push_back(v.nominal);
    parameters.insert(parameters.end(), v.law->parameters.inputs.begin(),
                      v.law->parameters.inputs.end());
  }
  for (const Process& process : symbols.processes) {
    nominal_nodes.push_back(process.nominal);
    parameters.insert(parameters.end(), {process.mean, process.std});
    if (process.law)
      std::ranges::copy(process.law->parameters.inputs, std::back_inserter(parameters));
  }
  nominals = Program(symbols.graph, nominal_nodes);
  distributions = Program(symbols.graph, parameters);
}

Worker::Worker(const Symbols& symbols, Structure& structure, const Prelude& prelude)
    : columns(symbols.graph.size()),
      symbols_(symbols),
      structure_(structure),
      prelude_(prelude),
      model_(instance_of(structure.model.get(), structure.first_model)),
      constants_(symbols.graph.size()),
      inputs_(symbols.inputs.size()),
      outputs_(structure.outputs.size()),
      members_(structure.member_count) {
  const prumo_structure* described =
      model_ ? model_->plugin().functions<prumo_model>().describe(model_->self()) : nullptr;
  for (size_t k = 0; described != nullptr && k < structure.codes.size(); ++k) {
    const bool fresh = !structure.first_codes[k];
    const Instance& code =
        *codes_.emplace_back(instance_of(structure.codes[k].get(), structure.first_codes[k]));
    // Every instance learns the load cases, as a resistance may depend on a load's duration.
    const prumo_combination* unused = nullptr;
    size_t count = 0;
    if (fresh) {
      code.call(code.plugin().functions<prumo_code>().combine, described->load_cases,
                described->load_case_count, 0U, &unused, &count);
    }
  }
  for (NodeId node = 0; node < columns.size(); ++node) {
    constants_[node] = symbols.graph.is_constant(node) ? symbols.graph[node].value : std::nan("");
    columns[node] = Column::shared(&constants_[node]);
  }
}

void Worker::begin(std::span<const double> x) {
  arena.reset();
  for (size_t j = 0; j < x.size(); ++j)
    columns[symbols_.design[j].term.node] = Column::shared(&x[j]);
}

void Worker::run_designs(const Plan& plan, size_t count, Purpose purpose) {
  const bool differentiates = purpose == Purpose::derivatives;
  const auto run = differentiates ? &Program::differentiate : &Program::run;
  (prelude_.nominals.*run)(count, columns.data(), arena);
  for (const RandomVariable& variable : symbols_.random)
    columns[variable.term.node] = columns[variable.nominal];
  for (const Process& process : symbols_.processes)
    columns[process.term.node] = columns[process.nominal];
  columns[symbols_.step] = Column::shared(&first_step);
  if (plan.uses_model) {
    design_in_model = 0;
    const prumo_batch batch{sizeof batch,
                            count,
                            0,
                            purpose == Purpose::report ? 1U : 0U,
                            prelude_.combinations.size(),
                            prelude_.combinations.data(),
                            purpose == Purpose::listed || purpose == Purpose::report ? 1U : 0U};
    differentiates ? void(differentiate_model(plan, batch, false)) : run_model(plan, batch);
  }
  if (symbols_.rate) symbols_.rate(plan.formulas.leaves(), count, columns.data(), arena);
  (plan.formulas.*run)(count, columns.data(), arena);
}

void Worker::run_samples(const Plan& plan, size_t count) {
  if (plan.uses_model) {
    run_model(plan, {sizeof(prumo_batch), count, 1, 0, plan.sample_combinations.size(),
                     plan.sample_combinations.data()});
  }
  plan.formulas.run(count, columns.data(), arena);
}

void Worker::run_model(const Plan& plan, const prumo_batch& batch) {
  prelude_.inputs.run(batch.count, columns.data(), arena);
  for (size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = columns[symbols_.inputs[i]];
  call_model(plan, batch, model_->plugin().functions<prumo_model>().evaluate);
  for (const Plan::MemberChecks& entry : plan.checks) {
    const Plugin& code = codes_[structure_.code_of_member[entry.member]]->plugin();
    call_code(entry, batch, members_[entry.member], code.functions<prumo_code>().check);
  }
}

bool Worker::call_model(const Plan& plan, const prumo_batch& batch,
                        decltype(prumo_model::evaluate) function) {
  batch_ = batch;
  for (const size_t output : plan.outputs) outputs_[output] = {};
  for (const Plan::MemberChecks& entry : plan.checks) members_[entry.member] = nullptr;
  const auto ask_code = [](void* context, const prumo_batch* of, const prumo_member* member,
                           uint32_t property, double* values) {
    auto& self = *static_cast<Worker*>(context);
    bool known = false;
    const prumo_status status =
        self.symbols_.context().guard([&] { known = self.derive(*of, *member, property, values); });
    return status == PRUMO_OK && !known ? prumo_status{PRUMO_UNSUPPORTED} : status;
  };
  const prumo_model_call call{sizeof call,
                              &batch,
                              inputs_.data(),
                              plan.wanted_outputs.data(),
                              plan.wanted_members.data(),
                              this,
                              ask_code,
                              outputs_.data(),
                              members_.data()};
  if (function == model_->plugin().functions<prumo_model>().evaluate) {
    model_->call(function, &call);
  } else if (!model_->attempt(function, &call)) {
    return false;
  }
  for (const size_t output : plan.outputs) {
    if (outputs_[output].values == nullptr)
      model_->fail("it left the output '" + structure_.outputs[output].name + "' unset");
    columns[structure_.outputs[output].leaf] = outputs_[output];
  }
  for (const Plan::MemberChecks& entry : plan.checks) {
    if (members_[entry.member] == nullptr)
      model_->fail("it left the member '" + entry.checks[0]->member + "' unset");
  }
  return true;
}

prumo_batch Worker::batch_for(size_t code, const prumo_batch& batch) {
  if (codes_.size() == 1) return batch;
  own_combinations_.assign(batch.combinations, batch.combinations + batch.combination_count);
  auto next = own_combinations_.begin();  // a batch holds some of the study's, in their order
  for (const Combination& combination :
       batch.sampled != 0 ? structure_.sample_combinations : structure_.design_combinations) {
    if (next == own_combinations_.end() || next->name != combination.name.c_str()) continue;
    if ((combination.codes >> code & 1) == 0) next->kind = 0;
    ++next;
  }
  prumo_batch own = batch;
  own.combinations = own_combinations_.data();
  return own;
}

/// By the member's code. A kind that no code takes is put to each in turn.
bool Worker::derive(const prumo_batch& batch, const prumo_member& member, uint32_t property,
                    double* values) {
  const size_t owner = codes_.size() > 1 ? structure_.code_of_kind(member.info->kind) : 0;
  for (size_t k = 0; k < codes_.size(); ++k) {
    const auto rule = codes_[k]->plugin().functions<prumo_code>().derive;
    if (rule == nullptr || (owner != k && owner != codes_.size())) continue;
    const prumo_batch own = batch_for(k, batch);
    if (codes_[k]->attempt(rule, &own, &member, property, values)) return true;
  }
  return false;
}

bool Worker::call_code(const Plan::MemberChecks& entry, const prumo_batch& batch,
                       const prumo_member* member, decltype(prumo_code::check) function) {
  // A check that the code leaves unfilled cannot be evaluated; it never passes by accident.
  const size_t size = 2 * entry.checks.size() * batch.count;
  double* values = arena.take(size);
  std::fill_n(values, size, std::nan(""));
  results_.clear();
  for (const Check* check : entry.checks) {
    results_.push_back({check->id, values, values + batch.count});
    columns[check->demand] = results_.back().demand;
    columns[check->capacity] = results_.back().capacity;
    values += 2 * batch.count;
  }
  const size_t k = structure_.code_of_member[entry.member];
  const prumo_batch own = batch_for(k, batch);
  if (function != codes_[k]->plugin().functions<prumo_code>().check)
    return codes_[k]->attempt(function, &own, member, results_.data(), results_.size());
  codes_[k]->call(function, &own, member, results_.data(), results_.size());
  return true;
}

const Interval* Worker::bound(const Plan& plan, std::span<const Interval> box) {
  if (intervals_.empty()) {
    for (const double value : constants_)
      intervals_.push_back(std::isnan(value) ? unbounded : Interval{value, value});
    intervals_[symbols_.step] = {first_step, first_step};
  }
  for (size_t j = 0; j < box.size(); ++j) intervals_[symbols_.design[j].term.node] = box[j];
  prelude_.nominals.bound(intervals_.data());
  for (const RandomVariable& variable : symbols_.random)
    intervals_[variable.term.node] = intervals_[variable.nominal];
  for (const Process& process : symbols_.processes)
    intervals_[process.term.node] = intervals_[process.nominal];
  if (model_) {
    if (!bounds_) {
      bounds_.emplace(structure_, *model_, codes_.size() == 1 ? codes_[0].get() : nullptr,
                      symbols_.context());
    }
    prelude_.inputs.bound(intervals_.data());
    input_intervals_.clear();
    for (const NodeId input : symbols_.inputs) input_intervals_.push_back(intervals_[input]);
    output_intervals_.assign(outputs_.size(), unbounded);
    if (!bounds_->narrow(input_intervals_.data(), prelude_.combinations, output_intervals_))
      return nullptr;
    for (size_t i = 0; i < outputs_.size(); ++i)
      intervals_[structure_.outputs[i].leaf] = output_intervals_[i];
  }
  plan.formulas.bound(intervals_.data());
  return intervals_.data();
}

}  // namespace prumo::host
