#include "host/report/chart.hpp"

#include <algorithm>
#include <limits>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr const char* colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                   "#e69f00", "#56b4e9", "#000000", "#999999"};
constexpr double plot_width = 340;
constexpr double plot_height = 210;
constexpr double left = 72;
constexpr double top = 8;
constexpr double bottom = top + plot_height;

const char* colour(size_t index) { return colours[index % std::size(colours)]; }

double widest(const std::vector<std::string>& texts, size_t most) {
  size_t letters = 0;
  for (const std::string& text : texts)
    letters = std::max(letters, std::min(display_width(text), most));
  return Svg::letter * static_cast<double>(letters);
}

/// A range with round ticks.
class Scale {
 public:
  explicit Scale(bool logarithmic = false) : logarithmic_(logarithmic) {}

  bool shows(double value) const { return std::abs(warped(value)) < 1e300; }
  bool empty() const { return least_ > most_; }
  void include(const std::vector<double>& values) {
    for (const double value : values) {
      if (!shows(value)) continue;
      least_ = std::min(least_, warped(value));
      most_ = std::max(most_, warped(value));
    }
  }

  /// Widens the range to the ticks around it, and returns them.
  std::vector<double> round_out() {
    if (most_ - least_ <= 1e-7 * std::abs(most_)) {
      const double margin = std::abs(most_) > 1e-200 ? 0.05 * std::abs(most_) : 1;
      least_ -= margin;
      most_ += margin;
    }
    const double rough = (most_ - least_) / 6;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    const double step = logarithmic_ ? std::ceil(rough)
                                     : power * (rough <= power       ? 1
                                                : rough <= 2 * power ? 2
                                                : rough <= 5 * power ? 5
                                                                     : 10);
    const auto first = static_cast<long>(std::floor(least_ / step));
    const auto last = static_cast<long>(std::ceil(most_ / step));
    least_ = static_cast<double>(first) * step;
    most_ = static_cast<double>(last) * step;
    std::vector<double> ticks;
    for (long i = first; i <= last; ++i) {
      const double at = static_cast<double>(i) * step;
      ticks.push_back(logarithmic_ ? std::pow(10, at) : at);
    }
    return ticks;
  }

  /// From 0 to 1. What a logarithmic scale cannot show lies at its foot.
  double share(double value) const {
    return shows(value) ? std::clamp((warped(value) - least_) / (most_ - least_), 0.0, 1.0) : 0;
  }

 private:
  double warped(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
};

std::string tick_text(double value, bool logarithmic) {
  if (logarithmic) return fmt::format("1e{}", std::lround(std::log10(value)));
  return fmt::format("{:.8g}", value);
}

/// Of sorted values, by linear interpolation.
double quantile(const std::vector<double>& sorted, double share) {
  const double at = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<size_t>(at);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   at - std::floor(at));
}

class Plot {
 public:
  explicit Plot(const Chart& chart) : chart_(chart), y_(chart.logarithmic) {
    for (const Chart::Series& series : chart.series) {
      x_.include(series.x);
      y_.include(series.y);
      y_.include(series.upper);
      if (series.style == Chart::Style::bars) y_.include({0});
    }
    for (const std::vector<double>& sample : chart.boxes) y_.include(sample);
  }

  Figure draw(std::string name, std::string title) {
    if (y_.empty()) return {};
    y_.include({chart_.limit});
    draw_y_axis();
    const double foot = chart_.categories.empty() ? draw_x_axis() : draw_categories();
    svg_.text({left + plot_width / 2, foot + 10}, clipped(chart_.x_label, 56));
    svg_.polyline({{left, top}, {left, bottom}, {left + plot_width, bottom}}, stroke("#555", 1));
    for (size_t i = 0; i < chart_.boxes.size(); ++i)
      draw_box(static_cast<double>(i), chart_.boxes[i]);
    for (size_t i = 0; i < chart_.series.size(); ++i)
      chart_.series[i].style == Chart::Style::bars ? draw_bars(i)
                                                   : draw_series(chart_.series[i], colour(i));
    if (y_.shows(chart_.limit)) {
      const double level = at(0, chart_.limit).y;
      svg_.line({left, level}, {left + plot_width, level},
                stroke("#b00020", 1.2) + R"(stroke-dasharray="5 3")");
      svg_.text({left + plot_width - 2, level + (level < top + 16 ? 9 : -9)}, chart_.limit_name,
                "end");
    }
    const double height = draw_legend(foot + 24);
    return svg_.finish(std::move(name), std::move(title), left + plot_width + 28, height);
  }

