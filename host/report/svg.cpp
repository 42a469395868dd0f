#include "host/report/svg.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

Svg::Box box_of(Svg::Point at, std::string_view words, std::string_view anchor, double degrees) {
  constexpr double half_height = 7.5;
  const double width = Svg::width_of(words), angle = degrees * std::numbers::pi / 180;
  const double start = anchor == "start" ? 0 : anchor == "end" ? -width : -width / 2;
  Svg::Box box{at, at};
  for (const double x : {start, start + width}) {
    for (const double y : {-half_height, half_height}) {
      const Svg::Point corner{at.x + x * std::cos(angle) - y * std::sin(angle),
                              at.y + x * std::sin(angle) + y * std::cos(angle)};
      box = {{std::min(box.least.x, corner.x), std::min(box.least.y, corner.y)},
             {std::max(box.most.x, corner.x), std::max(box.most.y, corner.y)}};
    }
  }
  return box;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'') {
      out += fmt::format("&#{};", int{c});
    } else {
      out += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' '
                                                              : c;  // XML has no control characters
    }
  }
  return out;
}

std::string clipped(const std::string& text, size_t most) {
  if (display_width(text) <= most) return text;
  size_t end = 0;
  for (size_t count = 0; count < most; ++end) count += (text[end] & 0xC0) != 0x80 ? 1 : 0;
  return text.substr(0, end - 1) + "…";
}

double Svg::width_of(std::string_view words) {
  // Those of DejaVu Sans at 12 pixels, rounded up by kinds of letter.
  const auto is_among = [](char c, std::string_view letters) {
    return letters.find(c) != std::string_view::npos;
  };
  double width = 0;
  for (const char c : words) {
    const auto byte = static_cast<unsigned char>(c);
    width += (byte & 0xC0) == 0x80                  ? 0
             : byte >= 0xE0 || is_among(c, "mMW%@") ? 12
             : is_among(c, "ijlIJ .,'")             ? 3.9
             : is_among(c, "ftr():;-/[]")           ? 5
             : is_among(c, "w+=<>^~#&")             ? 10.1
             : c >= 'A' && c <= 'Z'                 ? 9.2
                                                    : 7.7;
  }
  return width;
}

void Svg::include(Point point) {
  extent_ = {{std::fmin(extent_.least.x, point.x), std::fmin(extent_.least.y, point.y)},
             {std::fmax(extent_.most.x, point.x), std::fmax(extent_.most.y, point.y)}};
}

std::string Svg::coordinates(const std::vector<Point>& points) {
  std::string out;
  for (const Point& point : points) {
    include(point);
    out += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  }
  return out;
}

void Svg::segments(const std::vector<Point>& ends, std::string_view style) {
  std::string path;
  for (size_t i = 0; i + 1 < ends.size(); i += 2) path += "M" + coordinates({ends[i], ends[i + 1]});
  body_ += fmt::format("<path d=\"{}\" fill=\"none\" stroke-linecap=\"round\" {}/>\n", path, style);
}

bool Svg::text_if_clear(Point at, std::string_view words, double degrees) {
  const Box box = box_of(at, words, "middle", degrees);
  constexpr double gap = 3;
  const auto meets = [&](const Box& other) {
    return box.least.x < other.most.x + gap && other.least.x < box.most.x + gap &&
           box.least.y < other.most.y && other.least.y < box.most.y;
  };
  if (std::ranges::any_of(taken_, meets)) return false;
  text(at, words, "middle", degrees);
  return true;
}

void Svg::line(Point from, Point to, std::string_view style) { polyline({from, to}, style); }

void Svg::polyline(const std::vector<Point>& points, std::string_view style, std::string_view tip) {
  body_ += fmt::format(R"(<polyline points="{}" fill="none" {})", coordinates(points), style);
  body_ += tip.empty() ? "/>\n" : "><title>" + escaped(tip) + "</title></polyline>\n";
}

void Svg::polygon(const std::vector<Point>& points, std::string_view style) {
  body_ += fmt::format("<polygon points=\"{}\" {}/>\n", coordinates(points), style);
}

void Svg::rectangle(Point corner, Point opposite, std::string_view style) {
  polygon({corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}}, style);
}

void Svg::disc(Point centre, double radius, std::string_view style) {
  include({centre.x - radius, centre.y - radius});
  include({centre.x + radius, centre.y + radius});
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" {}/>\n", centre.x,
                       centre.y, radius, style);
}

void Svg::text(Point at, std::string_view words, std::string_view anchor, double degrees) {
  if (words.empty()) return;
  taken_.push_back(box_of(at, words, anchor, degrees));
  include(taken_.back().least);
  include(taken_.back().most);
  body_ +=
      fmt::format(
          R"svg(<text transform="translate({:.1f} {:.1f}) rotate({:.0f})" y="4" text-anchor="{}" stroke="#fff" stroke-width="2.5" paint-order="stroke">{}</text>)svg",
          at.x, at.y, degrees, anchor, escaped(words)) +
      "\n";
}

Figure Svg::finish(std::string name, std::string title, double width, double height) const {
  constexpr double title_height = 26, margin = 6;
  constexpr double title_scale = 1.25;  // it is larger, and bold
  const std::string heading = clipped(title, 80);
  const Point origin{std::min(extent_.least.x, 0.0) - margin,
                     std::min(extent_.least.y, 0.0) - margin};
  const double wide = std::max(std::max(width, extent_.most.x) + margin - origin.x,
                               title_scale * width_of(heading) + margin);
  const double high = std::max(height, extent_.most.y) + margin - origin.y;
  std::string svg = fmt::format(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img")svg"
      R"svg( font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222" stroke-linejoin="round">)svg"
      R"svg(<rect width="100%" height="100%" fill="#fff"/><text x="4" y="16" font-size="13" font-weight="bold">{2}</text>)svg"
      R"svg(<g transform="translate({5:.1f} {3:.1f})">{4}</g></svg>)svg",
      wide, high + title_height, escaped(heading), title_height - origin.y, "\n" + body_,
      -origin.x);
  return {std::move(name), std::move(title), svg + "\n"};
}

std::string stroke(std::string_view colour, double width) {
  return fmt::format(R"(stroke="{}" stroke-width="{:.1f}" )", colour, width);
}

std::string fill(std::string_view colour, double opacity) {
  return fmt::format(R"(fill="{}" fill-opacity="{}" )", colour, opacity);
}

}  // namespace prumo::host
