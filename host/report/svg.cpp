#include "host/report/svg.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

std::string coordinates(const std::vector<Svg::Point>& points) {
  std::string out;
  for (const Svg::Point& point : points) out += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return out;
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
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" {}/>\n", centre.x,
                       centre.y, radius, style);
}

void Svg::text(Point at, std::string_view words, std::string_view anchor, double degrees) {
  body_ +=
      fmt::format(
          R"svg(<text transform="translate({:.1f} {:.1f}) rotate({:.0f})" y="4" text-anchor="{}">{}</text>)svg",
          at.x, at.y, degrees, anchor, escaped(words)) +
      "\n";
}

Figure Svg::finish(std::string name, std::string title, double width, double height) const {
  constexpr double title_height = 26;
  const std::string heading = clipped(title, 90);
  const double wide = std::max(width, 8 * static_cast<double>(display_width(heading)));
  std::string svg = fmt::format(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img")svg"
      R"svg( font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222" stroke-linejoin="round">)svg"
      R"svg(<rect width="100%" height="100%" fill="#fff"/><text x="4" y="16" font-size="13" font-weight="bold">{2}</text>)svg"
      R"svg(<g transform="translate(0 {3})">{4}</g></svg>)svg",
      wide, height + title_height, escaped(heading), title_height, "\n" + body_);
  return {std::move(name), std::move(title), svg + "\n"};
}

std::string stroke(std::string_view colour, double width) {
  return fmt::format(R"(stroke="{}" stroke-width="{:.1f}" )", colour, width);
}

std::string fill(std::string_view colour, double opacity) {
  return fmt::format(R"(fill="{}" fill-opacity="{}" )", colour, opacity);
}

}  // namespace prumo::host
