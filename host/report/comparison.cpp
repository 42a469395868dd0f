#include "host/report/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"
#include "host/report/language.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_listed = 60;
constexpr long most_analysis_columns = 6;
/// A run succeeds if it comes this near to the best that any run of the same problem found.
constexpr double success_margin = 1e-3;

}  // namespace

std::string short_name(const std::string& key) {
  return key.starts_with("parameters.") || key.starts_with("design.")
             ? key.substr(key.find('.') + 1)
             : key;
}

std::string spoken_heading(const Columns::Column& column) {
  const bool is_the_users = column.topic == Topic::setting || column.topic == Topic::design ||
                            column.topic == Topic::formula;
  Columns::Column spoken = column;
  spoken.name = is_the_users ? short_name(column.name) : translated(column.name);
  return spoken.heading();
}

bool is_solver_axis(const Axis& axis) {
  const auto solves = [](const Value& change) {
    const std::string& key = change.key;
    const bool sets_goal = key == "optimize.minimize" || key == "optimize.maximize" ||
                           key.starts_with("optimize.constraints");
    return !sets_goal && (key.starts_with("optimize.") || key.starts_with("reliability."));
  };
  return std::ranges::all_of(axis.levels, [&](const Axis::Level& level) {
    return std::ranges::all_of(level.changes.items, solves);
  });
}

double least_beta(const Value& result) {
  double least = std::nan("");
  for (const Value& rating : result["reliability"].items)
    least =
        std::fmin(least, (rating["believed"] ? rating["believed"] : rating)["beta"].as_number());
  return least;
}

void Comparison::Tally::add(double value) {
  if (std::isnan(value)) return;
  least = count == 0 ? value : std::min(least, value);
  most = count == 0 ? value : std::max(most, value);
  const double step = value - mean;
  mean += step / static_cast<double>(++count);
  squares += step * (value - mean);
}

Comparison::Comparison(const Matrix& matrix) : matrix_(matrix) {
  for (const Axis& axis : matrix.axes()) {
    levels_.emplace_back(axis.levels.size() <= most_listed ? axis.levels.size() : 1);
    has_seeds_ = has_seeds_ || (axis.name == "seed" && axis.levels.size() > 1);
  }
}

template <class Counts>
size_t Comparison::key_of(size_t index, Counts counts) const {
  size_t key = 0;
  for (size_t a = 0; a < matrix_.axes().size(); ++a) {
    const Axis& axis = matrix_.axes()[a];
    if (axis.name != "seed" && counts(axis))
      key = key * axis.levels.size() + matrix_.level_of(index, a);
  }
  return key;
}

void Comparison::add(size_t index, const Value& result) {
  columns.include(result);
  ++statuses_[result["status"].text];
  has_plugin_failure = has_plugin_failure || (result["error"] && !result["bad_input"].is_true());
  has_objective_ = has_objective_ || result["objective"];
  maximizes_ = maximizes_ || result["objective"]["maximize"];
  if (matrix_.size() <= most_listed) few_cases_.push_back(result);
  const bool ok = result["status"].text == "ok";
  const std::string& unit = result["objective"]["unit"].text;
  if (result["objective"] && !unit_) unit_ = unit;
  const double given = result["objective"]["value"].as_number();
  const double converted = in_unit(given, unit, unit_.value_or(unit));
  has_many_dimensions_ = has_many_dimensions_ || std::isnan(converted) != std::isnan(given);
  const double objective = std::isnan(converted) ? given : converted;
  const double seconds = result["timing"]["total"].as_number();
  const auto is_formula = [](const Columns::Column& c) { return c.topic == Topic::formula; };
  const std::vector<Value> cells =
      std::ranges::any_of(columns.all(), is_formula) ? columns.row(result) : std::vector<Value>();
  for (size_t a = 0; a < levels_.size() && ok; ++a) {
    Level& level = levels_[a][std::min(matrix_.level_of(index, a), levels_[a].size() - 1)];
    ++level.ok;
    level.objective.add(objective);
    level.beta.add(least_beta(result));
    level.seconds.add(seconds);
    for (size_t c = 0; c < cells.size(); ++c) {
      if (is_formula(columns.all()[c]))
        level.formulas[columns.all()[c].name].add(cells[c].as_number());
    }
  }
  if (!has_seeds_) return;
  Group& group =
      groups_.try_emplace(key_of(index, [](const Axis&) { return true; }), Group{index, {}, {}, {}})
          .first->second;
  group.responses.push_back(!ok                   ? std::nan("")
                            : result["objective"] ? objective
                                                  : least_beta(result));
  if (result["timing"]) group.evaluations.add(evaluations_of(result));
  group.seconds.add(seconds);
}

