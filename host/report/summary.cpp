#include "host/report/summary.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <prumo/internal/format.hpp>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/report/language.hpp"

namespace prumo::host::summary {
namespace {

std::string main_variables(const Value& rating) {
  std::vector<const Value*> shares;
  for (const Value& share : rating["importance"].items) {
    if (share.number >= 0.02) shares.push_back(&share);
  }
  std::ranges::stable_sort(shares, std::greater(), &Value::number);
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min<size_t>(shares.size(), 3); ++i)
    parts.push_back(fmt::format("{} {:.0f} %", shares[i]->key, 100 * shares[i]->number));
  return join(parts, ", ");
}

std::string remark_on(const Value& rating) {
  std::vector<std::string> parts;
  if (!rating["converged"].is_true()) parts.push_back(say("NOT CONVERGED"));
  if (rating["target_met"].is_flag() && !rating["target_met"].is_true())
    parts.push_back(say("MISSES THE TARGET"));
  if (rating["target_beta"] && !rating["target_met"])
    parts.push_back(say("TARGET NOT SHOWN TO BE MET"));
  if (rating["pf"] && rating["cov"] && rating["pf_interval"]) {
    parts.push_back(say("95 %: {} to {}", {probability(rating["pf_interval"].items.at(0)),
                                           probability(rating["pf_upper"])}));
  }
  if (!rating["pf"] && rating["pf_upper"]) parts.push_back(say("no failure seen; bound at 95 %"));
  if (const std::string variables = main_variables(rating); !variables.empty() && !rating["cov"])
    parts.push_back(variables);
  return join(parts, "; ");
}

/// Such as "dead + live + 0.6 wind or dead + 0.7 live + wind". One that only leaves a load out of
/// another is not shown.
std::string rated_loads(const Value& rating) {
  const std::vector<Value>& all = rating["combinations"].items;
  std::vector<std::string> sums;
  for (const Value& one : all) {
    const std::vector<Value>& factors = one["factors"].items;
    const auto includes_it = [&](const Value& other) {
      const auto is_shared = [&](const Value& factor) {
        return other["factors"][factor.key].as_number() == factor.number;
      };
      return other["factors"].items.size() > factors.size() &&
             std::ranges::all_of(factors, is_shared);
    };
    std::vector<std::string> terms;
    for (const Value& factor : factors)
      terms.push_back((factor.number == 1 ? "" : shown(factor, 4) + " ") +
                      combination_name(factor.key));
    const std::string sum = join(terms, " + ");
    if (!terms.empty() && std::ranges::none_of(all, includes_it) &&
        std::ranges::count(sums, sum) == 0)
      sums.push_back(sum);
  }
  constexpr size_t most_shown = 4;
  if (const size_t count = sums.size(); count > most_shown) {
    sums.resize(most_shown - 1);
    sums.push_back(say("{} more, in the JSON", {std::to_string(count - sums.size())}));
  }
  return join(sums, " " + say("or") + " ");
}

/// A sentence for each set of combinations, with the limit states that were rated under it.
std::string note_on_loads(const std::vector<Value>& ratings) {
  std::vector<std::pair<std::string, std::vector<std::string>>> groups;
  for (const Value& rating : ratings) {
    const std::string loads = rated_loads(rating);
    if (loads.empty()) continue;
    auto group = std::ranges::find_if(groups, [&](const auto& g) { return g.first == loads; });
    if (group == groups.end()) group = groups.insert(groups.end(), {loads, {}});
    group->second.push_back(rating.key);
  }
  std::vector<std::string> sentences;
  for (const auto& [loads, names] : groups)
    sentences.push_back(say("Sampled loads in {}: {}.", {join(names, ", "), loads}));
  return join(sentences, " ");
}

std::vector<std::string> rating_row(const std::string& name, const Value& rating) {
  const bool bounded = !rating["pf"] && rating["pf_upper"];
  return {name,
          rating["method"].text,
          fixed(rating["beta"], 3),
          rating["target_beta"] ? fixed(rating["target_beta"], 3) : "",
          bounded ? "< " + probability(rating["pf_upper"]) : probability(rating["pf"]),
          remark_on(rating)};
}

/// A row for each number or text of a tree.
void add_figures(Table& table, const std::string& name, const Value& value) {
  constexpr size_t longest_list = 20;
  if (value.is_list() && value.items.size() > longest_list) {
    table.rows.push_back(
        {name, say("{} items, in the JSON", {std::to_string(value.items.size())})});
  } else if (value.is_list() || value.is_table()) {
    for (size_t i = 0; i < value.items.size(); ++i)
      add_figures(table,
                  name + "." + (value.is_list() ? std::to_string(i + 1) : value.items[i].key),
                  value.items[i]);
  } else {
    table.rows.push_back({name, shown(value, 5)});
  }
}

/// With as many rows as a terminal shows at once: the first and the last.
Table abridged(Table table) {
  constexpr long kept_at_each_end = 10;
  constexpr size_t most_columns = 14;
  if (table.rows[0].size() > most_columns) {
    for (auto& row : table.rows) row.resize(most_columns);
    table.note += (table.note.empty() ? "" : " ") + say("The report has more columns.");
  }
  const long left_out = std::ssize(table.rows) - 1 - 2 * kept_at_each_end;
  if (left_out < kept_at_each_end) return table;
  const auto first = table.rows.begin() + 1 + kept_at_each_end;
  *table.rows.erase(first, first + left_out - 1) =
      std::vector<std::string>(table.rows[0].size(), "-");
  table.note += (table.note.empty() ? "" : " ") +
                say("{} rows of the middle are in the report and the JSON alone.",
                    {std::to_string(left_out)});
  return table;
}

}  // namespace

