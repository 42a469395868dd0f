#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prumo::host {

struct Figure {
  std::string name;  ///< of its file, before it is made safe
  std::string title;
  std::string svg;
};

/// Text that stays text in HTML and SVG, also inside an attribute.
std::string escaped(std::string_view text);
/// At most `most` characters, with an ellipsis if some were cut.
std::string clipped(const std::string& text, size_t most);

/// A picture in pixels, with y down. `style` holds SVG attributes, and never a user's text.
class Svg {
 public:
  struct Point {
    double x;
    double y;
  };
  struct Box {
    Point least, most;
  };
  /// In the widest of the fonts that a reader may get.
  static double width_of(std::string_view words);

  void line(Point from, Point to, std::string_view style);
  void polyline(const std::vector<Point>& points, std::string_view style,
                std::string_view tip = "");
  /// A line between each pair of points.
  void segments(const std::vector<Point>& ends, std::string_view style);
  void polygon(const std::vector<Point>& points, std::string_view style);
  void rectangle(Point corner, Point opposite, std::string_view style);
  void disc(Point centre, double radius, std::string_view style);
  /// `anchor` is start, middle or end. The text is centred on the height of `at`.
  void text(Point at, std::string_view words, std::string_view anchor = "middle",
            double degrees = 0);
  /// The same, unless it would cover another text or what is kept clear.
  bool text_if_clear(Point at, std::string_view words, double degrees = 0);
  void keep_clear(const Box& box) { taken_.push_back(box); }
  /// Of all that has been drawn.
  const Box& extent() const { return extent_; }
  /// The whole picture under its title. It grows from this size to hold all that was drawn.
  Figure finish(std::string name, std::string title, double width = 0, double height = 0) const;

 private:
  std::string coordinates(const std::vector<Point>& points);
  void include(Point point);

  std::string body_;
  std::vector<Box> taken_;
  Box extent_{{1e300, 1e300}, {-1e300, -1e300}};
};

std::string stroke(std::string_view colour, double width);
std::string fill(std::string_view colour, double opacity = 1);

}  // namespace prumo::host
