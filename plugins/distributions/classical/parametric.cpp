#include "parametric.hpp"

#include <algorithm>

#include "copulas.hpp"
#include "fit.hpp"
#include "process.hpp"

namespace prumo::laws {
namespace {

struct Key {
  const char* name;
  double Given::*field;
  bool has_unit;
  const char* help;
};

constexpr Key all_keys[] = {
    {"mean", &Given::mean, true, "the variable's own mean"},
    {"std", &Given::std, true, "its standard deviation"},
    {"cov", &Given::cov, false, "or its coefficient of variation"},
    {"location", &Given::location, true, "in place of the mean"},
    {"median", &Given::median, true, "in place of the mean"},
    {"scale", &Given::scale, true, "in place of the spread"},
    {"log_std", &Given::log_std, false, "the standard deviation of the logarithm"},
    {"log_scale", &Given::log_scale, false, "the scale of the logarithm"},
    {"shape", &Given::shape, false, "the shape parameter"},
    {"alpha", &Given::alpha, false, "the shape at the lower bound, in place of mean and spread"},
    {"beta", &Given::beta, false, "the shape at the upper bound"},
    {"degrees", &Given::degrees, false, "the degrees of freedom"},
    {"min", &Given::min, true, "the lower bound; 0 where it may be left out"},
    {"max", &Given::max, true, "the upper bound"}};

/// Lists of keys are between spaces.
struct Description {
  const char* name;
  const char* summary;
  const char* by_moments;
  const char* own;     ///< in their place
  const char* always;  ///< with either. Only a lone min may be left out
  const char* mean;    ///< these two as formulas of its own parameters, where MIN is min or 0
  const char* std;
  const char* example = "mean = 10\nstd = 2";
};

constexpr const char* usual = "mean std cov";

/// In the order of Family.
constexpr Description descriptions[] = {
    {"normal", "Gauss's law", usual, "", "", "", ""},
    {"lognormal", "A variable whose logarithm is normal", usual, "median log_std", "min",
     "MIN + (median - MIN) * exp(log_std^2 / 2)",
     "(median - MIN) * sqrt(exp(2 * log_std^2) - exp(log_std^2))"},
    {"gumbel", "Extreme values of type I, the largest", usual, "location scale", "",
     "location + 0.5772156649015329 * scale", "scale * pi / sqrt(6)"},
    {"gumbel-min", "Extreme values of type I, the smallest", usual, "location scale", "",
     "location - 0.5772156649015329 * scale", "scale * pi / sqrt(6)"},
    {"uniform", "Equally likely between two bounds", usual, "min max", "", "(min + max) / 2",
     "(max - min) / sqrt(12)"},
    {"exponential", "The time between independent events", "mean", "scale", "min", "MIN + scale",
     "scale", "mean = 10"},
    {"weibull", "Extreme values of type III, the smallest", usual, "scale shape", "min",
     "MIN + scale * gamma(1 + 1 / shape)",
     "scale * sqrt(gamma(1 + 2 / shape) - gamma(1 + 1 / shape)^2)"},
    {"frechet", "Extreme values of type II, the largest", usual, "scale shape", "min",
     "MIN + scale * gamma(1 - 1 / shape)",
     "scale * sqrt(gamma(1 - 2 / shape) - gamma(1 - 1 / shape)^2)"},
    {"gamma", "A sum of exponential variables", usual, "scale shape", "min", "MIN + scale * shape",
     "scale * sqrt(shape)"},
    {"beta", "Any skew between two bounds", usual, "alpha beta", "min max",
     "min + (max - min) * alpha / (alpha + beta)",
     "(max - min) * sqrt(alpha * beta / (alpha + beta + 1)) / (alpha + beta)",
     "mean = 10\nstd = 2\nmin = 0\nmax = 30"},
    {"gev", "Generalised extreme values, the largest; a shape above 0 is the heavy tail", usual,
     "location scale", "shape",
     "location + scale * if(shape == 0, 0.5772156649015329, (gamma(1 - shape) - 1) / shape)",
     "scale * if(shape == 0, pi / sqrt(6), sqrt(gamma(1 - 2 * shape) - gamma(1 - shape)^2) / "
     "abs(shape))",
     "location = 10\nscale = 2\nshape = 0.1"},
    {"student", "Student's t: the predictive law of a normal sample", "", "location scale degrees",
     "", "location", "scale * sqrt(degrees / (degrees - 2))",
     "location = 10\nscale = 2\ndegrees = 9"},
    {"log-student", "A variable whose logarithm is Student's: that of a lognormal sample", "",
     "median log_scale degrees", "", "", "", "median = 10\nlog_scale = 0.1\ndegrees = 29"}};

const Description& description_of(Family family) {
  return descriptions[static_cast<size_t>(family)];
}

bool lists(const std::string& keys, const std::string& key) {
  return (" " + keys + " ").find(" " + key + " ") != std::string::npos;
}

bool takes(const Description& law, const char* key) {
  return lists(law.by_moments, key) || lists(law.own, key) || lists(law.always, key);
}

std::string with_every(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

}  // namespace

Info Parametric::info(Family family) {
  const Description& law = description_of(family);
  Info info{.name = law.name,
            .summary = law.summary,
            .example = law.example,
            .traits = family == Family::normal ? uint32_t{PRUMO_TRAIT_TIME} : 0};
  for (const Key& key : all_keys) {
    if (!takes(law, key.name)) continue;
    info.options.push_back(
        Option::input(key.name, key.has_unit ? PRUMO_UNIT_OF_VARIABLE : "", key.help));
    const bool has_no_other_way = lists(law.by_moments, key.name) ? *law.own == '\0'
                                  : lists(law.own, key.name)      ? *law.by_moments == '\0'
                                                             : std::string(law.always) != "min";
    if (has_no_other_way && key.field != &Given::std && key.field != &Given::cov)
      info.options.back().required();
  }
  return info;
}

const void* Parametric::extension(Family family, const char* id) {
  const std::string_view asked = id;
  if (asked == PRUMO_EXTENSION_FIT) return fitter_of(family);
  if (family != Family::normal) return nullptr;
  if (asked == PRUMO_EXTENSION_COPULAS) return &classical_copulas;
  return asked == PRUMO_EXTENSION_PROCESS ? &gaussian_arma : nullptr;
}

Parametric::Parametric(Family family, const Node& options) : family_(family), options_(options) {
  const Description& law = description_of(family);
  for (const Key& key : all_keys) {
    const Node node = options[key.name];
    if (!node) continue;
    const Input input = node.input(key.has_unit ? PRUMO_UNIT_OF_VARIABLE : "");
    parameters_.push_back({key.name, key.field, node, input});
    has_own_parameters_ = has_own_parameters_ || lists(law.own, key.name);
    const bool only_scales = key.field == &Given::mean ? options["cov"] && !options["min"]
                                                       : lists("location median scale", key.name);
    shape_lasts_ = shape_lasts_ && (input.varies == 0 || only_scales);
  }
  check_keys();
  const char* std = family == Family::exponential ? "mean - MIN"
                    : find("std") != nullptr      ? "std"
                                                  : "cov * abs(mean)";
  const char* start = find("min") != nullptr ? "min" : "0";
  moments_[PRUMO_MOMENT_MEAN] = with_every(has_own_parameters_ ? law.mean : "mean", "MIN", start);
  moments_[PRUMO_MOMENT_STD] = with_every(has_own_parameters_ ? law.std : std, "MIN", start);
}

const Parametric::Parameter* Parametric::find(std::string_view key) const {
  const auto found = std::ranges::find(parameters_, key, &Parameter::key);
  return found != parameters_.end() ? &*found : nullptr;
}

void Parametric::check_keys() const {
  const Description& law = description_of(family_);
  const std::string own = with_every(law.own, " ", " and ");
  const std::string moments = family_ == Family::exponential ? "mean" : "mean and std";
  if (has_own_parameters_) {
    for (const Key& key : all_keys) {
      if (lists(law.own, key.name)) options_[key.name].text();
      if (lists(law.by_moments, key.name) && options_[key.name])
        options_[key.name].fail("give either " + own + ", or " + moments);
    }
    return;
  }
  const Parameter* mean = find("mean");
  const Parameter* cov = find("cov");
  if (mean == nullptr) options_.fail("'mean' is missing; add it, or give " + own);
  if (family_ == Family::exponential) return;
  if (options_["std"] && cov != nullptr) cov->node.fail("give either std or cov, not both");
  if (!options_["std"] && cov == nullptr)
    options_.fail("the spread is missing; add std, or cov = 0.1 for 10 %");
  if (cov != nullptr && !mean->node.is_text() && mean->input.value == 0)
    cov->node.fail("a mean of 0 has no cov; give std");
}

Placement Parametric::place(const Parameters& values, Given& given) const {
  for (const Parameter& parameter : parameters_) {
    given.*parameter.field = values[parameter.input];
    if (std::isnan(given.*parameter.field))
      return {{}, not_a_number, not_a_number, parameter.key, "it has no value at this design"};
  }
  return has_own_parameters_ ? by_own_parameters(family_, given) : by_moments(family_, given);
}

Marginal Parametric::fix(const Parameters& values) const {
  Given given;
  const Placement placement = place(values, given);
  if (placement.fault != nullptr) {
    const Parameter* blamed = find(placement.faulty_key);
    (blamed != nullptr ? blamed->node : options_).fail(placement.fault);
  }
  Marginal law(placement, given);
  law.shape_lasts = shape_lasts_;
  return law;
}

double Parametric::value_at(const Parameters& values, double u) const {
  Given given;
  const Placement placement = place(values, given);
  return placement.location + placement.scale * placement.standard.at(u);
}

const char* Parametric::moment(uint32_t which) const {
  return which < std::size(moments_) && !moments_[which].empty() ? moments_[which].c_str()
                                                                 : nullptr;
}

}  // namespace prumo::laws
