#include <utility>

#include "host/core/study/text.hpp"
#include "host/report/chart.hpp"
#include "host/report/drawing.hpp"
#include "host/report/language.hpp"
#include "host/report/plots.hpp"
#include "host/report/report.hpp"
#include "host/report/summary.hpp"
#include "host/report/working.hpp"

namespace prumo::host {
namespace {

/// A longer table is folded.
constexpr size_t most_unfolded_rows = 60;

void add_long_table(Page& page, Table table) {
  if (table.rows.size() <= most_unfolded_rows) return page.table(table);
  page.fold(
      say("{} ({} rows)", {std::exchange(table.title, ""), std::to_string(table.rows.size() - 1)}));
  page.table(table);
  page.end_fold();
}

Table design_point(const Value& rating) {
  Table table = summary::design_point(rating);
  std::vector<std::string> slopes;
  for (const Value& slope : rating["sensitivity"].items)
    slopes.push_back(slope.key + " " + with_unit(slope, 3));
  if (!slopes.empty())
    table.note += say("Change of beta with each design variable: {}", {join(slopes, "; ")});
  return table;
}

void add_verdict(Page& page, const Value& result) {
  page.verdict(summary::status_line(result), result["status"].text == "ok");
  page.list("", working::evidence(result));
  page.list(say("Warnings"), all_translated(result["warnings"].expect_texts()));
  page.table(summary::unchecked(result));
  if (result["unchecked"].is_list() && result["unchecked"].items.empty() &&
      !result["checks"].items.empty())
    page.paragraph(say("The model and the code list nothing as not checked."));
}

void add_checks(Page& page, const Value& result) {
  page.section(say("Checks"));
  const bool has_members = summary::worst_checks(result).size() < result["checks"].items.size();
  page.table(summary::checks(result, !has_members));
  add_long_table(page, working::groups(result));
  page.table(summary::constraints(result));
  if (has_members) {
    Table every = summary::checks(result, true);
    every.title = say("Checks of every member, and where they govern");
    every.note.clear();
    add_long_table(page, std::move(every));
  }
  page.section(say("Calculations"));
  working::add_calculations(page, result);
}

void add_reliability(Page& page, const Value& result) {
  page.section(say("Reliability"));
  Table ratings = summary::reliability(result);
  ratings.title.clear();
  page.table(ratings);
  for (const Value& rating : result["reliability"].items) {
    page.table(design_point(rating));
    page.figures("", plots::rating(result, rating));
  }
}

}  // namespace

Report run_report(const Value& result) {
  Page page(result["title"].text);
  add_verdict(page, result);

  page.section(say("Inputs"));
  page.inputs(result["study"]);
  page.table(summary::variables(result["report"]["variables"] ? result["report"] : result));
  page.small_table(working::defaults(result));
  add_long_table(page, working::combinations(result));

  page.section(say("Design and results"));
  page.table(summary::design(result));
  page.table(summary::outputs(result));
  page.figures("", plots::parts_of_outputs(result["outputs"]));
  page.figures(say("Drawings"), draw_structure(result["report"]["drawing"], result["checks"]));
  for (const Table& table : summary::model_tables(result)) page.table(table);

  add_checks(page, result);
  add_reliability(page, result);
  page.section(say("Search"));
  page.figures("", plots::search(result));

  page.section(say("Analysis: {}", {result["analysis"]["method"].text}));
  std::vector<Figure> figures;
  for (const Value& figure : result["analysis"]["display"]["figures"].items)
    figures.push_back(declared_figure(figure));
  page.figures("", figures);
  for (const Table& table : summary::analysis(result)) page.table(table);
  return page.finish(result);
}

}  // namespace prumo::host
