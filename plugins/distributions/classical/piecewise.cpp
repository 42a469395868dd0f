#include "piecewise.hpp"

#include <algorithm>
#include <map>
#include <prumo/normal.hpp>

namespace prumo::laws {
namespace {

/// A sum of shares may miss 1 by this much.
constexpr double rounding_of_sums = 1e-12;

std::vector<Node> list_of(const Node& list, const std::string& example) {
  if (!list.is_list() || list.items().empty()) list.fail("expected a list, such as " + example);
  return list.items();
}

void expect_as_many(const Node& list, const std::vector<Node>& others, const std::string& name) {
  if (list.items().size() == others.size()) return;
  list.fail("it has " + std::to_string(list.items().size()) + " items, and " + name + " has " +
            std::to_string(others.size()) + "; give one for each");
}

}  // namespace

Info Triangular::info() {
  const auto corner = [](const char* name, const char* help) {
    return Option::input(name, PRUMO_UNIT_OF_VARIABLE, help).required();
  };
  return {.name = "triangular",
          .summary = "A likeliest value between two bounds",
          .example = "min = 6\nmode = 9\nmax = 15",
          .options = {corner("min", "the lower bound"), corner("mode", "the likeliest value"),
                      corner("max", "the upper bound")}};
}

Triangular::Triangular(const Node& options)
    : options_(options),
      min_(options["min"].input(PRUMO_UNIT_OF_VARIABLE)),
      mode_(options["mode"].input(PRUMO_UNIT_OF_VARIABLE)),
      max_(options["max"].input(PRUMO_UNIT_OF_VARIABLE)) {}

double Triangular::Law::at(double u) const {
  const double range = max - min;
  const double below = normal_cdf(u);
  const double above = normal_cdf(-u);
  // Where the mode is a bound, one root less the other would cancel.
  if (mode == min)
    return u < 0 ? min + range * below / (1 + std::sqrt(above)) : max - range * std::sqrt(above);
  if (mode == max)
    return u > 0 ? max - range * above / (1 + std::sqrt(below)) : min + range * std::sqrt(below);
  return below * range < mode - min ? min + std::sqrt(below * range * (mode - min))
                                    : max - std::sqrt(above * range * (max - mode));
}

Triangular::Law Triangular::fix(const Parameters& values) const {
  const double min = values[min_];
  const double mode = values[mode_];
  const double max = values[max_];
  if (!(min < max)) options_["min"].fail("min must be below max");
  if (!(mode >= min && mode <= max)) options_["mode"].fail("the mode must lie from min to max");
  return {min, mode, max, (min + mode + max) / 3,
          std::hypot(max - min, mode - min, max - mode) / 6};
}

double Triangular::value_at(const Parameters& values, double u) const {
  const Law law{values[min_], values[mode_], values[max_], 0, 0};
  return law.min <= law.mode && law.mode <= law.max ? law.at(u) : not_a_number;
}

const char* Triangular::moment(uint32_t which) {
  if (which == PRUMO_MOMENT_MEAN) return "(min + mode + max) / 3";
  return which == PRUMO_MOMENT_STD ? "hypot(max - min, hypot(mode - min, max - mode)) / 6"
                                   : nullptr;
}

Info Discrete::info() {
  return {.name = "discrete",
          .summary = "One of a list of values",
          .example = "values = [7, 10, 12]\nweights = [0.1, 0.6, 0.3]",
          .options = {
              Option::data("values", "a list of constants").required(),
              Option::data("weights", "in proportion to their probabilities; equal by default")}};
}

Discrete::Discrete(const Node& options) {
  const std::vector<Node> values = list_of(options["values"], "[0.7, 1]");
  const Node list = options["weights"];
  const std::vector<Node> weights = list ? list_of(list, "[0.01, 0.99]") : std::vector<Node>();
  if (list) expect_as_many(list, values, "values");
  std::map<double, double> atoms;
  double total = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    const double value = values[i].number(PRUMO_UNIT_OF_VARIABLE);
    const double weight = list ? weights[i].number() : 1;
    if (weight < 0) weights[i].fail("a weight must not be negative");
    if (weight > 0) atoms[value] += weight;
    total += weight;
  }
  if (!(total > 0) || std::isinf(total)) list.fail("the weights must add up to more than 0");
  std::vector<double> above(atoms.size() + 1);  // summed from the top, to keep a rare one's digits
  size_t place = atoms.size();
  for (auto atom = atoms.rbegin(); atom != atoms.rend(); ++atom, --place)
    above[place - 1] = above[place] + atom->second / total;
  double below = 0;
  for (const auto& [value, weight] : atoms) {
    if (!values_.empty())
      jumps_.push_back(below < 0.5 ? normal_quantile(below)
                                   : -normal_quantile(above[values_.size()]));
    values_.push_back(value);
    below += weight / total;
    mean_ += weight / total * value;
  }
  for (const auto& [value, weight] : atoms)
    std_ += weight / total * (value - mean_) * (value - mean_);
  std_ = std::sqrt(std_);
}