double utilisation_of(const Value& check) {
  return check["utilisation"] ? check["utilisation"].number
                              : std::numeric_limits<double>::infinity();
}

double severity_of(const Value& check) {
  const bool just_met = !check["combination"] && std::abs(utilisation_of(check) - 1) < 1e-12;
  return just_met ? 0 : utilisation_of(check);
}

std::vector<const Value*> worst_checks(const Value& result) {
  std::vector<const Value*> worst;
  for (const Value& check : result["checks"].items) {
    const auto same = std::ranges::find_if(
        worst, [&](const Value* other) { return (*other)["name"].text == check["name"].text; });
    if (same == worst.end()) {
      worst.push_back(&check);
    } else if (utilisation_of(check) > utilisation_of(**same)) {
      *same = &check;
    }
  }
  return worst;
}

Table design(const Value& result) {
  Table table{say("Design"), {{}}};
  for (const Value& variable : result["design"].items) {
    table.rows.push_back(
        {variable.key, variable["name"] ? variable["name"].text : with_unit(variable)});
  }
  return table;
}

Table outputs(const Value& result) {
  Table table{say("Results"), {{}}};
  const Value& objective = result["objective"];
  const std::string& goal =
      (objective["maximize"] ? objective["maximize"] : objective["minimize"]).text;
  const auto add = [&](const std::string& name, const Value& quantity) {
    const bool is_money = quantity["unit"].text.empty() && quantity.key.starts_with("cost");
    table.rows.push_back({name,
                          is_money ? fixed(quantity["value"], 2) : shown(quantity["value"], 6),
                          quantity["unit"].text});
  };
  if (objective && !result["outputs"][goal])
    add(goal.size() <= 40 ? goal : say("objective"), objective);
  for (const Value& output : result["outputs"].items) {
    const size_t dot = output.key.find('.');
    const bool is_part = dot != std::string::npos && result["outputs"][output.key.substr(0, dot)];
    const std::string name = is_part ? output.key.substr(dot + 1) : output.key;
    if (!output["detail"])
      add((is_part ? "  " : "") + (output["formula"] ? name : translated(name)), output);
  }
  return table;
}

