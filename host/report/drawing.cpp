#include "host/report/drawing.hpp"

#include <prumo/ext/shapes.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <prumo/internal/format.hpp>
#include <span>

#include "host/report/language.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

using Point = Svg::Point;
using Utilisations = std::map<std::string, double>;

struct Band {
  double up_to;
  const char* colour;
  const char* name;
};
constexpr Band bands[] = {{0.5, "#56b4e9", "≤ 0.5"},
                          {0.8, "#009e73", "≤ 0.8"},
                          {0.95, "#e6b800", "≤ 0.95"},
                          {1.0005, "#e06c00", "≤ 1"},
                          {std::numeric_limits<double>::infinity(), "#a0001e", "fails"}};

Point moved(Point from, Point direction, double distance) {
  return {from.x + direction.x * distance, from.y + direction.y * distance};
}

/// Down, between two points that are one.
Point direction(Point from, Point to) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  return length > 0 ? Point{(to.x - from.x) / length, (to.y - from.y) / length} : Point{0, 1};
}

/// As the reader sees it, with y down.
Point right_of(Point heading) { return {-heading.y, heading.x}; }

int type_of(const Value& shape) { return static_cast<int>(shape["type"].number); }

bool is_support(int type) {
  return type == PRUMO_SHAPE_SUPPORT || (type >= PRUMO_SHAPE_FIXED && type <= PRUMO_SHAPE_COIL);
}

class View {
 public:
  View(std::span<const Value> shapes, const Utilisations& utilisations)
      : shapes_(shapes), utilisations_(utilisations) {
    size_t members = 0;
    bool has_diagrams = false;
    for (const Value& shape : shapes) {
      const std::vector<Value>& numbers = shape["points"].items;
      const int type = type_of(shape);
      // These have a point that gives only a direction.
      const bool points_away =
          is_support(type) || type == PRUMO_SHAPE_HINGE || type == PRUMO_SHAPE_VALUE;
      const size_t end = points_away ? std::min<size_t>(numbers.size(), 2) : numbers.size();
      for (size_t i = type == PRUMO_SHAPE_LOAD ? 2 : 0; i + 1 < end; i += 2) {
        least_ = {std::fmin(least_.x, numbers[i].as_number()),
                  std::fmin(least_.y, numbers[i + 1].as_number())};
        most_ = {std::fmax(most_.x, numbers[i].as_number()),
                 std::fmax(most_.y, numbers[i + 1].as_number())};
      }
      members += type == PRUMO_SHAPE_MEMBER || type == PRUMO_SHAPE_OUTLINE ? 1 : 0;
      has_diagrams = has_diagrams || type == PRUMO_SHAPE_DIAGRAM;
      has_supports_ = has_supports_ || is_support(type);
    }
    // Two small structures or three sections share a line of the page; a large or long one fills
    // it.
    const double wide = most_.x - least_.x, high = most_.y - least_.y;
    const bool is_section = members == 0 && !has_supports_;
    Point room{340, 320};
    if (wide > 2.5 * high || (has_diagrams && members > 6)) room = {680, 400};
    if (members > 24) room = {680, 700};
    if (is_section) room = {260, 190};
    scale_ = std::min(room.x / wide, room.y / high);
  }

  Figure draw(const std::string& title) {
    if (!std::isfinite(scale_) || scale_ <= 0) return {};
    for (const Value& shape : shapes_) add(shape);
    // Texts come last, so that they lie on top and can avoid the symbols.
    for (const Label& label : labels_) place(label);
    Point at{svg_.extent().least.x, svg_.extent().most.y + 14};
    for (const std::string& caption : captions_) {
      svg_.text(at, clipped(caption, 110), "start");
      at.y += 17;
    }
    if (is_coloured_) add_legend(at);
    return svg_.finish("drawing-" + title, translated(title));
  }

 private:
  struct Label {
    Point at, towards;
    std::string text;
    bool is_needed = false;  ///< centred on `at` if it can be, and never left out
  };

