#include "figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace prumo::models {
namespace {

constexpr double kilo = 1e3;

Flat shifted(Flat from, Flat direction, double distance) {
  return {from[0] + direction[0] * distance, from[1] + direction[1] * distance};
}

double length_of(const Strip& strip) {
  const Flat a = strip.ordinates.front().at, b = strip.ordinates.back().at;
  return std::hypot(b[0] - a[0], b[1] - a[1]);
}

struct Peak {
  double value;
  Flat at, positive;
};

/// The extremes of a strip, and the values at its ends.
void list_peaks(const Strip& strip, std::vector<Peak>& peaks) {
  std::vector<Strip::Ordinate> all{strip.ordinates[strip.ordinates.size() / 2]};
  all.insert(all.end(), strip.ordinates.begin(), strip.ordinates.end());
  all.insert(all.end(), strip.peaks.begin(), strip.peaks.end());
  for (const double sign : {1, -1}) {
    const auto value = [sign](const Strip::Ordinate& o) {
      return sign > 0 ? o.greatest : -o.least;
    };
    // The first of equals, so that a constant force is labelled at the middle.
    const Strip::Ordinate* top = all.data();
    for (const Strip::Ordinate& o : all) top = value(o) > value(*top) * (1 + 1e-9) ? &o : top;
    if (!(value(*top) > 0)) continue;
    peaks.push_back({sign * value(*top), top->at, strip.positive});
    if (std::ranges::all_of(strip.ordinates, [&](const auto& o) { return value(o) > 0; })) continue;
    for (const Strip::Ordinate& end : {strip.ordinates.front(), strip.ordinates.back()}) {
      if (value(end) > 0 && end.at != top->at)
        peaks.push_back({sign * value(end), end.at, strip.positive});
    }
  }
}

}  // namespace

std::string rounded(double value) {
  return std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
}

void draw_envelope(const Canvas& canvas, const std::string& title, const std::string& caption,
                   const std::vector<Strip>& strips) {
  // The tallest ordinate, as a share of a member of middling length.
  const double height_share = strips.size() == 1 ? 0.14 : 0.25;
  constexpr double least_force = 1e-2;  // in N or N m; less is rounding
  constexpr double least_labelled = 0.02;
  constexpr size_t most_labels = 60;
  std::vector<Peak> peaks;
  std::vector<double> lengths;
  for (const Strip& strip : strips) {
    list_peaks(strip, peaks);
    lengths.push_back(length_of(strip));
  }
  std::ranges::stable_sort(peaks, std::greater(), [](const Peak& p) { return std::abs(p.value); });
  if (peaks.empty() || !(std::abs(peaks[0].value) > least_force)) return;
  std::ranges::sort(lengths);
  const double greatest = std::abs(peaks[0].value);
  const double scale = height_share * lengths[lengths.size() / 2] / greatest;

  canvas.view(title);
  for (const Strip& strip : strips) {
    const Flat first = strip.ordinates.front().at, last = strip.ordinates.back().at;
    for (const double sign : {1, -1}) {
      std::vector<double> outline{last[0], last[1], first[0], first[1]};
      double tallest = 0;
      for (const Strip::Ordinate& o : strip.ordinates) {
        const double value = std::max(sign > 0 ? o.greatest : -o.least, 0.0);
        const Flat tip = shifted(o.at, strip.positive, sign * scale * value);
        outline.insert(outline.end(), tip.begin(), tip.end());
        tallest = std::max(tallest, value);
      }
      if (tallest > 1e-3 * greatest) canvas.add(PRUMO_SHAPE_DIAGRAM, outline, "", sign);
    }
    canvas.add(PRUMO_SHAPE_OUTLINE, {first[0], first[1], last[0], last[1]});
  }
  peaks.resize(std::min(peaks.size(), most_labels));
  for (const Peak& peak : peaks) {
    if (std::abs(peak.value) < least_labelled * greatest) break;
    const Flat tip = shifted(peak.at, peak.positive, scale * peak.value);
    const Flat beyond = shifted(peak.at, peak.positive, 2 * scale * peak.value);
    canvas.add(PRUMO_SHAPE_VALUE, {tip[0], tip[1], beyond[0], beyond[1]},
               rounded(peak.value / kilo));
  }
  canvas.add(PRUMO_SHAPE_CAPTION, {}, caption);
}

void draw_beam_envelopes(const Canvas& canvas, const std::vector<Strip>& moments,
                         const std::vector<Strip>& shears) {
  draw_envelope(canvas, "Bending moment (kN·m)", "Ultimate envelope, on the stretched side",
                moments);
  draw_envelope(canvas, "Shear force (kN)", "Ultimate envelope", shears);
}

void draw_supports(const Canvas& canvas, const std::vector<double>& places, double level) {
  for (size_t k = 0; k < places.size(); ++k)
    canvas.add(k == 0 ? uint32_t{PRUMO_SHAPE_SUPPORT} : uint32_t{PRUMO_SHAPE_ROLLER},
               {places[k], level});
}

void draw_line_load(const Canvas& canvas, Flat from, Flat to, Flat from_tail, Flat to_tail,
                    size_t arrows, const std::string& text) {
  const auto between = [](Flat a, Flat b, double share) {
    return Flat{std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)};
  };
  const auto tail = [&](double share, double times = 1) {
    return shifted(between(from, to, share), between(from_tail, to_tail, share), times);
  };
  for (size_t k = 0; k < arrows; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(arrows - 1);
    const Flat tip = between(from, to, share);
    canvas.add(PRUMO_SHAPE_ARROW, {tail(share)[0], tail(share)[1], tip[0], tip[1]});
  }
  canvas.add(PRUMO_SHAPE_ARROW, {tail(0)[0], tail(0)[1], tail(1)[0], tail(1)[1]}, "", -1);
  canvas.add(PRUMO_SHAPE_VALUE, {tail(0.5)[0], tail(0.5)[1], tail(0.5, 2)[0], tail(0.5, 2)[1]},
             text);
}

}  // namespace prumo::models