Table checks(const Value& result, bool every_member) {
  std::vector<const Value*> listed = worst_checks(result);
  const auto governing =
      std::ranges::max_element(listed, {}, [](const Value* check) { return severity_of(*check); });
  const Value* worst = governing != listed.end() ? *governing : nullptr;
  const bool has_members = listed.size() < result["checks"].items.size();
  if (every_member) {
    listed.clear();
    for (const Value& check : result["checks"].items) listed.push_back(&check);
  }
  Table table{
      has_members && !every_member ? say("Checks, each at its worst member") : say("Checks"),
      {all_translated({"check", has_members ? "member" : "", "clause", "demand", "capacity", "",
                       "utilisation", "", every_member ? "combination" : "",
                       every_member ? "at" : ""})}};
  for (const Value* entry : listed) {
    const Value& check = *entry;
    table.rows.push_back({translated(check["name"].text), has_members ? check["member"].text : "",
                          check["clause"].text, shown(check["demand"]), shown(check["capacity"]),
                          check["unit"].text, fixed(check["utilisation"], 3),
                          !check["met"].is_true() ? say("FAILS")
                          : entry == worst        ? say("<- governs")
                                                  : "",
                          every_member ? combination_name(check["combination"].text) : "",
                          every_member && check["station"] ? with_unit(check["station"], 3) : ""});
  }
  if (!every_member && worst != nullptr && (*worst)["combination"]) {
    table.note =
        say("{} governs under {}{}.",
            {translated((*worst)["name"].text), combination_name((*worst)["combination"].text),
             (*worst)["station"] ? ", " + say("at {}", {with_unit((*worst)["station"], 3)}) : ""});
  }
  std::vector<std::string> strengths;
  for (const Value& taken : result["characteristic_values"].items)
    strengths.push_back(taken.key + " = " + with_unit(taken, 4));
  if (!strengths.empty()) {
    table.note += (table.note.empty() ? "" : " ") +
                  say("With no nominal given, the checks take the 5 % fractile: {}.",
                      {join(strengths, ", ")});
  }
  return table;
}

Table variables(const Value& result) {
  Table table{say("Random variables"),
              {all_translated({"variable", "distribution", "mean", "std", "nominal", "", ""})}};
  for (const Value& v : result["variables"].items) {
    table.rows.push_back(
        {v.key, v["distribution"].text, shown(v["mean"]["value"], 5), shown(v["std"]["value"], 5),
         shown(v["nominal"]["value"], 5), v["mean"]["unit"].text,
         v["fit"] ? say("fitted to {} values", {shown(v["fit"]["count"], 9)}) : ""});
  }
  return table;
}

Table unchecked(const Value& result) {
  // More would crowd the line; the JSON has them all.
  constexpr size_t most_members = 3;
  Table table{say("Not checked"), {{}}};
  for (const Value& gap : result["unchecked"].items) {
    std::vector<std::string> members = gap["members"].expect_texts();
    if (const size_t count = members.size(); count > most_members) {
      members.resize(most_members - 1);
      members.push_back(say("{} more", {std::to_string(count - members.size())}));
    }
    table.rows.push_back(
        {translated(gap["name"].text),
         translated(gap["why"].text) + (members.empty() ? "" : " (" + join(members, ", ") + ")")});
  }
  return table;
}

std::vector<Table> model_tables(const Value& result) {
  std::vector<Table> tables;
  for (const Value& given : result["tables"].items) {
    Table& table = tables.emplace_back(declared_table(given, 4));
    for (size_t r = 1; r < table.rows.size(); ++r) table.rows[r] = all_translated(table.rows[r]);
  }
  return tables;
}

std::vector<Table> analysis(const Value& result) {
  const Value& answer = result["analysis"];
  std::vector<Table> tables;
  for (const Value& given : answer["display"]["tables"].items)
    tables.push_back(declared_table(given, 5));
  if (answer["display"]) return tables;
  Table& table = tables.emplace_back(Table{say("Analysis: {}", {answer["method"].text}), {{}}});
  for (const Value& item : answer.items) {
    if (item.key != "method") add_figures(table, item.key, item);
  }
  return tables;
}

Table design_point(const Value& rating) {
  Table table{
      say("Design point: {}", {rating.key}),
      {all_translated({"variable", "value", "", "alpha", "alpha squared", "partial factor"})}};
  for (const Value& variable : rating["design_point"].items) {
    table.rows.push_back({variable.key, shown(variable["value"]), variable["unit"].text,
                          fixed(rating["alpha"][variable.key], 3),
                          fixed(rating["importance"][variable.key], 3),
                          fixed(rating["partial_factors"][variable.key], 3)});
  }
  if (rating["believed"]["beta"] && rating["believed"]["beta"].number != rating["beta"].as_number())
    table.note = say("This point is the first method's, whose beta is not the one believed.") + " ";
  return table;
}

