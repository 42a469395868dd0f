#pragma once

#include <prumo/ext/shapes.h>

#include <array>
#include <prumo/model.hpp>
#include <string>
#include <vector>

/// What the models' drawings share.
namespace prumo::models {

using Flat = std::array<double, 2>;

/// The least and the greatest value of a force along one straight member, in SI.
struct Strip {
  struct Ordinate {
    Flat at;
    double least = 0, greatest = 0;
  };
  Flat positive;  ///< the direction in which positive values are drawn
  std::vector<Ordinate> ordinates{};
  /// Exact peaks, which may lie between the ordinates.
  std::vector<Ordinate> peaks{};
};

/// A figure of the envelope of one force, in kN or kN m. None if the force is zero.
void draw_envelope(const Canvas& canvas, const std::string& title, const std::string& caption,
                   const std::vector<Strip>& strips);
void draw_beam_envelopes(const Canvas& canvas, const std::vector<Strip>& moments,
                         const std::vector<Strip>& shears);
/// A pin, then rollers.
void draw_supports(const Canvas& canvas, const std::vector<double>& places, double level = 0);
/// Arrows that end on the line between two points, and begin at `from_tail` and `to_tail` from it.
void draw_line_load(const Canvas& canvas, Flat from, Flat to, Flat from_tail, Flat to_tail,
                    size_t arrows, const std::string& text);
/// In four digits at most, and without an exponent.
std::string rounded(double value);

}  // namespace prumo::models