  void add(const Value& shape) {
    const std::vector<Value>& numbers = shape["points"].items;
    const std::string& name = shape["text"].text;
    const int type = type_of(shape);
    if (type == PRUMO_SHAPE_CAPTION) {
      const std::string text = translated(name);
      captions_.push_back(text != name ? text : combination_name(name));
    }
    std::vector<Point> points;
    for (size_t i = 0; i + 1 < numbers.size(); i += 2) {
      points.push_back(
          {scale_ * (numbers[i].number - least_.x), scale_ * (most_.y - numbers[i + 1].number)});
    }
    if (points.empty()) return;
    const double width = shape["width"].number;
    const Point first = points.front(), heading = direction(first, points.back());
    if (is_support(type)) return add_support(type, first, heading);
    if (type == PRUMO_SHAPE_MEMBER) return add_member(points, name, scale_ * width);
    const std::string text = name.empty() ? "" : local_numbers(translated(name));
    switch (type) {
      case PRUMO_SHAPE_CONCRETE:
        return svg_.polygon(points, fill("#e3e1dc") + stroke("#555", 1.2));
      case PRUMO_SHAPE_STEEL:
        return svg_.polyline(points, stroke("#7a3b12", std::max(scale_ * width, 1.0)));
      case PRUMO_SHAPE_BAR:
        return add_disc(first, std::max(scale_ * width / 2, 1.2), fill("#222"));
      case PRUMO_SHAPE_HINGE:
        return add_disc(moved(first, heading, 7), 3.2, fill("#fff") + stroke("#222", 1.2));
      case PRUMO_SHAPE_LOAD:
        return add_arrow(moved(points.back(), heading, -28), points.back(), text, true);
      case PRUMO_SHAPE_ARROW:
        return add_arrow(first, points.back(), text, width >= 0);
      case PRUMO_SHAPE_COUPLE:
        return add_couple(first, width > 0 ? 1 : -1, text);
      case PRUMO_SHAPE_OUTLINE:
        return svg_.polyline(points, stroke("#555", 1.4));
      case PRUMO_SHAPE_CURVE:
        return svg_.polyline(points, stroke("#0072b2", 2.2));
      case PRUMO_SHAPE_DIAGRAM:
        return svg_.polygon(points, width < 0 ? fill("#d55e00", 0.25) + stroke("#d55e00", 0.8)
                                              : fill("#0072b2", 0.25) + stroke("#0072b2", 0.8));
      case PRUMO_SHAPE_DIMENSION:
        return add_dimension(first, points.back(), text);
      case PRUMO_SHAPE_LABEL:
        return labels_.push_back({first, {0, -1}, text, true});
      case PRUMO_SHAPE_VALUE:
        return labels_.push_back({first, heading, text});
      case PRUMO_SHAPE_NODE:
        return labels_.push_back({first, {0.75, -0.75}, clipped(name, 20)});
      default:
        return;
    }
  }

  void place(const Label& label) {
    if (label.is_needed && svg_.text_if_clear(label.at, label.text)) return;
    const double half = Svg::width_of(label.text) / 2 + 3;
    const auto reach = [](double part) { return std::clamp(1.5 * part, -1.0, 1.0); };
    const Point best{label.at.x + half * reach(label.towards.x),
                     label.at.y + 10 * reach(label.towards.y)};
    const Point side = right_of(label.towards);
    for (const double shift : {0, 1, -1}) {
      if (svg_.text_if_clear({best.x + shift * half * side.x, best.y + shift * 15 * side.y},
                             label.text))
        return;
    }
    for (double further = 16; label.is_needed; further += 16) {
      if (svg_.text_if_clear(moved(best, label.towards, further), label.text)) return;
      if (further > 1000) return;
    }
  }

  void add_legend(Point at) {
    const std::string title = say("Utilisation");
    svg_.text(at, title, "start");
    at.x += Svg::width_of(title) + 10;
    for (const Band& band : bands) {
      const std::string name = local_numbers(say(band.name));
      svg_.line(at, {at.x + 14, at.y}, stroke(band.colour, 4));
      svg_.text({at.x + 18, at.y}, name, "start");
      at.x += Svg::width_of(name) + 26;
    }
  }

  void add_disc(Point centre, double radius, const std::string& style) {
    svg_.disc(centre, radius, style);
    svg_.keep_clear({moved(centre, {1, 1}, -radius), moved(centre, {1, 1}, radius)});
  }

  void add_member(const std::vector<Point>& points, const std::string& name, double width) {
    const auto found = utilisations_.find(name);
    const bool checked = found != utilisations_.end();
    is_coloured_ = is_coloured_ || checked;
    const char* colour =
        checked ? std::ranges::lower_bound(bands, found->second, {}, &Band::up_to)->colour : "#777";
    svg_.polyline(points, stroke(colour, std::max(width, 3.0)) + R"(stroke-linecap="round")",
                  checked ? name + ": " + fixed(found->second, 3) : name);
  }