double Discrete::Law::at(double u) const {
  if (std::isnan(u)) return u;
  return lists
      ->values_[static_cast<size_t>(std::ranges::lower_bound(jumps(), u) - jumps().begin())];
}

Info Tabulated::info() {
  return {.name = "table",
          .summary = "A distribution function, straight between its points",
          .example = "x = [6, 9, 11, 15]\ncdf = [0, 0.3, 0.8, 1]",
          .options = {Option::data("x", "a list of constants that rise").required(),
                      Option::data("cdf", "the probability up to each, from 0 to 1").required()}};
}

Tabulated::Tabulated(const Node& options) {
  const std::vector<Node> values = list_of(options["x"], "[6, 9, 15]");
  const std::vector<Node> shares = list_of(options["cdf"], "[0, 0.3, 1]");
  expect_as_many(options["cdf"], values, "x");
  for (size_t i = 0; i < values.size(); ++i) {
    x_.push_back(values[i].number(PRUMO_UNIT_OF_VARIABLE));
    cdf_.push_back(shares[i].number());
    if (std::abs(cdf_[i] - 1) <= rounding_of_sums && i + 1 == values.size()) cdf_[i] = 1;
    if (cdf_[i] < 0 || cdf_[i] > 1) shares[i].fail("a probability lies from 0 to 1");
    if (i > 0 && !(x_[i] > x_[i - 1]))
      values[i].fail("the table is not monotone: each x must be above the one before");
    if (i > 0 && cdf_[i] < cdf_[i - 1])
      shares[i].fail("the table is not monotone: cdf must not fall; it adds up the probabilities");
  }
  if (cdf_.front() != 0 || cdf_.back() != 1) {
    options["cdf"].fail(
        "it must start at 0 and end at 1, since the tails decide Pf; add the least and the "
        "greatest possible x");
  }
  for (size_t i = 1; i < x_.size(); ++i) mean_ += (cdf_[i] - cdf_[i - 1]) * (x_[i - 1] + x_[i]) / 2;
  for (size_t i = 1; i < x_.size(); ++i) {
    const double from = x_[i - 1] - mean_;
    const double to = x_[i] - mean_;
    std_ += (cdf_[i] - cdf_[i - 1]) * (from * from + from * to + to * to) / 3;
  }
  std_ = std::sqrt(std_);
}

// Each half is measured from its own end, where the digits are.
double Tabulated::Law::at(double u) const {
  if (std::isnan(u)) return u;
  const std::vector<double>& cdf = lists->cdf_;
  const std::vector<double>& x = lists->x_;
  const double tail = normal_cdf(-std::abs(u));
  const auto is_before = [&](double p) { return u < 0 ? p <= tail : 1 - p > tail; };
  const auto i = static_cast<size_t>(std::ranges::partition_point(cdf, is_before) - cdf.begin());
  const double slope = (x[i] - x[i - 1]) / (cdf[i] - cdf[i - 1]);
  return u < 0 ? x[i - 1] + (tail - cdf[i - 1]) * slope : x[i] - (tail - (1 - cdf[i])) * slope;
}

}  // namespace prumo::laws
