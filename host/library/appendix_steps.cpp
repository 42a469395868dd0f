// Repeats a code's calculation from its formulas.
#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "host/core/study/formula.hpp"
#include "host/library/appendix.hpp"

namespace prumo::host::appendix {
namespace {

/// Well above rounding and the codes' own iterations, and well below the digits of a report.
bool is_same_figure(double a, double b) {
  return std::abs(a - b) <= 2e-6 * std::max(std::abs(a), std::abs(b)) + 1e-14;
}

class Reckoner : public Names {
 public:
  bool defines(const std::string& name) const override { return places_.contains(name); }

  Term resolve(const std::string& name, const Location& where, size_t /*depth*/) override {
    if (!defines(name)) throw BadInput(where, "no earlier step is named " + name);
    reading_.push_back(places_[name]);
    const Line& line = lines_[places_[name]];
    return {graph_.constant(line.step.value), line.unit.dimension};
  }

  /// A step that has no value is left out, and so are those that need it.
  void add(Step step) {
    Unit unit;
    try {
      unit = parse_unit(step.unit, {});
    } catch (const BadInput&) {
      return;
    }
    reading_.clear();
    const double found = evaluate(step.formula, unit);
    if (std::isnan(step.value)) step.value = found;
    if (!std::isfinite(step.value)) return;
    const bool is_unwritten = !step.formula.empty() && !is_same_figure(found, step.value);
    if (is_unwritten) {
      step.formula.clear();
      reading_.clear();
    }
    places_[step.name] = lines_.size();
    lines_.push_back({std::move(step), unit, reading_, is_unwritten});
  }

  bool follows_from_steps(const std::string& name) const {
    return defines(name) && !lines_[places_.at(name)].step.formula.empty();
  }

  /// Those that stand aside, and all that they need.
  Value shown_steps() {
    for (size_t i = lines_.size(); i-- > 0;) {
      if (!lines_[i].step.aside) continue;
      for (const size_t read : lines_[i].reads) lines_[read].step.aside = true;
    }
    Value steps = Value::list();
    for (const auto& [step, unit, reads, is_unwritten] : lines_) {
      if (!step.aside) continue;
      Value entry = Value::table().add("name", step.name);
      if (!step.formula.empty()) entry.add("formula", step.formula);
      entry.add("value", unit.from_si(step.value)).add("unit", unit.name);
      if (!step.note.empty()) entry.add("note", step.note);
      if (is_unwritten) entry.add("unwritten", true);
      steps.push(std::move(entry));
    }
    return steps;
  }

 private:
  struct Line {
    Step step;
    Unit unit;
    std::vector<size_t> reads;
    bool is_unwritten;  ///< its formula does not cover this case
  };

  /// NaN if it cannot be read, or has another dimension.
  double evaluate(const std::string& formula, const Unit& unit) {
    if (formula.empty()) return std::nan("");
    try {
      const Term term = parse_formula(formula, {}, graph_, *this);
      const bool fits = term.any_dimension || term.dimension == unit.dimension;
      return fits && graph_.is_constant(term.node) ? graph_[term.node].value : std::nan("");
    } catch (const BadInput&) {
      return std::nan("");
    }
  }

  Graph graph_;
  std::vector<Line> lines_;
  std::map<std::string, size_t> places_;
  std::vector<size_t> reading_;
};

}  // namespace

Value calculation(const std::vector<Step>& steps, double demand, double capacity,
                  const std::string& unit) {
  const auto is_last = [](const Step& step) { return step.name == "capacity"; };
  for (auto first = steps.begin(); first != steps.end();) {
    const auto last = std::find_if(first, steps.end(), is_last);
    if (last == steps.end()) break;
    Reckoner sheet;
    for (const Step& step : std::span(first, last + 1)) {
      const bool is_result = step.name == "demand" || is_last(step);
      sheet.add(is_result ? Step{step.name, step.formula, unit, step.note,
                                 is_last(step) ? capacity : demand, true}
                          : step);
    }
    if (sheet.follows_from_steps("demand") && sheet.follows_from_steps("capacity"))
      return sheet.shown_steps();
    first = last + 1;
  }
  return {};
}

}  // namespace prumo::host::appendix
