#include "host/report/working.hpp"

#include <algorithm>
#include <map>
#include <prumo/internal/format.hpp>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/report/language.hpp"
#include "host/report/summary.hpp"

namespace prumo::host::working {
namespace {

/// With these a calculator gets the four digits of a demand or a capacity.
constexpr int step_digits = 6;

/// "gamma_c" as a gamma with a subscript.
std::string symbol_html(const std::string& name) {
  static const std::map<std::string, std::string> signs{
      {"alpha", "α"}, {"beta", "β"},  {"gamma", "γ"},  {"delta", "δ"}, {"eps", "ε"}, {"zeta", "ζ"},
      {"eta", "η"},   {"kappa", "κ"}, {"lambda", "λ"}, {"mu", "μ"},    {"nu", "ν"},  {"xi", "ξ"},
      {"pi", "π"},    {"rho", "ρ"},   {"sigma", "σ"},  {"tau", "τ"},   {"phi", "φ"}, {"Phi", "Φ"},
      {"chi", "χ"},   {"psi", "ψ"},   {"omega", "ω"},  {"theta", "θ"}, {"sqrt", "√"}};
  const size_t bar = std::min(name.find('_'), name.size());
  const auto sign = signs.find(name.substr(0, bar));
  const std::string base = sign != signs.end() ? sign->second : escaped(name.substr(0, bar));
  return bar + 1 >= name.size()
             ? base
             : base + "<sub>" + escaped(replace_all(name.substr(bar + 1), "_", ",")) + "</sub>";
}

std::string formula_html(const std::string& formula) {
  const std::string text = local_numbers(
      InLanguage::current().has_decimal_comma ? replace_all(formula, ",", ";") : formula);
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
  std::string html;
  for (size_t at = 0, end = 1; at < text.size(); at = end++) {
    if (!is_letter(text[at])) {
      html += text[at] == '*' ? "·" : escaped(text.substr(at, 1));
      continue;
    }
    while (end < text.size() && (is_letter(text[end]) || is_digit(text[end]) || text[end] == '_'))
      ++end;
    const std::string name = text.substr(at, end - at);
    html += name == "if" ? escaped(say("if")) : symbol_html(name);
  }
  return html;
}

std::string unit_text(std::string unit) {
  for (const auto& [plain, raised] :
       {std::pair{"*", "·"}, {"^2", "²"}, {"^3", "³"}, {"^4", "⁴"}, {"^6", "⁶"}})
    unit = replace_all(unit, plain, raised);
  return unit;
}

std::string step_row(const std::string& name, const std::string& formula, const std::string& value,
                     const std::string& unit, const std::string& note, bool is_result) {
  return fmt::format(
      "<tr{}><td>{}</td><td>{}</td><td class=\"number\">{}</td><td>{}</td><td>{}</td></tr>\n",
      is_result ? R"( class="governs")" : "", name, formula.empty() ? "" : "= " + formula,
      escaped(value), escaped(unit_text(unit)), escaped(note));
}

/// From the code's steps; without them, from its named terms.
std::string step_rows(const Value& check, const Value& steps) {
  std::string rows, demand, capacity;
  for (const Value& step : steps.items) {
    const std::string& name = step["name"].text;
    const std::string formula = formula_html(step["formula"].text);
    if (name == "demand" || name == "capacity") {
      (name == "demand" ? demand : capacity) = formula;
      continue;
    }
    std::string note = translated(step["note"].text);
    if (step["unwritten"]) note += (note.empty() ? "" : "; ") + say("formula not shown");
    rows += step_row(symbol_html(name), formula, shown(step["value"], step_digits),
                     step["unit"].text, note, false);
  }
  for (const Value& term : check["terms"].items) {
    if (steps) break;
    rows += step_row(symbol_html(term.key), "", shown(term["value"], step_digits),
                     term["unit"].text, "", false);
  }
  const std::string lesser = escaped(say("demand")), greater = escaped(say("capacity"));
  return rows + step_row(lesser, demand, shown(check["demand"]), check["unit"].text, "", true) +
         step_row(greater, capacity, shown(check["capacity"]), check["unit"].text, "", true) +
         step_row(escaped(say("utilisation")), lesser + " / " + greater,
                  fixed(check["utilisation"], 3), "",
                  say(check["met"].is_true() ? "holds" : "FAILS"), true);
}

void add_calculation(Page& page, const Value& check, const Value& steps) {
  std::vector<std::string> where;
  if (!check["member"].text.empty()) where.push_back(say("Member {}", {check["member"].text}));
  if (!check["clause"].text.empty()) where.push_back(say("clause {}", {check["clause"].text}));
  if (check["combination"])
    where.push_back(say("combination {}", {combination_name(check["combination"].text)}));
  if (check["station"]) where.push_back(say("at {}", {with_unit(check["station"], 4)}));
  page.calculation(translated(check["name"].text), join(where, "; "), step_rows(check, steps));
}

/// Each group's name, and its most utilised check.
std::vector<std::pair<const Value*, const Value*>> worst_by_group(const Value& result) {
  std::map<std::string, size_t> places;
  std::vector<std::pair<const Value*, const Value*>> worst;
  for (const Value& group : result["report"]["groups"].items) {
    for (const Value& member : group.items) places[member.text] = worst.size();
    worst.emplace_back(&group, nullptr);
  }
  for (const Value& check : result["checks"].items) {
    const auto place = places.find(check["member"].text);
    if (place == places.end()) continue;
    const Value*& held = worst[place->second].second;
    if (held == nullptr || summary::severity_of(check) > summary::severity_of(*held)) held = &check;
  }
  std::erase_if(worst, [](const auto& entry) { return entry.second == nullptr; });
  return worst;
}

std::string rating_evidence(const Value& rating) {
  const Value& believed = rating["believed"] ? rating["believed"] : rating;
  std::vector<std::string> parts{
      believed["beta"] ? say("β = {} by {}", {fixed(believed["beta"], 3), believed["method"].text})
                       : say("no β was found by {}", {believed["method"].text})};
  if (rating["target_beta"]) {
    const Value& met = rating["target_met"];
    parts.push_back(say(!met            ? "the target of {} is not shown to be met"
                        : met.is_true() ? "the target of {} is met"
                                        : "the target of {} is missed",
                        {fixed(rating["target_beta"], 3)}));
  }
  const std::string& opinion = rating["second_opinion"].text;
  parts.push_back(!rating["verification"] ? say("there is no second opinion")
                  : opinion.empty()       ? say("there is a second opinion")
                                          : say("second opinion: {}", {translated(opinion)}));
  return say("Limit state {}: {}.", {rating.key, join(parts, "; ")});
}

}  // namespace

std::vector<std::string> evidence(const Value& result) {
  std::vector<std::string> lines;
  const auto count = [&](const char* key, const char* words) {
    const std::vector<Value>& all = result[key].items;
    const auto met = std::ranges::count_if(all, [](const Value& v) { return v["met"].is_true(); });
    if (!all.empty())
      lines.push_back(say(words, {std::to_string(met), std::to_string(all.size())}));
  };
  count("checks", "Checks that hold: {} of {}.");
  if (!lines.empty()) {
    const Value& worst =
        *std::ranges::max_element(result["checks"].items, {}, summary::severity_of);
    lines.back() +=
        " " + say("The governing utilisation is {}, in {}.",
                  {fixed(worst["utilisation"], 3),
                   translated(worst["name"].text) +
                       (worst["member"].text.empty() ? "" : " (" + worst["member"].text + ")")});
  }
  count("constraints", "Constraints that hold: {} of {}.");
  for (const Value& rating : result["reliability"].items) lines.push_back(rating_evidence(rating));
  if (result["optimization"]) lines.push_back(summary::search_line(result));
  if (const Value& words = result["analysis"]["display"]["summary"])
    lines.push_back(translated(words.text));
  return lines;
}

Table defaults(const Value& result) {
  Table table{say("Defaults that were taken"), {{}}};
  const bool is_english = InLanguage::current().texts.empty();
  for (const Value& taken : result["report"]["defaults"].items) {
    const std::string help = translated(taken["help"].text);
    table.rows.push_back({taken["key"].text, taken["value"].text,
                          is_english || help != taken["help"].text ? help : ""});
  }
  return table;
}

Table combinations(const Value& result) {
  // More load cases do not fit the page, and each name states its factors too.
  constexpr size_t most_cases = 9;
  const std::vector<Value>& cases = result["report"]["load_cases"].items;
  Table table{say("Combinations and their factors"), {all_translated({"combination", "kind"})}};
  const size_t columns = cases.size() <= most_cases ? cases.size() : 0;
  for (size_t c = 0; c < columns; ++c) table.rows[0].push_back(combination_name(cases[c].text));
  bool has_variants = false;
  for (const Value& row : result["report"]["combinations"].items) {
    const std::vector<std::string> names = row["names"].expect_texts();
    if (names.empty()) continue;
    // What all the names share, up to a comma.
    std::string shared = names[0] + ",";
    for (const std::string& name : names) {
      const std::string whole = name + ",";
      shared.erase(std::ranges::mismatch(shared, whole).in1, shared.end());
    }
    shared = shared.find(',') != std::string::npos ? shared.substr(0, shared.rfind(',')) : names[0];
    table.rows.push_back({combination_name(shared), translated(row["kind"].text)});
    for (size_t c = 0; c < std::min(columns, row["factors"].items.size()); ++c) {
      const Value& factor = row["factors"].items[c];
      table.rows.back().push_back(factor.number != 0 ? shown(factor, 4) : "");
    }
    table.rows.back().push_back(std::to_string(names.size()));
    has_variants = has_variants || names.size() > 1;
  }
  table.rows[0].push_back(say("situations"));
  if (has_variants) {
    table.note = say(
        "The situations of a combination differ in where the live load stands, in the way that the "
        "wind blows, or in how the frame leans.");
  } else {
    for (std::vector<std::string>& row : table.rows) row.pop_back();
  }
  return table;
}

Table groups(const Value& result) {
  Table table{
      say("What governs, by group"),
      {all_translated({"group", "members", "check", "member", "combination", "utilisation", ""})}};
  for (const auto& [group, worst] : worst_by_group(result)) {
    const Value& check = *worst;
    table.rows.push_back(
        {group->key, std::to_string(group->items.size()), translated(check["name"].text),
         check["member"].text, combination_name(check["combination"].text),
         fixed(check["utilisation"], 3), check["met"].is_true() ? "" : say("FAILS")});
  }
  return table;
}

void add_calculations(Page& page, const Value& result) {
  // A checker reads first what is near its limit. A rule of detailing is often near it by nature.
  constexpr double near_for_forces = 0.5, near_for_detailing = 0.9;
  constexpr size_t few_groups = 6;
  std::map<const Value*, const Value*> steps;
  for (const Value& sheet : result["report"]["calculations"].items) {
    const double index = sheet["check"].as_number();
    if (index >= 0 && index < static_cast<double>(result["checks"].items.size()))
      steps[&result["checks"].items[static_cast<size_t>(index)]] = &sheet["steps"];
  }
  std::vector<const Value*> checks = summary::worst_checks(result);
  std::ranges::stable_sort(checks, std::greater(),
                           [](const Value* check) { return summary::severity_of(*check); });
  const size_t own = checks.size();
  const auto by_group = worst_by_group(result);
  for (const auto& [group, check] : by_group) {
    if (std::ranges::count(checks, check) == 0) checks.push_back(check);
  }
  const auto add = [&](const Value* check) {
    add_calculation(page, *check, steps.contains(check) ? *steps[check] : Value());
  };
  std::vector<const Value*> folded;
  for (size_t k = 0; k < checks.size(); ++k) {
    const Value& check = *checks[k];
    const bool is_near = summary::severity_of(check) >=
                         (check["combination"] ? near_for_forces : near_for_detailing);
    const bool has_working = steps.contains(&check) || check["terms"];
    if (k == 0 || (has_working && is_near && (k < own || by_group.size() <= few_groups))) {
      add(&check);
    } else if (has_working) {
      folded.push_back(&check);
    }
  }
  if (folded.empty()) return;
  page.fold(say("The other checks, and what governs each group"));
  std::ranges::for_each(folded, add);
  page.end_fold();
}

}  // namespace prumo::host::working