std::string Comparison::status() const {
  for (const char* status : {"error", "not_converged", "infeasible"}) {
    if (statuses_.contains(status)) return status;
  }
  return "ok";
}

Value Comparison::repeats() const {
  if (!has_seeds_) return {};
  std::map<const Axis*, bool> poses_problem;
  for (const Axis& axis : matrix_.axes()) poses_problem[&axis] = !is_solver_axis(axis);
  const auto problem_of = [&](const Group& group) {
    return key_of(group.first_case, [&](const Axis& axis) { return poses_problem[&axis]; });
  };
  std::map<size_t, Tally> problems;
  for (const auto& [key, group] : groups_) {
    for (const double response : group.responses) problems[problem_of(group)].add(response);
  }
  Value list = Value::list();
  for (const auto& [key, group] : groups_) {
    const Tally& rivals = problems[problem_of(group)];
    const double best = maximizes_ ? rivals.most : rivals.least;
    Tally own;
    double successes = 0;
    for (const double response : group.responses) {
      own.add(response);
      if (has_objective_ ? std::abs(response - best) <= success_margin * std::abs(best)
                         : !std::isnan(response))
        ++successes;
    }
    const auto figure = [&](double value) { return own.count > 0 ? Value(value) : Value(); };
    const bool high_is_best = maximizes_ || !has_objective_;
    Value settings = matrix_.settings_of(group.first_case);
    settings.erase("seed");
    list.push(Value::table()
                  .add("settings", settings)
                  .add("response", has_objective_ ? "objective" : "beta")
                  .add("unit", has_many_dimensions_ ? Value() : Value(unit_.value_or("")))
                  .add("runs", group.responses.size())
                  .add("best", figure(high_is_best ? own.most : own.least))
                  .add("mean", figure(own.mean))
                  .add("worst", figure(high_is_best ? own.least : own.most))
                  .add("std", figure(std::sqrt(own.squares / static_cast<double>(own.count - 1))))
                  .add("success_rate", successes / static_cast<double>(group.responses.size()))
                  .add("evaluations", group.evaluations.mean)
                  .add("timing", Value::table().add("mean", group.seconds.mean)));
  }
  return list;
}

Table Comparison::repeats_table() const {
  Table table{
      say(has_objective_ ? "The objective over the seeds" : "The least beta over the seeds"), {{}}};
  for (const Axis& axis : matrix_.axes()) {
    if (axis.name != "seed") table.rows[0].push_back(short_name(axis.name));
  }
  for (const char* heading : {"runs", has_objective_ ? "best" : "highest", "mean", "std",
                              "success (%)", "evaluations", "time (s)"})
    table.rows[0].push_back(say(heading));
  const Value groups = repeats();
  for (const Value& group : groups.items) {
    std::vector<std::string>& row = table.rows.emplace_back();
    for (const Axis& axis : matrix_.axes()) {
      if (axis.name != "seed") row.push_back(shown(group["settings"][axis.name], 8));
    }
    const int digits = has_objective_ ? 6 : 4;
    row.insert(row.end(),
               {shown(group["runs"], 9), shown(group["best"], digits), shown(group["mean"], digits),
                shown(group["std"], 2), fixed(100 * group["success_rate"].number, 0),
                fixed(group["evaluations"], 0), fixed(group["timing"]["mean"], 4)});
  }
  table.note =
      say(has_objective_
              ? "Success: ok, and within 0.1 % of the best that any run found for that problem."
              : "Success: the status is ok.");
  return table;
}

