#include "continuous/cutting.hpp"

#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <limits>

namespace prumo::continuous {

double greatest_sagging(std::span<const Diagram> diagrams) {
  double greatest = 0;
  for (const Diagram& d : diagrams)
    greatest = std::max({greatest, d.moment(d.turning_point()), d.left, d.right});
  return greatest;
}

double greatest_hogging(std::span<const Diagram> diagrams, bool at_left) {
  double greatest = 0;
  for (const Diagram& d : diagrams) greatest = std::max(greatest, at_left ? -d.left : -d.right);
  return greatest;
}

Stretch sagging_above(std::span<const Diagram> diagrams, double level) {
  Stretch hull{diagrams.front().length, 0};
  for (const Diagram& diagram : diagrams) {
    const Stretch own = diagram.above(level);
    if (!own.empty()) hull = {std::min(hull.from, own.from), std::max(hull.to, own.to)};
  }
  return hull;
}

double hogging_reach(std::span<const Diagram> diagrams, bool from_left, double level) {
  const double length = diagrams.front().length;
  if (!(length > 0 && std::isfinite(length))) return length;
  // Each diagram is concave, so the stretch in which none hogs that much is one piece.
  Stretch spared{0, length};
  for (const Diagram& diagram : diagrams) {
    const Stretch own = diagram.above(-level);
    spared = {std::max(spared.from, own.from), std::min(spared.to, own.to)};
  }
  if (spared.empty()) {
    const auto hogging = [&](double share) {
      double greatest = -std::numeric_limits<double>::infinity();
      for (const Diagram& d : diagrams) greatest = std::max(greatest, -d.moment(share * length));
      return greatest;
    };
    constexpr int digits = 20;
    uintmax_t most_rounds = 60;
    spared.from = spared.to =
        length *
        boost::math::tools::brent_find_minima(hogging, 0.0, 1.0, digits, most_rounds).first;
  }
  return from_left ? spared.from : length - spared.to;
}

}  // namespace prumo::continuous