 private:
  Svg::Point at(double x, double y) const {
    return {left + plot_width * x_.share(x), bottom - plot_height * y_.share(y)};
  }
  double slot() const { return plot_width / static_cast<double>(chart_.categories.size()); }

  void draw_y_axis() {
    for (const double tick : y_.round_out()) {
      const double level = bottom - plot_height * y_.share(tick);
      svg_.line({left, level}, {left + plot_width, level}, stroke("#e4e4e4", 1));
      svg_.text({left - 6, level}, tick_text(tick, chart_.logarithmic), "end");
    }
    svg_.text({9, top + plot_height / 2}, clipped(chart_.y_label, 36), "middle", -90);
  }

  /// Each returns where its labels end.
  double draw_x_axis() {
    for (const double tick : x_.round_out()) {
      const double x = at(tick, 0).x;
      svg_.line({x, bottom}, {x, bottom + 4}, stroke("#555", 1));
      svg_.text({x, bottom + 13}, tick_text(tick, false));
    }
    return bottom + 24;
  }

  double draw_categories() {
    constexpr size_t most_letters = 20;
    x_.include({-0.5, static_cast<double>(chart_.categories.size()) - 0.5});
    const double width = widest(chart_.categories, most_letters);
    const bool slanted = 1.15 * width > slot();
    const auto stride = static_cast<size_t>(std::ceil(14 / slot()));
    for (size_t i = 0; i < chart_.categories.size(); i += stride) {
      svg_.text({at(static_cast<double>(i), 0).x, bottom + 12},
                clipped(chart_.categories[i], most_letters), slanted ? "end" : "middle",
                slanted ? -50 : 0);
    }
    return bottom + (slanted ? 14 + 0.77 * width : 24);
  }

  /// Tukey's: the whiskers reach the last values within 1.5 box lengths.
  void draw_box(double x, std::vector<double> sample) {
    std::erase_if(sample, [&](double value) { return !y_.shows(value); });
    if (sample.empty()) return;
    std::ranges::sort(sample);
    const double first = quantile(sample, 0.25);
    const double third = quantile(sample, 0.75);
    const auto low = std::ranges::lower_bound(sample, first - 1.5 * (third - first));
    const auto high = std::ranges::upper_bound(sample, third + 1.5 * (third - first));
    const double half = std::min(0.32 * slot(), 22.0);
    const auto side = [&](double shift, double y) {
      return Svg::Point{at(x, y).x + shift, at(x, y).y};
    };
    svg_.line(at(x, *low), at(x, *(high - 1)), stroke(colour(0), 1));
    svg_.rectangle(side(-half, first), side(half, third), fill("#cfe4f2") + stroke(colour(0), 1));
    svg_.line(side(-half, quantile(sample, 0.5)), side(half, quantile(sample, 0.5)),
              stroke(colour(0), 2.2));
    for (auto value = sample.begin(); value != sample.end(); ++value) {
      if (value < low || value >= high) svg_.disc(at(x, *value), 1.8, fill(colour(0), 0.5));
    }
  }

  /// The bars of one category stand side by side.
  void draw_bars(size_t index) {
    const Chart::Series& series = chart_.series[index];
    const auto count = static_cast<double>(chart_.series.size());
    const double room =
        plot_width / static_cast<double>(std::max(chart_.categories.size(), series.x.size()));
    const double width = std::min(0.8 * room / count, 30.0);
    for (size_t i = 0; i < series.x.size(); ++i) {
      if (!y_.shows(series.y[i])) continue;
      const auto point = [&](double across, double y) {
        const double shift = (static_cast<double>(index) + across - count / 2) * width;
        return Svg::Point{at(series.x[i], y).x + shift, at(series.x[i], y).y};
      };
      svg_.rectangle(point(0, 0), point(1, series.y[i]), fill(colour(index)));
      if (!series.lower.empty())
        svg_.line(point(0.5, series.lower[i]), point(0.5, series.upper[i]), stroke("#000", 1.2));
    }
  }

