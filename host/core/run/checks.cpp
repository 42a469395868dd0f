// The checks of a result: their working, and what was not checked.
#include "host/core/run/checks.hpp"

#include <prumo/ext/tables.h>
#include <prumo/ext/unchecked.h>
#include <prumo/ext/working.h>

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/assessment.hpp"
#include "host/core/run/requirements.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

constexpr size_t nowhere = SIZE_MAX;

/// Beyond rounding, so that the first of two mirrored stations is named on every machine.
bool exceeds(double a, double b) { return a > b && (std::isinf(a) || a - b > 1e-9 * std::abs(a)); }

/// A copy of one member and its batch, in which combinations and stations can be singled out.
class Isolation {
 public:
  Isolation(const Instance& code, const prumo_batch& batch, const prumo_member& member)
      : code_(code),
        whole_(member),
        all_(batch.combinations, batch.combinations + batch.combination_count),
        shown_(all_),
        batch_(batch),
        member_(member) {
    const size_t size = all_.size() * member.station_count;
    for (const double* given : std::span(member.effects, member.effect_count)) {
      const auto& copy = copies_.emplace_back(given, given != nullptr ? given + size : given);
      effects_.push_back(given != nullptr ? copy.data() : nullptr);
    }
    member_.effects = effects_.data();
    batch_.combinations = shown_.data();
    batch_.reporting = 0;
  }

  Value working(const Check& check, uint32_t position) {
    Value terms = Value::table();
    prumo_working found{sizeof found, nowhere, nowhere, &terms, add_term};
    found.combination = governing_combination(check);
    if (found.combination != nowhere) found.station = governing_station(check, found.combination);
    if (const auto* own = code_.plugin().extension<prumo_explanation>(PRUMO_EXTENSION_WORKING))
      code_.attempt(own->explain, &batch_, &member_, check.id, &found);
    shown_ = all_;

    Value value = Value::table();
    if (found.combination < all_.size()) {
      value.add("combination", text_of(all_[found.combination].name));
      if (found.station < member_.station_count && position < effects_.size() &&
          effects_[position] != nullptr) {
        const double x =
            effects_[position][found.combination * member_.station_count + found.station];
        value.add("station",
                  Value::table().add("value", std::round(x * 1e6) / 1e6).add("unit", "m"));
      }
    }
    for (Value& term : terms.items) {
      const Unit unit = unit_from(code_, term["unit"].text);
      term.set("value", unit.from_si(term["value"].as_number()));
    }
    if (!terms.items.empty()) value.add("terms", std::move(terms));
    return value;
  }

 private:
  static void add_term(void* terms, const char* name, double value, const char* unit) {
    static_cast<Value*>(terms)->set(text_of(name),
                                    Value::table().add("value", value).add("unit", text_of(unit)));
  }

  double utilisation_of(const Check& check, const prumo_member& member) const {
    double demand = std::nan(""), capacity = demand;
    const prumo_check_result result{check.id, &demand, &capacity};
    code_.call(code_.plugin().functions<prumo_code>().check, &batch_, &member, &result, size_t{1});
    return utilisation(demand, capacity);
  }

  /// Of the severest kind that the check reads; the others of that kind stay hidden. None if the
  /// forces make no difference.
  size_t governing_combination(const Check& check) {
    const uint32_t kind = check.combinations & (0 - check.combinations);
    std::vector<size_t> all_of_kind;
    for (size_t c = 0; c < all_.size(); ++c) {
      if ((all_[c].kind & kind) != 0) all_of_kind.push_back(c);
    }
    const auto showing = [&](std::span<const size_t> some) {
      for (const size_t c : all_of_kind) shown_[c].kind = 0;
      for (const size_t c : some) shown_[c].kind = kind;
      return utilisation_of(check, member_);
    };
    // By halves, since a building has hundreds.
    std::span<const size_t> rest = all_of_kind;
    while (rest.size() > 1) {
      const auto first = rest.first(rest.size() / 2), second = rest.subspan(rest.size() / 2);
      rest = exceeds(showing(second), showing(first)) ? second : first;
    }
    if (!rest.empty()) {
      prumo_member unloaded = member_;
      unloaded.effect_count = 0;
      const double alone = showing(rest);
      if (!std::isnan(alone) && utilisation_of(check, unloaded) != alone) return rest[0];
    }
    shown_ = all_;
    return nowhere;
  }

  /// None if all stations are alike.
  size_t governing_station(const Check& check, size_t combination) {
    const size_t stations = member_.station_count, first = combination * stations;
    std::vector<double> found;
    for (size_t station = 0; station <= stations && stations > 1; ++station) {
      for (size_t e = 0; e < effects_.size(); ++e) {
        for (size_t s = 0; s < stations && effects_[e] != nullptr; ++s)  // the last round restores
          copies_[e][first + s] = whole_.effects[e][first + (station < stations ? station : s)];
      }
      if (station < stations) found.push_back(utilisation_of(check, member_));
    }
    size_t worst = 0;
    for (size_t s = 1; s < found.size(); ++s) worst = exceeds(found[s], found[worst]) ? s : worst;
    const auto is_less = [&](double other) { return exceeds(found[worst], other); };
    return std::ranges::any_of(found, is_less) ? worst : nowhere;
  }

  const Instance& code_;
  const prumo_member& whole_;
  std::vector<prumo_combination> all_, shown_;
  std::vector<std::vector<double>> copies_;
  std::vector<const double*> effects_;
  prumo_batch batch_;
  prumo_member member_;
};

