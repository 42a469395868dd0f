// The ten laws that are given by their mean and spread. They share a library, which loads sooner
// than ten would.
#include <optional>
#include <prumo/distribution.hpp>

#include "moments.hpp"
#include "process.hpp"

namespace prumo::laws {
namespace {

struct Description {
  const char* name;
  const char* other_names;
  const char* summary;
};

/// In the order of Family.
constexpr Description descriptions[] = {
    {"normal", "gaussian", "Gauss's law"},
    {"lognormal", "log-normal", "A variable whose logarithm is normal"},
    {"gumbel", "gumbel-max", "Extreme values of type I, the largest"},
    {"gumbel-min", "", "Extreme values of type I, the smallest"},
    {"uniform", "", "Equally likely between two bounds"},
    {"exponential", "", "The time between independent events"},
    {"weibull", "", "Extreme values of type III, the smallest"},
    {"frechet", "fréchet", "Extreme values of type II, the largest"},
    {"gamma", "", "A sum of exponential variables"},
    {"beta", "", "Any skew between two bounds"}};

std::vector<Option> options_of(Family family) {
  const auto own = [](const char* name, const char* help) {
    return Option::input(name, PRUMO_UNIT_OF_VARIABLE, help);
  };
  std::vector<Option> options{own("mean", "the variable's own mean")};
  if (family != Family::uniform) options[0].required();
  if (family != Family::exponential) {
    options.push_back(own("std", "its standard deviation"));
    options.push_back(Option::input("cov", "", "or its coefficient of variation"));
  }
  if (family == Family::beta) {
    options.push_back(own("min", "the lower bound").required());
    options.push_back(own("max", "the upper bound").required());
  } else if (family == Family::uniform) {
    options.push_back(own("min", "the lower bound, in place of mean and spread"));
    options.push_back(own("max", "the upper bound"));
  } else if (family > Family::uniform || family == Family::lognormal) {
    options.push_back(own("min", "the lower bound; 0 by default"));
  }
  return options;
}

class ByMoments {
 public:
  ByMoments(Family family, const Node& options) : family_(family), options_(options) {
    for (size_t i = 0; i < std::size(keys); ++i) {
      nodes_[i] = options[keys[i]];
      if (nodes_[i]) inputs_[i] = nodes_[i].input(i == cov ? "" : PRUMO_UNIT_OF_VARIABLE);
    }
    if (family == Family::uniform && (nodes_[min] || nodes_[max] || !nodes_[mean])) {
      for (const Key key : {min, max}) nodes_[key].text();
      for (const Key key : {mean, deviation, cov}) {
        if (nodes_[key]) nodes_[key].fail("give either min and max, or mean and std");
      }
    } else if (family != Family::exponential) {
      if (nodes_[deviation] && nodes_[cov]) nodes_[cov].fail("give either std or cov, not both");
      if (!nodes_[deviation] && !nodes_[cov])
        options.fail("the spread is missing; add std, or cov = 0.1 for 10 %");
      if (nodes_[cov] && !nodes_[mean].is_text() && inputs_[mean]->value == 0)
        nodes_[cov].fail("a mean of 0 has no cov; give std");
    }
  }

  Marginal fix(const Parameters& values) const {
    const auto at = [&](Key key) { return inputs_[key] ? values[*inputs_[key]] : not_a_number; };
    Marginal law = make_marginal(family_, {at(mean), at(deviation), at(cov), at(min), at(max)});
    const auto varies = [&](Key key) { return inputs_[key] && inputs_[key]->varies != 0; };
    law.shape_lasts = !varies(deviation) && !varies(cov) && !varies(min) && !varies(max) &&
                      (!varies(mean) || (inputs_[cov] && !inputs_[min]));
    if (law.fault == nullptr) return law;
    for (size_t i = 0; i < std::size(keys); ++i) {
      if (nodes_[i] && std::string_view(keys[i]) == law.faulty_key) nodes_[i].fail(law.fault);
    }
    options_.fail(law.fault);
  }

  const char* moment(uint32_t which) const {
    if (which == PRUMO_MOMENT_MEAN) return inputs_[mean] ? "mean" : "(min + max) / 2";
    if (which != PRUMO_MOMENT_STD) return nullptr;
    if (family_ == Family::exponential) return inputs_[min] ? "mean - min" : "mean";
    return inputs_[deviation] ? "std" : inputs_[cov] ? "cov * abs(mean)" : "(max - min) / sqrt(12)";
  }

 private:
  enum Key { mean, deviation, cov, min, max };
  static constexpr const char* keys[] = {"mean", "std", "cov", "min", "max"};

  Family family_;
  Node options_;
  Node nodes_[std::size(keys)];
  std::optional<Input> inputs_[std::size(keys)];
};

template <Family family>
struct Classical : ByMoments {
  static constexpr Description description = descriptions[static_cast<size_t>(family)];
  static constexpr const char* other_names = description.other_names;

  static Info info() {
    return {.name = description.name,
            .summary = description.summary,
            .example = family == Family::exponential ? "mean = 10"
                       : family == Family::beta      ? "mean = 10\nstd = 2\nmin = 0\nmax = 30"
                                                     : "mean = 10\nstd = 2",
            .traits = family == Family::normal ? uint32_t{PRUMO_TRAIT_TIME} : 0,
            .options = options_of(family)};
  }
  static const void* extension(const char* id) {
    const bool asked = family == Family::normal && std::string_view(id) == PRUMO_EXTENSION_PROCESS;
    return asked ? &gaussian_arma : nullptr;
  }

  explicit Classical(const Node& options) : ByMoments(family, options) {}
};

template <size_t... families>
const prumo_library* library_of(std::index_sequence<families...> /*unused*/) {
  static const prumo_plugin* const plugins[] = {
      detail::library<detail::DistributionGlue<Classical<static_cast<Family>(families)>>>()
          ->plugins[0]...};
  static const prumo_library entry{sizeof entry, PRUMO_ABI_VERSION, std::size(plugins), plugins};
  return &entry;
}

}  // namespace
}  // namespace prumo::laws

extern "C" PRUMO_EXPORT const prumo_library* prumo_entry() {
  using namespace prumo::laws;
  return library_of(std::make_index_sequence<std::size(descriptions)>());
}
