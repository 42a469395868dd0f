#include "host/report/chart.hpp"

#include <algorithm>
#include <limits>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/text.hpp"
#include "host/report/language.hpp"

namespace prumo::host {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr const char* colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                   "#e69f00", "#56b4e9", "#000000", "#999999"};
constexpr double usual_width = 330;
constexpr double left = 72;
constexpr double top = 8;

const char* colour(size_t index) { return colours[index % std::size(colours)]; }

double widest(const std::vector<std::string>& texts, size_t most) {
  double width = 0;
  for (const std::string& text : texts) width = std::max(width, Svg::width_of(clipped(text, most)));
  return width;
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

  /// Widens the range to the ticks around it, and returns them; a `fixed` one gets those within it.
  std::vector<double> round_out(bool fixed) {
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
    const auto first =
        static_cast<long>(fixed ? std::ceil(least_ / step) : std::floor(least_ / step));
    const auto last = static_cast<long>(fixed ? std::floor(most_ / step) : std::ceil(most_ / step));
    if (!fixed) {
      least_ = static_cast<double>(first) * step;
      most_ = static_cast<double>(last) * step;
    }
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
  const bool is_long = std::abs(value) >= 1e6 || (value != 0 && std::abs(value) < 1e-3);
  std::string text = fmt::format("{:.8g}", value);
  if (is_long) {
    const double exponent = std::floor(std::log10(std::abs(value)) + 1e-9);
    text = fmt::format("{:.8g}e{}", value / std::pow(10, exponent), exponent);
  }
  return local_numbers(text);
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
  explicit Plot(const Chart& chart)
      : chart_(chart),
        plot_height_(chart.window.empty() ? 210 : 290),
        plot_width_(chart.is_square ? plot_height_ : usual_width),
        y_(chart.logarithmic) {
    if (chart.window.size() == 4) {
      x_.include({chart.window[0], chart.window[1]});
      y_.include({chart.window[2], chart.window[3]});
      return;
    }
    for (const Chart::Series& series : chart.series) {
      x_.include(series.x);
      y_.include(series.y);
      y_.include(series.upper);
      if (!chart.logarithmic) y_.include(series.lower);
      if (series.style == Chart::Style::bars || series.style == Chart::Style::bins) y_.include({0});
    }
    for (const std::vector<double>& sample : chart.boxes) y_.include(sample);
  }

  Figure draw(std::string name, std::string title) {
    if (y_.empty()) return {};
    y_.include({chart_.limit});
    draw_y_axis();
    const double foot = chart_.categories.empty() ? draw_x_axis() : draw_categories();
    svg_.text({left + plot_width_ / 2, foot + 10}, clipped(chart_.x_label, 56));
    svg_.polyline({{left, top}, {left, bottom_}, {left + plot_width_, bottom_}}, stroke("#555", 1));
    for (size_t i = 0; i < chart_.boxes.size(); ++i)
      draw_box(static_cast<double>(i), chart_.boxes[i]);
    for (const bool shades : {true, false}) {
      for (size_t i = 0; i < chart_.series.size(); ++i) {
        const Chart::Series& series = chart_.series[i];
        if ((series.style == Chart::Style::shade) != shades) continue;
        series.style == Chart::Style::bars ? draw_bars(i) : draw_series(series, ink_of(i));
      }
    }
    if (y_.shows(chart_.limit)) {
      const double level = at(0, chart_.limit).y;
      svg_.line({left, level}, {left + plot_width_, level},
                stroke("#b00020", 1.2) + R"(stroke-dasharray="5 3")");
      svg_.text({left + plot_width_ - 2, level + (level < top + 16 ? 9 : -9)}, chart_.limit_name,
                "end");
    }
    const double height = draw_legend(foot + 24);
    return svg_.finish(std::move(name), std::move(title), left + plot_width_ + 28, height);
  }

 private:
  Svg::Point at(double x, double y) const {
    return {left + plot_width_ * x_.share(x), bottom_ - plot_height_ * y_.share(y)};
  }
  const char* ink_of(size_t index) const {
    switch (chart_.series[index].style) {
      case Chart::Style::shade:
        return "#e6dede";
      case Chart::Style::faint_contour:
        return "#b4b4b4";
      case Chart::Style::path:
        return "#555555";
      case Chart::Style::mark:
        return "#a0001e";
      default:
        return colour(index);
    }
  }
  double slot() const { return plot_width_ / static_cast<double>(chart_.categories.size()); }

  void draw_y_axis() {
    for (const double tick : y_.round_out(!chart_.window.empty())) {
      const double level = bottom_ - plot_height_ * y_.share(tick);
      svg_.line({left - 4, level}, {left + (chart_.window.empty() ? plot_width_ : 0), level},
                stroke(chart_.window.empty() ? "#e4e4e4" : "#555", 1));
      svg_.text({left - 6, level}, tick_text(tick, chart_.logarithmic), "end");
    }
    svg_.text({svg_.extent().least.x - 11, top + plot_height_ / 2}, clipped(chart_.y_label, 36),
              "middle", -90);
  }

  /// Each returns where its labels end.
  double draw_x_axis() {
    for (const double tick : x_.round_out(!chart_.window.empty())) {
      const double x = at(tick, 0).x;
      svg_.line({x, bottom_}, {x, bottom_ + 4}, stroke("#555", 1));
      svg_.text_if_clear({x, bottom_ + 16}, tick_text(tick, false));
    }
    return bottom_ + 26;
  }

  double draw_categories() {
    constexpr size_t most_letters = 20;
    x_.include({-0.5, static_cast<double>(chart_.categories.size()) - 0.5});
    const double width = widest(chart_.categories, most_letters);
    const bool slanted = width + 4 > std::max(slot(), 21.0);
    const auto stride = static_cast<size_t>(std::ceil(21 / slot()));
    for (size_t i = 0; i < chart_.categories.size(); i += stride) {
      svg_.text({at(static_cast<double>(i), 0).x, bottom_ + 12},
                clipped(chart_.categories[i], most_letters), slanted ? "end" : "middle",
                slanted ? -50 : 0);
    }
    return bottom_ + (slanted ? 20 + 0.77 * width : 24);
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
        plot_width_ / static_cast<double>(std::max(chart_.categories.size(), series.x.size()));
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
    size_t first = 0;
    for (const size_t end : series.breaks)
      draw_stretch(series, std::exchange(first, end), end, ink);
    draw_stretch(series, first, series.x.size(), ink);
  }

  void draw_stretch(const Chart::Series& series, size_t first, size_t end, const char* ink) {
    using Style = Chart::Style;
    std::vector<Svg::Point> path;
    std::vector<Svg::Point> band;
    for (size_t i = first; i < end; ++i) {
      if (!y_.shows(series.y[i])) continue;
      const Svg::Point point = at(series.x[i], series.y[i]);
      if (series.style == Style::steps && !path.empty()) path.push_back({point.x, path.back().y});
      path.push_back(point);
      if (series.lower.empty()) continue;
      band.insert(band.begin(), at(series.x[i], series.lower[i]));
      band.push_back(at(series.x[i], series.upper[i]));
    }
    if (path.empty()) return;
    if (!band.empty()) svg_.polygon(band, fill(ink, 0.2));
    switch (series.style) {
      case Style::contour:
      case Style::faint_contour:
        return svg_.segments(path, stroke(ink, series.style == Style::contour ? 1.8 : 0.8));
      case Style::shade:
        for (size_t i = 0; i + 1 < path.size(); i += 2)
          svg_.rectangle(path[i], path[i + 1], fill(ink) + stroke(ink, 0.8));
        return;
      case Style::bins:
        for (size_t i = 0; i + 1 < path.size(); ++i)
          svg_.rectangle(path[i], {path[i + 1].x, bottom_}, fill(ink, 0.8) + stroke("#fff", 1));
        return;
      case Style::mark:
        return svg_.disc(path[0], 4.5, fill(ink) + stroke("#fff", 1));
      default:
        break;
    }
    if (series.style != Style::points)
      svg_.polyline(path, stroke(ink, series.style == Style::path ? 0.9 : 1.8));
    if ((series.style == Style::line || series.style == Style::steps) && path.size() > 1) return;
    const bool small = path.size() > 100 || series.style == Style::path;
    for (const Svg::Point& point : path)
      svg_.disc(point, small ? 1.8 : 3, fill(ink, small ? 0.55 : 1));
  }

  /// Returns the height of the picture.
  double draw_legend(double y) {
    if (chart_.series.size() < 2) return y;
    double x = 8;
    const auto place = [&](const std::string& name, double indent) {
      const double width = indent + widest({name}, 40) + 12;
      if (x + width > left + plot_width_ + 28) {
        x = 8;
        y += 17;
      }
      svg_.text({x + indent, y + 8}, clipped(name, 40), "start");
      return std::exchange(x, x + width);
    };
    if (!chart_.legend_title.empty()) place(chart_.legend_title + ":", 0);
    for (size_t i = 0; i < chart_.series.size(); ++i) {
      if (chart_.series[i].name.empty()) continue;
      const double start = place(chart_.series[i].name, 12);
      svg_.disc({start + 4, y + 8}, 4, fill(ink_of(i)));
    }
    return y + 22;
  }

  const Chart& chart_;
  double plot_height_, plot_width_;
  double bottom_ = top + plot_height_;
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
  Chart chart{translated(given["x_label"].text), translated(given["y_label"].text)};
  for (const Value& category : given["categories"].items)
    chart.categories.push_back(category.spelled());
  chart.limit = given["limit"].as_number();
  chart.limit_name = translated(given["limit_name"].text);
  for (const Value& one : given["series"].items) {
    const std::string& style = one["style"].text;
    Chart::Series& series = chart.series.emplace_back(
        Chart::Series{translated(one["name"].text), style == "line"    ? Style::line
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
  return chart.draw(given["name"].text, translated(given["title"].text));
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
    const double end =
        start + (left + usual_width - 90 - start) * std::fmax(bar.value, 0) / longest;
    svg.text({start - 6, y}, clipped(bar.name, most_letters), "end");
    svg.rectangle({start, y - 7}, {end, y + 7}, fill(colour(0)));
    svg.text({end + 5, y}, bar.text, "start");
    y += pitch;
  }
  return svg.finish(std::move(name), std::move(title), left + usual_width + 28, y);
}

}  // namespace prumo::host
