#include "host/report/plane.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "host/report/chart.hpp"
#include "host/report/language.hpp"
#include "host/report/table.hpp"

namespace prumo::host::plots {
namespace {

using Style = Chart::Style;

/// Values on a square grid over the unit square.
class Field {
 public:
  explicit Field(const Value& values)
      : values_(values.items), side_(static_cast<size_t>(std::sqrt(values_.size()))) {}

  /// Bilinear.
  double at(double x, double y) const {
    if (side_ < 2) return std::nan("");
    const auto cells = static_cast<double>(side_ - 1);
    const size_t i = std::min(static_cast<size_t>(x * cells), side_ - 2);
    const size_t j = std::min(static_cast<size_t>(y * cells), side_ - 2);
    const double across = x * cells - static_cast<double>(i);
    return std::lerp(std::lerp(node(i, j), node(i + 1, j), across),
                     std::lerp(node(i, j + 1), node(i + 1, j + 1), across),
                     y * cells - static_cast<double>(j));
  }

  /// Marching squares: the ends of the short lines along which the field is at `level`.
  std::vector<Svg::Point> contour(double level) const {
    constexpr std::array<std::array<size_t, 2>, 5> corners{
        {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
    std::vector<Svg::Point> ends;
    for (size_t j = 0; j + 1 < side_; ++j) {
      for (size_t i = 0; i + 1 < side_; ++i) {
        if (std::isnan(node(i, j) + node(i + 1, j) + node(i, j + 1) + node(i + 1, j + 1))) continue;
        for (size_t k = 0; k < 4; ++k) {
          const auto [i0, j0] = corners[k];
          const auto [i1, j1] = corners[k + 1];
          const double a = node(i + i0, j + j0) - level, b = node(i + i1, j + j1) - level;
          if ((a < 0) == (b < 0)) continue;
          const auto crossing = [&](size_t from, size_t to) {
            return std::lerp(static_cast<double>(from), static_cast<double>(to), a / (a - b)) /
                   static_cast<double>(side_ - 1);
          };
          ends.push_back({crossing(i + i0, i + i1), crossing(j + j0, j + j1)});
        }
      }
    }
    return ends;
  }

 private:
  double node(size_t i, size_t j) const { return values_[j * side_ + i].as_number(); }

  const std::vector<Value>& values_;
  size_t side_;
};

class PlaneChart {
 public:
  explicit PlaneChart(const Value& plane)
      : chart{heading_of(plane["x"]), heading_of(plane["y"])}, plane_(plane) {
    chart.window = {plane["x"]["from"].number, plane["x"]["to"].number, plane["y"]["from"].number,
                    plane["y"]["to"].number};
  }

  /// `points` are in the unit square.
  void add(const std::string& name, Style style, const std::vector<Svg::Point>& points) {
    if (points.empty()) return;
    Chart::Series& series = chart.series.emplace_back(Chart::Series{name, style});
    for (const Svg::Point& point : points) {
      series.x.push_back(std::lerp(chart.window[0], chart.window[1], point.x));
      series.y.push_back(std::lerp(chart.window[2], chart.window[3], point.y));
    }
  }

  /// In strips about two pixels high.
  void shade(const std::string& name) {
    constexpr int steps = 150;
    std::vector<Field> fields;
    for (const Value& curve : plane_["curves"].items) {
      if (curve["kind"].text != "equality") fields.emplace_back(curve["values"]);
    }
    std::vector<Svg::Point> corners;
    for (int j = 0; j < steps; ++j) {
      for (int i = 0; i <= steps; ++i) {
        const auto fails = [&](const Field& f) {
          return f.at((i + 0.5) / steps, (j + 0.5) / steps) < 0;
        };
        const bool is_open = corners.size() % 2 == 1;
        if ((i < steps && std::ranges::any_of(fields, fails)) != is_open)
          corners.push_back({1.0 * i / steps, (j + (is_open ? 1.0 : 0.0)) / steps});
      }
    }
    add(name, Style::shade, corners);
  }

  void add_paths(const std::string& name, const std::string& end) {
    const auto append = [](Chart::Series& series, const Value& point) {
      if (point.items.size() < 2) return;
      series.x.push_back(point.items[0].as_number());
      series.y.push_back(point.items[1].as_number());
    };
    Chart::Series paths{name, Style::path}, last{end, Style::mark};
    for (const Value& path : plane_["paths"].items) {
      for (const Value& point : path.items) append(paths, point);
      paths.breaks.push_back(paths.x.size());
    }
    append(last, plane_["point"]);
    if (!paths.x.empty()) chart.series.push_back(std::move(paths));
    chart.series.push_back(std::move(last));
  }

  Chart chart;

 private:
  const Value& plane_;
};

}  // namespace

Figure design_plane(const Value& plane) {
  constexpr size_t most_named = 6;  // the colours that are left, and can be told apart
  constexpr int objective_levels = 9;
  if (!plane) return {};
  PlaneChart plot(plane);
  // Those that bound the feasible designs are named first.
  std::vector<std::pair<size_t, const Value*>> curves;
  for (const Value& curve : plane["curves"].items) {
    const auto bounds = [&](Svg::Point p) {
      return std::ranges::none_of(plane["curves"].items, [&](const Value& other) {
        return &other != &curve && Field(other["values"]).at(p.x, p.y) < 0;
      });
    };
    curves.emplace_back(std::ranges::count_if(Field(curve["values"]).contour(0), bounds), &curve);
  }
  std::ranges::stable_sort(curves, std::greater(), [](const auto& entry) { return entry.first; });
  curves.resize(std::min(curves.size(), most_named));
  for (const auto& [length, entry] : curves) {
    const Value& curve = *entry;
    const std::string& name = curve["name"].text;
    plot.add(curve["kind"].text == "target"
                 ? say("target of {}, by {}", {name, curve["method"].text})
             : curve["kind"].text == "check" ? translated(name)
                                             : name,
             Style::contour, Field(curve["values"]).contour(0));
  }
  plot.shade(say("infeasible"));
  std::vector<double> sorted;
  for (const Value& value : plane["objective"].items) {
    if (value.is_number()) sorted.push_back(value.number);
  }
  std::ranges::sort(sorted);
  std::vector<Svg::Point> levels;
  for (size_t k = 1; k <= objective_levels && !sorted.empty(); ++k) {
    for (const Svg::Point& end :
         Field(plane["objective"]).contour(sorted[k * sorted.size() / (objective_levels + 1)]))
      levels.push_back(end);
  }
  plot.add(say("equal objective"), Style::faint_contour, levels);
  plot.add_paths(say("path of the search"), say("design"));
  return plot.chart.draw(
      "design-plane", say(plane["whole"].is_true() ? "The plane of the design variables"
                                                   : "The design plane, without all its targets"));
}

Figure normal_plane(const Value& plane, const std::string& limit_state) {
  if (!plane || plane["point"].items.size() < 2) return {};
  PlaneChart plot(plane);
  plot.chart.is_square = true;
  plot.chart.x_label = say("u of {}", {plane["x"]["name"].text});
  plot.chart.y_label = say("u of {}", {plane["y"]["name"].text});
  for (const Value& curve : plane["curves"].items)
    plot.add(curve["name"].text, Style::contour, Field(curve["values"]).contour(0));
  plot.shade(say("failure"));
  const double radius = std::hypot(plane["point"].items[0].number, plane["point"].items[1].number) /
                        (plot.chart.window[1] - plot.chart.window[0]);
  std::vector<Svg::Point> circle;
  constexpr int chords = 72;
  for (int k = 1; k <= 2 * chords; ++k) {
    const int end = k / 2;
    const double angle = 2 * std::numbers::pi * end / chords;
    circle.push_back({0.5 + radius * std::cos(angle), 0.5 + radius * std::sin(angle)});
  }
  plot.add("", Style::faint_contour, circle);
  plot.add_paths(say("path of the search"), say("design point"));
  return plot.chart.draw("path-" + limit_state, say("Path to the design point: {}", {limit_state}));
}

}  // namespace prumo::host::plots