Table constraints(const Value& result) {
  Table table{say("Constraints"), {{}}};
  for (const Value& c : result["constraints"].items) {
    const std::string& text = c["text"].text;
    const bool reads_downwards = text.find('>') != std::string::npos;
    const char* sign = c["equality"].is_true()                 ? "="
                       : reads_downwards == c["met"].is_true() ? ">="
                                                               : "<=";
    table.rows.push_back(
        {text.size() > 56 ? text.substr(0, text.rfind(' ', 52)) + " ..." : text,
         fmt::format("{} {} {} {}", shown(c[reads_downwards ? "greater" : "lesser"], 5),
                     c["met"].is_true() ? sign : say("against"),
                     shown(c[reads_downwards ? "lesser" : "greater"], 5), c["unit"].text),
         c["met"].is_true() ? "" : say("FAILS")});
  }
  return table;
}

Table reliability(const Value& result) {
  const std::vector<Value>& ratings = result["reliability"].items;
  const bool has_targets =
      std::ranges::any_of(ratings, [](const Value& rating) { return !!rating["target_beta"]; });
  Table table{
      say("Reliability"),
      {all_translated({"limit state", "method", "beta", has_targets ? "target" : "", "Pf", ""})}};
  for (const Value& rating : ratings) {
    table.rows.push_back(rating_row(
        rating.key + (rating["member_count"].number > 1 ? " (" + rating["member"].text + ")" : ""),
        rating));
    const std::string& opinion = rating["second_opinion"].text;
    if (!rating["verification"]) {
      table.note = opinion == "costly" ? say("No second opinion: the model is costly.")
                                       : say("No second opinion was sought.");
      continue;
    }
    std::vector<std::string> row = rating_row("  " + say("second opinion"), rating["verification"]);
    const bool is_believed = rating["believed"]["beta"] &&
                             rating["believed"]["beta"].number != rating["beta"].as_number();
    if (is_believed || opinion != "agrees")
      row.back() = (is_believed ? say("BELIEVE THIS") : translated(opinion)) +
                   (row.back().empty() ? "" : "; " + row.back());
    table.rows.push_back(std::move(row));
  }
  if (const std::string loads = note_on_loads(ratings); !loads.empty())
    table.note += (table.note.empty() ? "" : " ") + loads;
  return table;
}

std::string search_line(const Value& result) {
  const Value& search = result["optimization"];
  if (!search) return "";
  std::vector<std::string> notes;
  for (const std::string& part : split(search["note"].text, ';'))
    notes.push_back(translated(std::string(trim(part))));
  const std::string& method = search["method"].text;
  return say(search["proven"].is_true() ? "Proven by {} in {} evaluations: {}."
                                        : "Found by {} in {} evaluations: {}.",
             {search["strategy"] ? say("{} with {}", {method, search["strategy"].text}) : method,
              exact_text(search["evaluations"].number), join(notes, "; ")});
}

std::string status_line(const Value& result) {
  const std::string& status = result["status"].text;
  if (status == "infeasible")
    return result["optimization"] || !result["design"]
               ? say("INFEASIBLE: no design was found that meets every requirement.")
               : say("INFEASIBLE: the design fails a requirement.");
  if (status == "not_converged")
    return say("NOT CONVERGED: do not rely on these figures; the warnings say why.");
  const size_t count = result["warnings"].items.size();
  return count == 0
             ? say("Status: ok.")
             : say(count == 1 ? "Status: ok, with {} warning." : "Status: ok, with {} warnings.",
                   {std::to_string(count)});
}

std::string text(const Value& result) {
  std::string out = result["title"].text.empty() ? "" : printable(result["title"].text) + "\n";
  out += design(result).text() + outputs(result).text();
  for (const Table& table : model_tables(result)) out += table.text();
  out += checks(result, false).text() + constraints(result).text() + variables(result).text() +
         reliability(result).text();
  // Formulas with nominal values and no design code: such a study asks for its partial factors.
  const auto has_nominal = [](const Value& variable) { return !!variable["nominal"]; };
  if (result["checks"].items.empty() &&
      std::ranges::any_of(result["study"]["random"].items, has_nominal)) {
    for (const Value& rating : result["reliability"].items) out += design_point(rating).text();
  }
  for (const Table& table : analysis(result)) out += abridged(table).text();
  out += unchecked(result).text() + "\n";
  if (const Value& words = result["analysis"]["display"]["summary"])
    out += printable(translated(words.text)) + "\n";
  if (result["optimization"]) out += printable(search_line(result)) + "\n";
  out += status_line(result) + "\n";
  return out.substr(out.find_first_not_of('\n'));
}

}  // namespace prumo::host::summary