Table Comparison::levels_table() const {
  Table table{
      say("By level, over the cases that are ok"),
      {all_translated({"axis", "level", "ok", "mean objective", "least beta", "mean beta"})}};
  if (!has_many_dimensions_ && !unit_.value_or("").empty()) table.rows[0][3] += " (" + *unit_ + ")";
  std::vector<std::string> formulas;
  for (const Columns::Column& column : columns.all()) {
    if (column.topic != Topic::formula || column.has_many_units) continue;
    formulas.push_back(column.name);
    table.rows[0].push_back(say("mean {}", {column.heading()}));
  }
  table.rows[0].push_back(say("time (s)"));
  for (size_t a = 0; a < levels_.size(); ++a) {
    const Axis& axis = matrix_.axes()[a];
    for (size_t i = 0; i < levels_[a].size(); ++i) {
      const Level& level = levels_[a][i];
      const auto figure = [](const Tally& tally, double value) {
        return tally.count > 0 ? Value(value) : Value();
      };
      table.rows.push_back(
          {i == 0 ? short_name(axis.name) : "",
           axis.levels.size() > most_listed ? say("all") : shown(axis.levels[i].label, 8),
           std::to_string(level.ok),
           shown(has_many_dimensions_ ? Value() : figure(level.objective, level.objective.mean), 6),
           fixed(figure(level.beta, level.beta.least), 3),
           fixed(figure(level.beta, level.beta.mean), 3)});
      for (const std::string& name : formulas) {
        const Tally tally = level.formulas.contains(name) ? level.formulas.at(name) : Tally();
        table.rows.back().push_back(shown(figure(tally, tally.mean)));
      }
      table.rows.back().push_back(fixed(figure(level.seconds, level.seconds.mean), 4));
    }
  }
  return table;
}

Table Comparison::cases_table() const {
  const auto count = [&](Topic topic) {
    return std::ranges::count(columns.all(), topic, &Columns::Column::topic);
  };
  const auto is_shown = [&](const Columns::Column& column) {
    switch (column.topic) {
      case Topic::setting:
      case Topic::objective:
      case Topic::formula:
        return true;
      case Topic::status:
        return status() != "ok";
      case Topic::design:
        return count(Topic::design) <= 6;
      case Topic::output:
        return !has_objective_ && column.name.find('.') == std::string::npos &&
               count(Topic::reliability) == 0;
      case Topic::reliability:
        return column.name.starts_with("beta.") ||
               (!has_objective_ &&
                (column.name.starts_with("pf") || column.name.starts_with("cov.")));
      case Topic::analysis:
        return std::count_if(columns.all().data(), &column, [](const Columns::Column& c) {
                 return c.topic == Topic::analysis;
               }) < most_analysis_columns;
      case Topic::effort:
        return std::ranges::any_of(matrix_.axes(), is_solver_axis);
      default:
        return false;
    }
  };
  Table table{"", {{}}};
  for (const Columns::Column& column : columns.all()) {
    if (is_shown(column)) table.rows[0].push_back(spoken_heading(column));
  }
  for (const Value& result : few_cases_) {
    const std::vector<Value> cells = columns.row(result);
    std::vector<std::string>& row = table.rows.emplace_back();
    for (size_t c = 0; c < cells.size(); ++c) {
      if (is_shown(columns.all()[c])) row.push_back(cell_text(columns.all()[c], cells[c]));
    }
  }
  return table;
}

std::string Comparison::count_line() const {
  std::vector<std::string> parts;
  for (const char* status : {"ok", "infeasible", "not_converged", "error"}) {
    if (statuses_.contains(status))
      parts.push_back(
          fmt::format("{} {}", statuses_.at(status), translated(replace_all(status, "_", " "))));
  }
  return say(matrix_.size() == 1 ? "{} case: {}." : "{} cases: {}.",
             {std::to_string(matrix_.size()), join(parts, ", ")});
}

std::string Comparison::text() const {
  if (matrix_.size() == 1 && status() != "error") {
    Value only = few_cases_[0];
    only.set("title", matrix_.name_of(0));
    return summary::text(only);
  }
  const bool by_repeats = has_seeds_ && groups_.size() <= most_listed;
  return (by_repeats           ? repeats_table()
          : few_cases_.empty() ? levels_table()
                               : cases_table())
             .text() +
         "\n" + count_line() + "\n";
}

}  // namespace prumo::host
