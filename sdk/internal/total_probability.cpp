#include <algorithm>
#include <prumo/internal/reshaping.hpp>
#include <prumo/internal/total_probability.hpp>

namespace prumo::internal {
namespace {

/// As shares of Pf. The cases that are left cannot add more than the first. Those without an answer
/// may add the second, and a case that adds more than it has its design point reported.
constexpr double negligible_share = 1e-6;
constexpr double notable_share = 0.01;
/// A held score lies this far inside its value's range, at most, so that rounding cannot leave it.
constexpr double clearance_of_jump = 1e-3;

struct Case {
  std::vector<double> held;
  double weight = 1;
  Estimate rating{};
  double pf = 0;  ///< times the weight
};

/// Each value is held at its likeliest score.
std::vector<Case> all_cases(const std::vector<DiscreteScore>& variables, size_t dimension) {
  std::vector<Case> cases{{std::vector(dimension, not_a_number)}};
  for (const auto& [index, jumps] : variables) {
    if (cases.size() * (jumps.size() + 1) > most_cases) return {};
    std::vector<Case> finer;
    for (size_t i = 0; i <= jumps.size(); ++i) {
      const double from = i > 0 ? jumps[i - 1] : -infinity;
      const double to = i < jumps.size() ? jumps[i] : infinity;
      const double weight = probability_between(from, to);
      if (!(weight > 0)) continue;
      const double clearance = std::min(clearance_of_jump, (to - from) / 3);
      for (Case next : cases) {
        next.held[index] = std::clamp(0.0, from + clearance, to - clearance);
        next.weight *= weight;
        finer.push_back(std::move(next));
      }
    }
    cases = std::move(finer);
  }
  std::ranges::stable_sort(cases, std::greater(), &Case::weight);
  return cases;
}

std::vector<double> with_held(std::vector<double> u, const Case& of) {
  u.resize(of.held.size());
  for (size_t j = 0; j < u.size(); ++j) u[j] = std::isnan(of.held[j]) ? u[j] : of.held[j];
  return u;
}

/// Towards the likeliest case's design point, and as long as g must rise for each unit of beta.
std::vector<double> gradient_of(const std::vector<Case>& cases, double beta) {
  double density = 0;
  for (const Case& one : cases) {
    if (one.rating.slope() > 0)
      density += one.weight * normal_pdf(one.rating.beta) / one.rating.slope();
  }
  if (!(density > 0)) return {};
  const Estimate& first = cases.front().rating;
  std::vector<double> direction = first.slope() > 0 ? first.gradient : std::vector<double>();
  for (double& x : direction) x *= -std::max(first.beta, clearance_of_jump) / first.slope();
  direction = with_held(std::move(direction), cases.front());
  const double length = length_of(direction);
  if (!(length > 0)) return {};
  for (double& x : direction) x *= -normal_pdf(beta) / density / length;
  return direction;
}

}  // namespace

Estimate total_probability(const std::vector<DiscreteScore>& variables, size_t dimension,
                           const std::function<Estimate(const std::vector<double>&)>& rate) {
  Estimate total;
  std::vector<Case> cases = all_cases(variables, dimension);
  if (cases.empty()) {
    total.warnings.push_back("its discrete variables make more than " + std::to_string(most_cases) +
                             " cases, which takes a sampling method");
    return total;
  }
  double pf = 0;
  double safe = 0;
  double pf_all_points = 0;
  double unanswered = 0;
  size_t rated = 0;
  for (; rated < cases.size(); ++rated) {
    Case& one = cases[rated];
    const auto left = static_cast<double>(cases.size() - rated);
    if (left * one.weight < negligible_share * std::min(pf, safe)) break;
    one.rating = rate(one.held);
    total.evaluations += one.rating.evaluations;
    const bool is_answered = one.rating.converged || std::isinf(one.rating.beta);
    one.pf = one.weight * (is_answered ? normal_cdf(-one.rating.beta) : 1);
    (is_answered ? pf : unanswered) += one.pf;
    if (!is_answered) continue;
    safe += one.weight * normal_cdf(one.rating.beta);
    pf_all_points += std::fmax(one.pf, one.weight * one.rating.figure("pf_all_points"));
  }
  cases.resize(rated);
  std::ranges::stable_sort(cases, std::greater(), &Case::pf);
  if (unanswered <= notable_share * pf) {
    total.beta = pf < safe ? -normal_quantile(pf) : normal_quantile(safe);
    total.pf = std::min(pf, 1.0);
    total.converged = std::isfinite(total.beta);
  }
  for (const Case& one : cases) {
    if (one.pf < notable_share * pf) break;
    const bool is_certain = std::isinf(one.rating.beta);
    for (const std::string& warning : one.rating.warnings) {
      if ((!is_certain || !total.converged) && std::ranges::count(total.warnings, warning) == 0)
        total.warnings.push_back(warning);
    }
    if (!total.converged) continue;
    if (is_certain) total.points.push_back(with_held({}, one));
    for (const std::vector<double>& u : one.rating.points)
      total.points.push_back(with_held(u, one));
  }
  if (total.converged) total.gradient = gradient_of(cases, total.beta);
  total.figures.emplace_back("cases", static_cast<double>(rated));
  if (pf_all_points > pf) total.figures.emplace_back("pf_all_points", pf_all_points);
  return total;
}

void lend(const Estimate& estimate, const std::function<void(const prumo_rating&)>& take) {
  std::vector<double> points;
  std::vector<prumo_figure> figures;
  std::vector<const char*> warnings;
  for (const std::vector<double>& u : estimate.points)
    points.insert(points.end(), u.begin(), u.end());
  for (const auto& [name, value] : estimate.figures) figures.push_back({name.c_str(), value});
  for (const std::string& warning : estimate.warnings) warnings.push_back(warning.c_str());
  const auto data = [](const std::vector<double>& v) { return v.empty() ? nullptr : v.data(); };
  take({sizeof(prumo_rating),
        estimate.converged ? 1U : 0U,
        estimate.beta,
        estimate.pf,
        estimate.cov,
        estimate.pf_lower,
        estimate.pf_upper,
        estimate.performance,
        estimate.evaluations,
        estimate.invalid,
        estimate.points.size(),
        data(points),
        data(estimate.gradient),
        figures.size(),
        figures.data(),
        estimate.curve.size(),
        data(estimate.curve),
        data(estimate.curve_lower),
        data(estimate.curve_upper),
        warnings.size(),
        warnings.data()});
}

}  // namespace prumo::internal