  /// `down` points to the ground.
  void add_support(int type, Point at, Point down) {
    const std::string ink = stroke("#222", 1.2), hollow = fill("#fff") + ink;
    const auto place = [&](double across, double deep) {
      return moved(moved(at, down, deep), right_of(down), across);
    };
    double ground = 0;
    if (type == PRUMO_SHAPE_COIL) {
      std::vector<Point> coil;
      for (int k = 0; k <= 48; ++k) {
        const double angle = k * std::numbers::pi / 12, radius = 2 + k / 5.0;
        coil.push_back(place(radius * std::sin(angle), radius * std::cos(angle)));
      }
      return svg_.polyline(coil, ink + R"(class="coil")");
    }
    if (type == PRUMO_SHAPE_SPRING) {
      svg_.polyline({at, place(0, 4), place(5, 6), place(-5, 9), place(5, 12), place(-5, 15),
                     place(0, 17), place(0, ground = 20)},
                    ink + R"(class="spring")");
    } else if (type == PRUMO_SHAPE_SUPPORT || type == PRUMO_SHAPE_ROLLER) {
      svg_.polygon({at, place(-7, 11), place(7, ground = 11)},
                   hollow + (type == PRUMO_SHAPE_ROLLER ? R"(class="roller")" : R"(class="pin")"));
    } else {
      svg_.line(place(-11, 0), place(11, 0),
                stroke("#222", 2.4) +
                    (type == PRUMO_SHAPE_FIXED ? R"(class="fixed")" : R"(class="slider")"));
    }
    if (type == PRUMO_SHAPE_ROLLER || type == PRUMO_SHAPE_SLIDER) {
      for (const double across : {-4, 4}) svg_.disc(place(across, ground + 3), 2.3, hollow);
      ground += 6;
    }
    std::vector<Point> hatching{place(-11, ground), place(11, ground)};
    for (int k = -2; k <= 2; ++k)
      hatching.insert(hatching.end(), {place(5 * k, ground), place(5 * k + 4, ground + 5)});
    svg_.segments(hatching, stroke("#222", 1));
    const Point a = place(-11, 2), b = place(11, ground + 5);
    svg_.keep_clear(
        {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}});
  }

  void add_head(Point tip, Point heading, double size) {
    const Point neck = moved(tip, heading, -size);
    svg_.polygon({tip, moved(neck, right_of(heading), 0.38 * size),
                  moved(neck, right_of(heading), -0.38 * size)},
                 fill("#a0001e"));
  }

  void add_arrow(Point tail, Point tip, const std::string& text, bool has_head) {
    const Point heading = direction(tail, tip);
    const double length = std::hypot(tip.x - tail.x, tip.y - tail.y);
    const double head = has_head ? std::min(text.empty() ? 6.0 : 9.0, 0.7 * length) : 0;
    svg_.line(tail, moved(tip, heading, -head), stroke("#a0001e", text.empty() ? 0.9 : 1.6));
    if (has_head) add_head(tip, heading, head);
    if (!text.empty()) labels_.push_back({tail, {-heading.x, -heading.y}, text});
  }

  /// `sense` is 1 for anticlockwise.
  void add_couple(Point centre, double sense, const std::string& text) {
    constexpr double radius = 14;
    std::vector<Point> arc;
    for (int k = -8; k <= 8; ++k) {
      const double angle = std::numbers::pi * (0.5 + sense * k / 12);
      arc.push_back({centre.x + radius * std::cos(angle), centre.y - radius * std::sin(angle)});
    }
    svg_.polyline(arc, stroke("#a0001e", 1.6));
    const Point heading = direction(arc[arc.size() - 2], arc.back());
    add_head(moved(arc.back(), heading, 6), heading, 8);
    labels_.push_back({{centre.x, centre.y - radius}, {0, -1}, text});
  }

  void add_dimension(Point from, Point to, const std::string& text) {
    const Point heading = direction(from, to);
    const Point side = right_of(heading);
    const double offset = has_supports_ ? 36 : 16;
    svg_.line(moved(from, side, offset), moved(to, side, offset), stroke("#666", 0.8));
    for (const Point end : {from, to})
      svg_.line(moved(end, side, offset - 6), moved(end, side, offset + 5), stroke("#666", 0.8));
    double degrees = std::atan2(heading.y, heading.x) * 180 / std::numbers::pi;
    if (degrees > 89 || degrees < -91) degrees += 180;  // never upside down
    const Point middle{(from.x + to.x) / 2, (from.y + to.y) / 2};
    for (const double further : {11, 27, 43}) {
      if (svg_.text_if_clear(moved(middle, side, offset + further), text, degrees)) return;
    }
  }

  std::span<const Value> shapes_;
  const Utilisations& utilisations_;
  Point least_{std::nan(""), std::nan("")};
  Point most_ = least_;
  double scale_;
  bool has_supports_ = false;
  bool is_coloured_ = false;
  std::vector<Label> labels_;
  std::vector<std::string> captions_;
  Svg svg_;
};

}  // namespace

std::vector<Figure> draw_structure(const Value& shapes, const Value& checks) {
  Utilisations utilisations;
  for (const Value& check : checks.items) {
    double& worst = utilisations[check["member"].text];
    worst = std::max(worst, summary::severity_of(check));
  }
  const auto starts_view = [](const Value& shape) { return type_of(shape) == PRUMO_SHAPE_VIEW; };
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
