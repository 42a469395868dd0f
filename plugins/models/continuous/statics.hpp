#pragma once

#include <algorithm>
#include <vector>

/// A beam of one stiffness over pinned supports, with a uniform load on each span.
namespace prumo::continuous {

/// A stretch of a span. It is empty if `from` lies past `to`.
struct Stretch {
  double from, to;
  bool empty() const { return !(from <= to); }
};

/// The forces of one span under one arrangement of the loads. Sagging is positive.
struct Diagram {
  double length = 0, load = 0;
  double left = 0, right = 0;  ///< the end moments

  double shear(double x) const { return (right - left) / length + load * (length / 2 - x); }
  double moment(double x) const { return left + (shear(0) - load * x / 2) * x; }
  /// Where the shear is zero, or else the nearer end.
  double turning_point() const {
    return load != 0 ? std::clamp(shear(0) / load, 0.0, length) : right > left ? length : 0;
  }
  /// Times EI, and positive downwards.
  double deflection(double x) const;
  /// Where it deflects most upwards, and most downwards; 0 if it does not.
  std::pair<double, double> deflection_peaks() const;
  /// Where the moment is at least `level`, under a load that acts downwards.
  Stretch above(double level) const;
};

/// The support moments, by the three-moment equation in the form of fixed points.
class Statics {
 public:
  struct Span {
    double length = 0, dead = 0, live = 0;
  };
  explicit Statics(size_t span_count) : spans(span_count), terms_(span_count) {}

  /// After `spans` has been filled in.
  void solve();
  /// Appends arrangements of the live load, among which every force of the span finds its extremes:
  /// on the span or not, with either set of alternate spans on each side. Without `patterned` the
  /// live load is on every span.
  void arrange(size_t span, double dead_factor, double live_factor, bool patterned,
               std::vector<Diagram>& diagrams) const;

  std::vector<Span> spans;

 private:
  /// The moment at one end of a span, from the spans beyond that end.
  struct Carried {
    double dead = 0, sagging_live = 0, hogging_live = 0;
  };
  struct Terms {
    /// The share of a moment at the other end that reaches the left or the right end, reversed.
    double to_left = 0, to_right = 0;
    double own_left = 0, own_right = 0;  ///< the end moments under a unit load on this span
    Carried from_left, from_right;
  };
  std::vector<Terms> terms_;
};

}  // namespace prumo::continuous
