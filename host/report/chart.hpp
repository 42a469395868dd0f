#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "host/core/study/value.hpp"
#include "host/report/svg.hpp"

namespace prumo::host {

/// Lines, points and boxes on a pair of axes. A NaN is left out.
struct Chart {
  enum class Style {
    line,
    steps,
    points,
    joined_points,
    bars,
    bins,           ///< a bar from each x to the next
    contour,        ///< a line between each pair of points
    faint_contour,  ///< likewise
    shade,          ///< a rectangle between each pair of points
    path,
    mark
  };
  struct Series {
    std::string name;
    Style style = Style::line;
    std::vector<double> x{};
    std::vector<double> y{};
    std::vector<double> lower{};  ///< of a band around y, or of a bar's whisker
    std::vector<double> upper{};
    std::vector<size_t> breaks{};  ///< the points at which the line begins anew
  };

  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories{};  ///< the names of x = 0, 1, ...
  std::vector<Series> series{};
  std::string legend_title{};
  std::vector<std::vector<double>> boxes{};  ///< the sample of each category
  double limit = std::nan("");               ///< a dashed level
  std::string limit_name{};
  bool logarithmic = false;
  std::vector<double> window{};  ///< the least and the greatest x, and y; by default the data's
  bool is_square = false;

  /// Its svg is empty if there is nothing to draw.
  Figure draw(std::string name, std::string title) const;
};

/// Of a figure as an analysis declares it.
Figure declared_figure(const Value& given);

struct Bar {
  std::string name;
  double value;
  std::string text;
};

Figure bar_chart(std::string name, std::string title, const std::vector<Bar>& bars);

}  // namespace prumo::host
