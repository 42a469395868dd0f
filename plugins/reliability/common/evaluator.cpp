#include "evaluator.hpp"

namespace prumo::reliability {
namespace {

/// Wide differences, as a multiple of the narrow ones and at most.
constexpr double wide_factor = 100;
constexpr double widest_step = 0.5;
/// A smaller slope has no reciprocal.
constexpr double invertible_slope = 1e-300;

}  // namespace

Evaluator::Evaluator(CutSet set, double difference_step)
    : set_(std::move(set)), step_(difference_step), point_(set_.front().state.dimension()) {}

void Evaluator::reverse() {
  sign_ = -sign_;
  failure_ = {};
}

double Evaluator::value(const Vector& u) {
  double g = 0;
  evaluate(1, u.data(), &g);
  return g;
}

void Evaluator::evaluate(size_t count, const double* u, double* g) {
  reliability::evaluate(set_, count, u, g, spare_);
  evaluations_ += count * set_.size();
  note_failures(count, u, g);
}

void Evaluator::note_failures(size_t count, const double* u, double* g) {
  for (size_t i = 0; i < count; ++i) {
    g[i] *= sign_;
    if (g[i] > 0 || (g[i] == 0 && sign_ < 0)) continue;
    double squares = 0;
    for (size_t j = 0; j < dimension(); ++j) squares += u[j * count + i] * u[j * count + i];
    NearestPoint& nearest = std::isnan(g[i]) ? invalid_ : failure_;
    if (!(squares < nearest.distance * nearest.distance)) continue;
    nearest.distance = std::sqrt(squares);
    nearest.u.resize(dimension());
    for (size_t j = 0; j < dimension(); ++j) nearest.u[j] = u[j * count + i];
  }
}

bool Evaluator::find_gradient(Linearisation& at, bool with_value) {
  const size_t n = dimension();
  at.alpha.resize(n);
  if (wide_ || !ask_the_host(at)) take_differences(at, with_value);
  double largest = 0;
  for (const double fall : at.alpha) {
    if (!std::isfinite(fall)) return false;
    largest = std::max(largest, std::abs(fall));
  }
  if (!(largest > invertible_slope) || !std::isfinite(at.g)) return false;
  // Scaled first, because the squares of a g in extreme units would overflow or vanish.
  scale(at.alpha, 1 / largest);
  const double length = norm(at.alpha);
  scale(at.alpha, 1 / length);
  at.slope = largest * length;
  return true;
}

bool Evaluator::ask_the_host(Linearisation& at) {
  const Member& only = set_.front();
  double g = 0;
  if (set_.size() > 1 || !only.state.differentiate(at.u.data(), &g, at.alpha.data())) return false;
  ++evaluations_;
  at.g = (g - only.shift) / only.scale;
  note_failures(1, at.u.data(), &at.g);
  scale(at.alpha, -sign_ / only.scale);
  return true;
}

void Evaluator::take_differences(Linearisation& at, bool with_value) {
  const size_t n = dimension();
  const size_t offsets = wide_ ? 2 * n : n;
  const double step = wide_ ? std::min(wide_factor * step_, widest_step) : step_;
  const Vector& g = values(offsets + (with_value ? 1 : 0), [&](size_t i, Vector& point) {
    point = at.u;
    if (i < n) point[i] += step;
    if (i >= n && i < offsets) point[i - n] -= step;
  });
  if (with_value) at.g = g.back();
  for (size_t j = 0; j < n; ++j)
    at.alpha[j] = wide_ ? (g[n + j] - g[j]) / (2 * step) : (at.g - g[j]) / step;
}

}  // namespace prumo::reliability
