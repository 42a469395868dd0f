#pragma once

#include <prumo/answer.hpp>
#include <string>
#include <vector>

namespace prumo::pareto {

/// A design whose own run has ended `ok`.
struct Point {
  std::vector<double> objectives;  ///< each in the unit that it is shown in
  std::vector<double> x;
  Answer result;
};

struct Objective {
  std::string formula;
  bool is_rated;  ///< it reads a beta or a Pf
  std::string unit{};
  double ideal = 0;
  double range = 1;

  double scaled(double value) const { return (value - ideal) / range; }
};

/// The outputs that carry the objectives out of a case start with this.
inline const std::string output_prefix = "_objective";

/// The designs that no other beats in every objective, ordered by the first.
class Front {
 public:
  explicit Front(const std::vector<Objective>& objectives) : objectives_(objectives) {}

  /// False if a known point is as good.
  bool add(Point point);
  const std::vector<Point>& points() const { return points_; }

  Answer list() const;
  /// With a column for each of these design variables.
  Display::Table table(const std::vector<std::string>& variables) const;
  std::vector<Display::Figure> figures() const;

 private:
  /// "-bending.beta" is shown as bending.beta.
  bool is_negated(size_t k) const;
  Display::Column column(size_t k) const;
  double shown(const Point& point, size_t k) const;
  Display::Figure figure(size_t across, size_t up) const;

  const std::vector<Objective>& objectives_;
  std::vector<Point> points_;
};

}  // namespace prumo::pareto