/// False if the plugin is silent.
bool ask_unchecked(const Instance& plugin, const prumo_batch& batch, const prumo_member* member,
                   Remarks& remarks) {
  const prumo_unchecked_list list{
      sizeof list, &remarks, [](void* self, const char* name, const char* why, const char* of) {
        static_cast<Remarks*>(self)->add_unchecked(text_of(name), text_of(why), text_of(of));
      }};
  const auto* asked = plugin.plugin().extension<prumo_unchecked>(PRUMO_EXTENSION_UNCHECKED);
  return asked != nullptr && plugin.attempt(asked->list, &batch, member, &list);
}

/// In SI, until the plugin has returned: a bad unit must not throw through it.
void copy_table(void* tables, const prumo_table* raw) {
  Value columns = Value::list(), rows = Value::list();
  for (const prumo_heading& column : std::span(raw->columns, raw->column_count))
    columns.push(
        Value::table().add("name", text_of(column.name)).add("unit", text_of(column.unit)));
  for (size_t r = 0; r < raw->row_count; ++r) {
    Value& row = rows.push(Value::list()).items.back();
    for (const prumo_cell& cell : std::span(raw->cells + r * raw->column_count, raw->column_count))
      row.push(cell.text != nullptr ? Value(cell.text) : Value(cell.value));
  }
  Value& table = static_cast<Value*>(tables)->push(Value::table()).items.back();
  table.add("name", text_of(raw->name)).add("title", text_of(raw->title));
  table.add("columns", std::move(columns)).add("rows", std::move(rows));
}

Value tables_of(const Instance& model) {
  Value tables = Value::list();
  if (const auto* own = model.plugin().extension<prumo_tables>(PRUMO_EXTENSION_TABLES))
    model.call(own->tabulate, &copy_table, static_cast<void*>(&tables));
  for (Value& table : tables.items) {
    for (size_t k = 0; k < table["columns"].items.size(); ++k) {
      const Unit unit = unit_from(model, table["columns"].items[k]["unit"].text);
      for (Value& row : table.find("rows")->items) {
        if (row.items[k].is_number()) row.items[k].number = snap(unit.from_si(row.items[k].number));
      }
    }
  }
  return tables;
}

}  // namespace

Remarks::Remarks(const Structure& structure, Worker& worker)
    : workings(structure.checks.size(), Value::table()) {
  if (structure.codes.empty() && structure.member_count > 0)
    add_unchecked("members", "the study has no [code], so no design code checks them", "");
  size_t next = 0;  // the codes' checks come first, member by member
  for (size_t m = 0; m < structure.code_of_member.size(); ++m) {
    const prumo_member* member = worker.member(m);
    if (member == nullptr) continue;
    const Instance& code = worker.code(structure.code_of_member[m]);
    const prumo_batch batch = worker.batch_for(structure.code_of_member[m], worker.batch());
    if (!ask_unchecked(code, batch, member, *this)) {
      add_unchecked("unknown",
                    fmt::format("the code '{0}' is silent on what it leaves unchecked; see "
                                "`prumo plugins show {0}`",
                                code.plugin().name()),
                    "");
    }
    Isolation isolation(code, batch, *member);
    for (; next < workings.size() && structure.checks[next].member_index == m; ++next)
      workings[next] = isolation.working(structure.checks[next], structure.position_effect);
  }
  ask_unchecked(*worker.model(), worker.batch(), nullptr, *this);
  tables = tables_of(*worker.model());
}

void Remarks::add_unchecked(const std::string& name, const std::string& why,
                            const std::string& member) {
  const auto same = [&](const Value& v) { return v["name"].text == name && v["why"].text == why; };
  auto entry = std::ranges::find_if(unchecked.items, same);
  if (entry == unchecked.items.end()) {
    unchecked.push(Value::table().add("name", name).add("why", why).add("members", Value::list()));
    entry = unchecked.items.end() - 1;
  }
  Value& members = *entry->find("members");
  if (!member.empty() && (members.items.empty() || members.items.back().text != member))
    members.push(member);
}

void add_checks(Value& result, const Problem& problem, const Assessment& assessment) {
  // A skipped check that is held to a target beta has been checked, in another way.
  std::set<const Check*> targeted;
  for (const LimitState& state : problem.limit_states) {
    for (const Plan::MemberChecks& member : state.plan.checks) {
      if (state.has_target()) targeted.insert(member.checks.begin(), member.checks.end());
    }
  }
  Remarks remarks = assessment.remarks;
  Value checks = Value::list();
  Value skipped = Value::list();
  for (size_t i = 0; i < assessment.checks.size(); ++i) {
    const Check& check = problem.structure.checks[i];
    const Assessment::Comparison& found = assessment.checks[i];
    Value value = Value::table();
    value.add("name", check.name).add("member", check.member).add("clause", check.clause);
    value.add("demand", check.unit.from_si(found.lesser))
        .add("capacity", check.unit.from_si(found.greater))
        .add("unit", check.unit.name)
        .add("utilisation", utilisation(found.lesser, found.greater))
        .add("met", found.holds);
    if (i < remarks.workings.size()) {
      for (const Value& part : remarks.workings[i].items) value.add(part.key, part);
    }
    (check.skipped ? skipped : checks).push(std::move(value));
    if (check.skipped && !targeted.contains(&check))
      remarks.add_unchecked(check.name, "the study leaves it out, by code.skip", check.member);
  }
  for (const RandomVariable& variable : problem.symbols.random) {
    if (!variable.is_strength_at_mean || checks.items.empty()) continue;
    remarks.add_unchecked(
        "characteristic_strength",
        variable.name + " has no nominal, so the checks take its mean, which a code does not allow",
        "");
  }
  result.add("checks", std::move(checks)).add("skipped_checks", std::move(skipped));
  result.add("unchecked", std::move(remarks.unchecked));
  if (!remarks.tables.items.empty()) result.add("tables", std::move(remarks.tables));
}

}  // namespace prumo::host
