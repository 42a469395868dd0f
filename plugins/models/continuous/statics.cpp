#include "continuous/statics.hpp"

#include <array>
#include <boost/math/tools/roots.hpp>
#include <cmath>

namespace prumo::continuous {

double Diagram::deflection(double x) const {
  const double rest = length - x;
  return x * rest *
         (load * (length * length + x * rest) / 24 +
          (left * (length + rest) + right * (length + x)) / (6 * length));
}

std::pair<double, double> Diagram::deflection_peaks() const {
  const double start = load * length * length * length / 24 + (2 * left + right) * length / 6;
  const double rise = shear(0);
  if (!std::isfinite(start + rise)) return {0, 0};
  const auto slope = [&](double x) { return start - x * (left + x * (rise / 2 - load * x / 6)); };
  // The slope is monotonic between the points of zero moment.
  std::array<double, 4> bounds{0, 0, length, length};
  const Stretch bent = (load < 0 ? Diagram{length, -load, -left, -right} : *this).above(0);
  if (!bent.empty()) bounds = {0, bent.from, bent.to, length};
  double up = 0, down = 0;
  for (size_t k = 0; k + 1 < bounds.size(); ++k) {
    const double a = bounds[k], b = bounds[k + 1], at_a = slope(a), at_b = slope(b);
    if (!(a < b && at_a * at_b < 0)) continue;
    constexpr int digits = 26;  // half a double's: the deflection is flat at the root
    uintmax_t most_rounds = 40;
    const auto root = boost::math::tools::toms748_solve(
        slope, a, b, at_a, at_b, boost::math::tools::eps_tolerance<double>(digits), most_rounds);
    const double x = (root.first + root.second) / 2;
    if (deflection(x) < deflection(up)) up = x;
    if (deflection(x) > deflection(down)) down = x;
  }
  return {up, down};
}

Stretch Diagram::above(double level) const {
  // A trace of load keeps a straight diagram within the same formula.
  const double trace = 1e-12 * (std::abs(left) + std::abs(right) + 1) / (length * length);
  const double w = std::max(load, trace), rise = shear(0), height = left - level;
  const double square = rise * rise + 2 * w * height;
  if (!(square >= 0)) return {length, 0};
  const double sum = rise + std::copysign(std::sqrt(square), rise);
  const double first = sum / w, second = sum != 0 ? -2 * height / sum : 0;
  return {std::max(std::min(first, second), 0.0), std::min(std::max(first, second), length)};
}

void Statics::solve() {
  const size_t n = spans.size();
  for (size_t i = 1; i < n; ++i) {
    const auto share = [&](size_t own, size_t beyond, double passed) {
      return spans[own].length / (2 * spans[own].length + (2 - passed) * spans[beyond].length);
    };
    terms_[i].to_left = share(i, i - 1, terms_[i - 1].to_left);
    terms_[n - 1 - i].to_right = share(n - 1 - i, n - i, terms_[n - i].to_right);
  }
  for (size_t i = 0; i < n; ++i) {
    Terms& t = terms_[i];
    const double scale = -spans[i].length * spans[i].length / (4 * (1 - t.to_left * t.to_right));
    t.own_left = scale * t.to_left * (1 - t.to_right);
    t.own_right = scale * t.to_right * (1 - t.to_left);
  }
  const auto carry = [](const Carried& before, double share, double own, const Span& span) {
    const double live = own * span.live;
    return Carried{own * span.dead - share * before.dead,
                   std::max(live, 0.0) - share * before.hogging_live,
                   std::min(live, 0.0) - share * before.sagging_live};
  };
  for (size_t i = 1; i < n; ++i) {
    const Terms &left = terms_[i - 1], &right = terms_[n - i];
    terms_[i].from_left = carry(left.from_left, left.to_right, left.own_right, spans[i - 1]);
    terms_[n - 1 - i].from_right =
        carry(right.from_right, right.to_left, right.own_left, spans[n - i]);
  }
}

void Statics::arrange(size_t span, double dead_factor, double live_factor, bool patterned,
                      std::vector<Diagram>& diagrams) const {
  const Terms& t = terms_[span];
  const auto add = [&](double own_live, double live_from_left, double live_from_right) {
    const double load = dead_factor * spans[span].dead + live_factor * own_live;
    const double left = dead_factor * t.from_left.dead + live_factor * live_from_left;
    const double right = dead_factor * t.from_right.dead + live_factor * live_from_right;
    diagrams.push_back({spans[span].length, load, load * t.own_left + left - t.to_left * right,
                        load * t.own_right + right - t.to_right * left});
  };
  const Carried &l = t.from_left, &r = t.from_right;
  if (!patterned || live_factor == 0)
    return add(spans[span].live, l.sagging_live + l.hogging_live, r.sagging_live + r.hogging_live);
  for (const double own : {spans[span].live, 0.0}) {
    for (size_t a = 0; a < (span > 0 ? 2U : 1U); ++a) {
      for (size_t b = 0; b < (span + 1 < spans.size() ? 2U : 1U); ++b)
        add(own, a == 0 ? l.sagging_live : l.hogging_live,
            b == 0 ? r.sagging_live : r.hogging_live);
    }
  }
}

}  // namespace prumo::continuous
