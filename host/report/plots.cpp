#include "host/report/plots.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/report/chart.hpp"
#include "host/report/language.hpp"
#include "host/report/plane.hpp"
#include "host/report/table.hpp"

namespace prumo::host::plots {
namespace {

constexpr size_t most_bars = 12;
constexpr size_t most_curve_points = 600;

std::string of_objective(const char* words, const Value& result) {
  const std::string& unit = result["objective"]["unit"].text;
  return say(words) + (unit.empty() ? "" : " (" + unit + ")");
}

Figure convergence(const Value& result) {
  Chart chart{say("evaluations"), of_objective("best feasible objective", result)};
  Chart::Series& best = chart.series.emplace_back(Chart::Series{"", Chart::Style::steps});
  for (const Value& milestone : result["optimization"]["history"].items) {
    if (milestone["violation"].as_number() != 0) continue;
    best.x.push_back(milestone["evaluations"].number);
    best.y.push_back(milestone["objective"].as_number());
  }
  if (best.x.empty()) return {};
  best.x.push_back(std::max(best.x.back(), result["optimization"]["evaluations"].number));
  best.y.push_back(best.y.back());
  return chart.draw("convergence",
                    say("Convergence of {}", {result["optimization"]["method"].text}));
}

Figure importance(const Value& rating) {
  std::vector<Bar> bars;
  for (const Value& share : rating["importance"].items) {
    if (share.number >= 5e-4)
      bars.push_back({share.key, share.number, fixed(100 * share.number, 1) + " %"});
  }
  std::ranges::stable_sort(bars, std::greater(), &Bar::value);
  if (bars.size() > most_bars) bars.erase(bars.begin() + most_bars, bars.end());
  return bar_chart("importance-" + rating.key, say("Importance of the variables: {}", {rating.key}),
                   bars);
}

Figure pf_over_time(const Value& rating) {
  const Value& curve = rating["curve"];
  const size_t steps = curve["pf"].items.size();
  const bool has_band =
      curve["lower"].items.size() == steps && curve["upper"].items.size() == steps;
  Chart chart{say("step"), say(has_band ? "Pf, with its 95 % band" : "Pf")};
  chart.limit = rating["target_pf"].as_number();
  chart.limit_name = say("target");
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
  return chart.draw("pf-" + rating.key, say("Probability of having failed: {}", {rating.key}));
}

/// The runs follow each other along the axis.
Figure by_generation(const Value& result) {
  Chart chart{say("generation"), of_objective("objective", result)};
  chart.series = {{say("best")}, {say("mean of the feasible")}};
  const std::vector<Value>& runs = result["report"]["generations"].items;
  double generation = 0;
  for (const Value& run : runs) {
    for (const Value& row : run.items) {
      for (size_t k = 0; k < std::min(chart.series.size(), row.items.size()); ++k) {
        chart.series[k].x.push_back(generation);
        chart.series[k].y.push_back(row.items[k].as_number());
      }
      ++generation;
    }
    for (Chart::Series& series : chart.series) series.breaks.push_back(series.x.size());
  }
  return chart.draw("generations", runs.size() > 1 ? say("By generation, in {} runs",
                                                         {std::to_string(runs.size())})
                                                   : say("By generation"));
}

Figure sampling(const Value& rating, const Value& estimates) {
  constexpr double at_95_per_cent = 1.96;
  Chart chart{say("samples"), say("Pf, with its 95 % band")};
  Chart::Series& series = chart.series.emplace_back();
  for (const Value& row : estimates.items) {
    if (row.items.size() < 3 || !row.items[2].is_number()) continue;
    const double pf = row.items[1].as_number(), reach = at_95_per_cent * row.items[2].number;
    series.x.push_back(row.items[0].number);
    series.y.push_back(pf);
    series.lower.push_back(std::max(pf - reach, 0.0));
    series.upper.push_back(pf + reach);
  }
  if (series.x.size() < 2) return {};
  // A target far from the curve would flatten it.
  const double target = rating["target_pf"].as_number();
  if (target < 2 * series.y.back() && target > series.y.back() / 2) chart.limit = target;
  chart.limit_name = say("target");
  return chart.draw("sampling-" + rating.key,
                    say("Convergence of {}", {rating["method"].text}) + ": " + rating.key);
}

Figure iterations(const Value& rating, const Value& distances) {
  Chart chart{say("iteration"), say("distance from the origin")};
  Chart::Series& series = chart.series.emplace_back(Chart::Series{"", Chart::Style::joined_points});
  for (const Value& distance : distances.items) {
    chart.categories.push_back(std::to_string(series.x.size()));
    series.x.push_back(static_cast<double>(series.x.size()));
    series.y.push_back(distance.as_number());
  }
  return chart.draw("iterations-" + rating.key,
                    say("Convergence of {}", {rating["method"].text}) + ": " + rating.key);
}

}  // namespace

std::vector<Figure> parts_of_outputs(const Value& outputs) {
  std::vector<Figure> figures;
  for (const Value& whole : outputs.items) {
    if (whole["detail"] || (whole.key != "cost" && whole.key != "carbon")) continue;
    std::vector<Bar> bars;
    for (const Value& part : outputs.items) {
      if (!part.key.starts_with(whole.key + ".") || part["detail"]) continue;
      const double value = part["value"].as_number();
      bars.push_back({translated(part.key.substr(whole.key.size() + 1)), value,
                      local_numbers(fmt::format("{:.2f} ({:.0f} %)", value,
                                                100 * value / whole["value"].number))});
    }
    figures.push_back(bar_chart(
        whole.key, say(whole.key == "cost" ? "Cost by part" : "Embodied carbon by part (kg CO2e)"),
        bars));
  }
  return figures;
}

std::vector<Figure> search(const Value& result) {
  return {design_plane(result["report"]["plane"]), by_generation(result), convergence(result)};
}

std::vector<Figure> rating(const Value& result, const Value& rating) {
  const Value& traced = result["report"]["ratings"][rating.key];
  return {importance(rating), normal_plane(traced["plane"], rating.key),
          iterations(rating, traced["distances"]), sampling(rating, traced["estimates"]),
          pf_over_time(rating)};
}

}  // namespace prumo::host::plots
