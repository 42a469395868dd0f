#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/optimizer.hpp>
#include <prumo/random.hpp>
#include <vector>

namespace prumo::search {

/// A design in coordinates: the value of a continuous variable, the index of a discrete one's.
using Point = std::vector<double>;
/// The variables that a search may move, by index.
using Subset = std::vector<size_t>;

/// Of a variable's values.
struct Range {
  double lower, upper;
  double width() const { return upper - lower; }
};

/// One design variable as the searches see it.
class Axis {
 public:
  explicit Axis(const Variable& variable) : variable_(&variable) {}

  const Variable& variable() const { return *variable_; }
  bool discrete() const { return variable_->value_count > 0; }
  double lower() const { return discrete() ? 0 : variable_->min; }
  double upper() const {
    return discrete() ? static_cast<double>(variable_->value_count - 1) : variable_->max;
  }
  double width() const { return upper() - lower(); }
  Range range() const { return {value(lower()), value(upper())}; }

  /// The nearest coordinate that the variable can take.
  double snap(double coordinate) const {
    const double inside = std::clamp(coordinate, lower(), upper());
    return discrete() ? std::floor(inside + 0.5) : inside;
  }

  double value(double coordinate) const {
    return discrete() ? variable_->values[static_cast<size_t>(coordinate)] : coordinate;
  }

  /// The coordinate whose value is nearest.
  double locate(double value) const {
    if (!discrete()) return snap(value);
    const double* first = variable_->values;
    const double* above = std::lower_bound(first, first + variable_->value_count - 1, value);
    const bool below = above != first && value - above[-1] < *above - value;
    return static_cast<double>(above - first) - (below ? 1 : 0);
  }

  /// The coordinate at a share of the range, on a logarithmic scale if asked and possible.
  double at(double share, bool logarithmic) const {
    const double least = value(lower());
    if (logarithmic && least > 0) return locate(least * std::pow(value(upper()) / least, share));
    return snap(discrete() ? share * (width() + 1) - 0.5 : lower() + share * width());
  }

 private:
  const Variable* variable_;
};

/// A Latin hypercube. Every other point is spread logarithmically, because the best size of a
/// member tends to lie near the small end of a generous range.
inline std::vector<Point> scatter(const std::vector<Axis>& axes, size_t count, Random& random) {
  std::vector<Point> points(count, Point(axes.size()));
  std::vector<size_t> strata(count);
  for (size_t j = 0; j < axes.size(); ++j) {
    for (size_t i = 0; i < count; ++i) {
      strata[i] = i;
      std::swap(strata[i], strata[random.below(i + 1)]);
    }
    for (size_t i = 0; i < count; ++i) {
      const double place = static_cast<double>(strata[i]) + random.uniform();
      points[i][j] = axes[j].at(place / static_cast<double>(count), i % 2 == 1);
    }
  }
  return points;
}

/// The study's start, with the middle of the range where it gives none.
inline Point start_point(const std::vector<Axis>& axes) {
  Point point;
  for (const Axis& axis : axes) {
    const double start = axis.variable().start;
    point.push_back(std::isnan(start) ? axis.at(0.5, false) : axis.locate(start));
  }
  return point;
}

inline std::vector<double> values_of(const std::vector<Axis>& axes, const Point& point) {
  std::vector<double> values(point.size());
  for (size_t j = 0; j < point.size(); ++j) values[j] = axes[j].value(point[j]);
  return values;
}

inline Point nearest_point(const std::vector<Axis>& axes, const std::vector<double>& values) {
  Point point(values.size());
  for (size_t j = 0; j < values.size(); ++j) point[j] = axes[j].locate(values[j]);
  return point;
}

}  // namespace prumo::search
