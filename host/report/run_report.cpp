#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"
#include "host/report/chart.hpp"
#include "host/report/drawing.hpp"
#include "host/report/report.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_bars = 12;
constexpr size_t most_curve_points = 600;

/// For each output that has parts, such as the cost.
std::vector<Figure> parts_of_outputs(const Value& outputs) {
  std::vector<Figure> figures;
  for (const Value& whole : outputs.items) {
    if (whole["detail"] || (whole.key != "cost" && whole.key != "carbon")) continue;
    std::vector<Bar> bars;
    for (const Value& part : outputs.items) {
      if (!part.key.starts_with(whole.key + ".") || part["detail"]) continue;
      const double value = part["value"].as_number();
      bars.push_back(
          {part.key.substr(whole.key.size() + 1), value,
           fmt::format("{:.2f} ({:.0f} %)", value, 100 * value / whole["value"].number)});
    }
    figures.push_back(bar_chart(
        whole.key, whole.key == "cost" ? "Cost by part" : "Embodied carbon by part (kg CO2e)",
        bars));
  }
  return figures;
}

Figure convergence(const Value& result) {
  const std::string& unit = result["objective"]["unit"].text;
  Chart chart{"evaluations", "best feasible objective" + (unit.empty() ? "" : " (" + unit + ")")};
  Chart::Series& best = chart.series.emplace_back(Chart::Series{"", Chart::Style::steps});
  for (const Value& milestone : result["optimization"]["history"].items) {
    if (milestone["violation"].as_number() != 0) continue;
    best.x.push_back(milestone["evaluations"].number);
    best.y.push_back(milestone["objective"].as_number());
  }
  if (best.x.empty()) return {};
  best.x.push_back(std::max(best.x.back(), result["optimization"]["evaluations"].number));
  best.y.push_back(best.y.back());
  return chart.draw("convergence", "Convergence of " + result["optimization"]["method"].text);
}

Figure importance(const Value& rating) {
  std::vector<Bar> bars;
  for (const Value& share : rating["importance"].items) {
    if (share.number >= 5e-4)
      bars.push_back({share.key, share.number, fmt::format("{:.1f} %", 100 * share.number)});
  }
  std::ranges::stable_sort(bars, std::greater(), &Bar::value);
  if (bars.size() > most_bars) bars.erase(bars.begin() + most_bars, bars.end());
  return bar_chart("importance-" + rating.key, "Importance of the variables: " + rating.key, bars);
}

Figure pf_over_time(const Value& rating) {
  const Value& curve = rating["curve"];
  const size_t steps = curve["pf"].items.size();
  const bool has_band =
      curve["lower"].items.size() == steps && curve["upper"].items.size() == steps;
  Chart chart{"step", has_band ? "Pf, with its 95 % band" : "Pf"};
  chart.limit = rating["target_pf"].as_number();
  chart.limit_name = "target";
  Chart::Series& series = chart.series.emplace_back();
  const size_t count = std::min(steps, most_curve_points);
  for (size_t i = 0; i < count; ++i) {
    const size_t step = count > 1 ? i * (steps - 1) / (count - 1) : 0;
    series.x.push_back(static_cast<double>(step + 1));
    series.y.push_back(curve["pf"].items[step].as_number());
    if (!has_band) continue;
    series.lower.push_back(curve["lower"].items[step].as_number());
    series.upper.push_back(curve["upper"].items[step].as_number());
  }
  // A target far above the curve would flatten it.
  chart.logarithmic = count > 0 && chart.limit > 20 * series.y.back();
  return chart.draw("pf-" + rating.key, "Probability of having failed: " + rating.key);
}

Table design_point(const Value& rating) {
  Table table = summary::design_point(rating);
  std::vector<std::string> slopes;
  for (const Value& slope : rating["sensitivity"].items)
    slopes.push_back(slope.key + " " + with_unit(slope, 3));
  if (!slopes.empty())
    table.note += "Change of beta with each design variable: " + join(slopes, "; ");
  return table;
}

}  // namespace

Report run_report(const Value& result, const Value& drawing) {
  Page page(result["title"].text);
  page.verdict(summary::status_line(result), result["status"].text == "ok");
  page.paragraph(summary::search_line(result));
  page.paragraph(result["analysis"]["display"]["summary"].text);
  page.list("Warnings", result["warnings"].expect_texts());
  page.table(summary::unchecked(result));
  page.figures("Structure", draw_structure(drawing, result["checks"]));
  page.table(summary::design(result));
  page.table(summary::outputs(result));
  for (const Table& table : summary::model_tables(result)) page.table(table);
  std::vector<Figure> figures = parts_of_outputs(result["outputs"]);
  figures.push_back(convergence(result));
  page.figures("", figures);
  page.table(summary::checks(result, false));
  page.table(summary::constraints(result));
  page.table(summary::variables(result));
  page.table(summary::reliability(result));
  const Value& display = result["analysis"]["display"];
  figures.clear();
  for (const Value& figure : display["figures"].items) figures.push_back(declared_figure(figure));
  page.figures("Analysis: " + result["analysis"]["method"].text, figures);
  for (const Table& table : summary::analysis(result)) page.table(table);
  figures.clear();
  for (const Value& rating : result["reliability"].items)
    figures.insert(figures.end(), {importance(rating), pf_over_time(rating)});
  page.figures("", figures);
  for (const Value& rating : result["reliability"].items) page.table(design_point(rating));
  if (!result["checks"].items.empty()) {
    Table every = summary::checks(result, true);
    every.title = "Checks of every member, and where they govern";
    page.table(every);
  }
  return page.finish(result);
}

}  // namespace prumo::host