  void draw_series(const Chart::Series& series, const char* ink) {
    using Style = Chart::Style;
    std::vector<Svg::Point> path;
    std::vector<Svg::Point> band;
    for (size_t i = 0; i < series.x.size(); ++i) {
      if (!y_.shows(series.y[i])) continue;
      const Svg::Point point = at(series.x[i], series.y[i]);
      if (series.style == Style::steps && !path.empty()) path.push_back({point.x, path.back().y});
      path.push_back(point);
      if (series.lower.empty()) continue;
      band.insert(band.begin(), at(series.x[i], series.lower[i]));
      band.push_back(at(series.x[i], series.upper[i]));
    }
    if (!band.empty()) svg_.polygon(band, fill(ink, 0.2));
    if (series.style != Style::points) svg_.polyline(path, stroke(ink, 1.8));
    if (series.style != Style::points && series.style != Style::joined_points && path.size() > 1)
      return;
    const bool crowded = path.size() > 100;
    for (const Svg::Point& point : path)
      svg_.disc(point, crowded ? 1.8 : 3, fill(ink, crowded ? 0.55 : 1));
  }

  /// Returns the height of the picture.
  double draw_legend(double y) {
    if (chart_.series.size() < 2) return y;
    double x = 8;
    const auto place = [&](const std::string& name, double indent) {
      const double width = indent + widest({name}, 40) + 12;
      if (x + width > left + plot_width + 28) {
        x = 8;
        y += 17;
      }
      svg_.text({x + indent, y + 8}, clipped(name, 40), "start");
      return std::exchange(x, x + width);
    };
    if (!chart_.legend_title.empty()) place(chart_.legend_title + ":", 0);
    for (size_t i = 0; i < chart_.series.size(); ++i) {
      const double start = place(chart_.series[i].name, 12);
      svg_.disc({start + 4, y + 8}, 4, fill(colour(i)));
    }
    return y + 22;
  }

  const Chart& chart_;
  Scale x_;
  Scale y_;
  Svg svg_;
};

}  // namespace

Figure Chart::draw(std::string name, std::string title) const {
  return Plot(*this).draw(std::move(name), std::move(title));
}

Figure declared_figure(const Value& given) {
  using Style = Chart::Style;
  Chart chart{given["x_label"].text, given["y_label"].text};
  for (const Value& category : given["categories"].items)
    chart.categories.push_back(category.spelled());
  chart.limit = given["limit"].as_number();
  chart.limit_name = given["limit_name"].text;
  for (const Value& one : given["series"].items) {
    const std::string& style = one["style"].text;
    Chart::Series& series = chart.series.emplace_back(
        Chart::Series{one["name"].text, style == "line"    ? Style::line
                                        : style == "steps" ? Style::steps
                                        : style == "bars"  ? Style::bars
                                                           : Style::points});
    const size_t count = std::min(one["x"].items.size(), one["y"].items.size());
    const bool has_band = std::min(one["lower"].items.size(), one["upper"].items.size()) >= count;
    for (size_t i = 0; i < count; ++i) {
      if (!one["x"].items[i].is_number()) continue;
      series.x.push_back(one["x"].items[i].number);
      series.y.push_back(one["y"].items[i].as_number());
      if (!has_band) continue;
      series.lower.push_back(one["lower"].items[i].as_number());
      series.upper.push_back(one["upper"].items[i].as_number());
    }
  }
  return chart.draw(given["name"].text, given["title"].text);
}

Figure bar_chart(std::string name, std::string title, const std::vector<Bar>& bars) {
  constexpr double pitch = 22;
  constexpr size_t most_letters = 22;
  std::vector<std::string> names;
  double longest = 0;
  for (const Bar& bar : bars) {
    names.push_back(bar.name);
    longest = std::fmax(longest, bar.value);
  }
  if (longest <= 0) return {};
  const double start = widest(names, most_letters) + 14;
  Svg svg;
  double y = pitch / 2;
  for (const Bar& bar : bars) {
    const double end = start + (left + plot_width - 90 - start) * std::fmax(bar.value, 0) / longest;
    svg.text({start - 6, y}, clipped(bar.name, most_letters), "end");
    svg.rectangle({start, y - 7}, {end, y + 7}, fill(colour(0)));
    svg.text({end + 5, y}, bar.text, "start");
    y += pitch;
  }
  return svg.finish(std::move(name), std::move(title), left + plot_width + 28, y);
}

}  // namespace prumo::host
