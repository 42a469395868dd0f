#include "host/report/drawing.hpp"

#include <prumo/abi.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <prumo/internal/format.hpp>
#include <span>

#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

using Point = Svg::Point;
using Utilisations = std::map<std::string, double>;

constexpr double margin = 56;
constexpr double most_width = 640;
constexpr double most_height = 340;

struct Band {
  double up_to;
  const char* colour;
  const char* name;
};
constexpr Band bands[] = {{0.5, "#56b4e9", "to 0.5"},
                          {0.8, "#009e73", "to 0.8"},
                          {0.95, "#e6b800", "to 0.95"},
                          {1.0005, "#e06c00", "to 1"},
                          {std::numeric_limits<double>::infinity(), "#a0001e", "fails"}};

Point moved(Point from, Point direction, double distance) {
  return {from.x + direction.x * distance, from.y + direction.y * distance};
}

Point direction(Point from, Point to) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  return length > 0 ? Point{(to.x - from.x) / length, (to.y - from.y) / length} : Point{0, 1};
}

/// As the reader sees it, with y down.
Point right_of(Point heading) { return {-heading.y, heading.x}; }

class View {
 public:
  View(std::span<const Value> shapes, const Utilisations& utilisations)
      : shapes_(shapes), utilisations_(utilisations) {
    for (const Value& shape : shapes) {
      const std::vector<Value>& numbers = shape["points"].items;
      // The first point of a load gives only its direction.
      for (size_t i = shape["type"].number == double{PRUMO_SHAPE_LOAD} ? 2 : 0;
           i + 1 < numbers.size(); i += 2) {
        least_ = {std::fmin(least_.x, numbers[i].as_number()),
                  std::fmin(least_.y, numbers[i + 1].as_number())};
        most_ = {std::fmax(most_.x, numbers[i].as_number()),
                 std::fmax(most_.y, numbers[i + 1].as_number())};
      }
    }
    scale_ = std::min(most_width / (most_.x - least_.x), most_height / (most_.y - least_.y));
  }

  Figure draw(const std::string& title) {
    if (!std::isfinite(scale_) || scale_ <= 0) return {};
    for (const Value& shape : shapes_) add(shape);
    const double width = 2 * margin + scale_ * (most_.x - least_.x);
    const double height = 2 * margin + scale_ * (most_.y - least_.y);
    if (!is_coloured_) return svg_.finish("drawing-" + title, title, width, height);
    svg_.text({8, height + 4}, "Utilisation", "start");
    double x = 80;
    for (const Band& band : bands) {
      svg_.line({x, height + 4}, {x + 16, height + 4}, stroke(band.colour, 4));
      svg_.text({x + 20, height + 4}, band.name, "start");
      x += 72;
    }
    return svg_.finish("drawing-" + title, title, std::max(width, x), height + 18);
  }

 private:
  void add(const Value& shape) {
    const std::vector<Value>& numbers = shape["points"].items;
    std::vector<Point> points;
    for (size_t i = 0; i + 1 < numbers.size(); i += 2) {
      points.push_back({margin + scale_ * (numbers[i].number - least_.x),
                        margin + scale_ * (most_.y - numbers[i + 1].number)});
    }
    if (points.empty()) return;
    const std::string& text = shape["text"].text;
    const double width = scale_ * shape["width"].number;
    const Point first = points.front();
    switch (static_cast<int>(shape["type"].number)) {
      case PRUMO_SHAPE_CONCRETE:
        return svg_.polygon(points, fill("#e3e1dc") + stroke("#555", 1.2));
      case PRUMO_SHAPE_STEEL:
        return svg_.polyline(points, stroke("#7a3b12", std::max(width, 1.0)));
      case PRUMO_SHAPE_BAR:
        return svg_.disc(first, std::max(width / 2, 1.2), fill("#222"));
      case PRUMO_SHAPE_MEMBER:
        return add_member(points, text, width);
      case PRUMO_SHAPE_SUPPORT:
        return svg_.polygon({first, {first.x - 8, first.y + 13}, {first.x + 8, first.y + 13}},
                            fill("#fff") + stroke("#222", 1.2));
      case PRUMO_SHAPE_LOAD:
        return add_load(points.back(), direction(first, points.back()), text);
      case PRUMO_SHAPE_DIMENSION:
        return add_dimension(first, points.back(), text);
      case PRUMO_SHAPE_LABEL:
        return svg_.text(first, text);
      case PRUMO_SHAPE_NODE:
        return svg_.text({first.x + 8, first.y - 9}, text, "start");
      default:
        return;
    }
  }

  void add_member(const std::vector<Point>& points, const std::string& name, double width) {
    const auto found = utilisations_.find(name);
    const bool checked = found != utilisations_.end();
    is_coloured_ = is_coloured_ || checked;
    const char* colour =
        checked ? std::ranges::lower_bound(bands, found->second, {}, &Band::up_to)->colour : "#777";
    svg_.polyline(points, stroke(colour, std::max(width, 3.0)) + R"(stroke-linecap="round")",
                  checked ? fmt::format("{}: {:.3f}", name, found->second) : name);
  }

  void add_load(Point tip, Point heading, const std::string& text) {
    const Point neck = moved(tip, heading, -10);
    svg_.line(moved(tip, heading, -28), neck, stroke("#444", 1.2));
    svg_.polygon({moved(tip, heading, -2), moved(neck, right_of(heading), 3.2),
                  moved(neck, right_of(heading), -3.2)},
                 fill("#444"));
    if (!text.empty()) svg_.text(moved(tip, heading, -38), text);
  }

  void add_dimension(Point from, Point to, const std::string& text) {
    const Point heading = direction(from, to);
    const Point side = right_of(heading);
    svg_.line(moved(from, side, 24), moved(to, side, 24), stroke("#666", 0.8));
    for (const Point end : {from, to})
      svg_.line(moved(end, side, 17), moved(end, side, 29), stroke("#666", 0.8));
    double degrees = std::atan2(heading.y, heading.x) * 180 / std::numbers::pi;
    if (degrees > 89 || degrees < -91) degrees += 180;  // never upside down
    svg_.text(moved({(from.x + to.x) / 2, (from.y + to.y) / 2}, side, 35), text, "middle", degrees);
  }

  std::span<const Value> shapes_;
  const Utilisations& utilisations_;
  Point least_{std::nan(""), std::nan("")};
  Point most_ = least_;
  double scale_;
  bool is_coloured_ = false;
  Svg svg_;
};

}  // namespace

std::vector<Figure> draw_structure(const Value& shapes, const Value& checks) {
  Utilisations utilisations;
  for (const Value& check : checks.items) {
    double& worst = utilisations[check["member"].text];
    worst = std::max(worst, summary::severity_of(check));
  }
  const auto starts_view = [](const Value& shape) {
    return shape["type"].number == double{PRUMO_SHAPE_VIEW};
  };
  std::vector<Figure> figures;
  for (auto first = shapes.items.begin(); first != shapes.items.end();) {
    const auto last = std::find_if(first + 1, shapes.items.end(), starts_view);
    figures.push_back(View({first, last}, utilisations)
                          .draw(starts_view(*first) ? (*first)["text"].text : "Structure"));
    first = last;
  }
  return figures;
}

}  // namespace prumo::host
