#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <prumo/internal/score_table.hpp>

namespace prumo::internal {
namespace {

constexpr double table_reach = 8.5;
constexpr double pieces_per_unit = 32;
constexpr auto piece_count = static_cast<size_t>(2 * table_reach * pieces_per_unit);
constexpr size_t terms = 6;
constexpr double table_tolerance = 1e-10;

double horner(const double* c, double t) {
  return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5]))));
}

/// The polynomial through Chebyshev's nodes: Newton's divided differences, multiplied out.
template <size_t count, class Function>
std::array<double, count> interpolate(const Function& exact, double from, double to) {
  std::array<long double, count> nodes{};
  std::array<long double, count> c{};
  for (size_t j = 0; j < count; ++j) {
    const double node = std::lerp(
        from, to, (1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / count)) / 2);
    nodes[j] = node;
    c[j] = exact(node);
  }
  for (size_t order = 1; order < count; ++order) {
    for (size_t j = count - 1; j >= order; --j)
      c[j] = (c[j] - c[j - 1]) / (nodes[j] - nodes[j - order]);
  }
  for (size_t order = count - 1; order-- > 0;) {
    for (size_t j = order; j + 1 < count; ++j) c[j] -= nodes[order] * c[j + 1];
  }
  std::array<double, count> coefficients{};
  std::ranges::copy(c, coefficients.begin());
  return coefficients;
}

}  // namespace

ScoreTable::ScoreTable(std::function<double(double)> exact) : exact_(std::move(exact)) {
  pieces_.assign(piece_count * terms, 0);
  for (size_t piece = 0; piece < piece_count; ++piece) {
    const auto in_piece = [&](double t) {
      return exact_((static_cast<double>(piece) + t) / pieces_per_unit - table_reach);
    };
    double* c = &pieces_[piece * terms];
    std::ranges::copy(interpolate<terms>(in_piece, 0, 1), c);
    // The error is greatest at the ends. A piece that misses is left to the exact function.
    if (!(std::abs(c[0] - in_piece(0)) <= table_tolerance * (std::abs(c[0]) + std::abs(c[1]))))
      c[0] = std::nan("");
  }
  // Nearly all samples lie in the middle, where one polynomial needs no look-up and so vectorises.
  middle_.beyond = [this](double u) { return look_up(u); };
  for (const double half : {3.0, 2.0}) {
    middle_.coefficients = interpolate<Approximation::terms>(exact_, -half, half);
    middle_.reach = half;
    bool is_exact = true;
    for (double u = -0.9999 * half; u < half; u += 0.9999 * half / 16) {
      double found = 0;
      vector_approximate(1, &u, &found, middle_);
      is_exact = is_exact && std::abs(found - exact_(u)) <=
                                 table_tolerance * std::abs(exact_(u + 0.5) - exact_(u - 0.5));
    }
    if (is_exact) return;
  }
  middle_.reach = 0;
}

double ScoreTable::look_up(double u) const {
  const double place = (u + table_reach) * pieces_per_unit;
  if (!(place >= 0 && place < piece_count)) return exact_(u);
  const auto piece = static_cast<int>(place);
  const double h = horner(&pieces_[static_cast<size_t>(piece) * terms], place - piece);
  return std::isnan(h) ? exact_(u) : h;
}

}  // namespace prumo::internal
