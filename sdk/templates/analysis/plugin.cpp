// The mean and standard deviation of a formula at the study's design, by sampling.
#include <cmath>
#include <prumo/analysis.hpp>
#include <prumo/random.hpp>

class Moments {
 public:
  static prumo::Info info() {
    using prumo::Option;
    return {.name = "PLUGIN_NAME",
            .summary = "The mean and standard deviation of a formula, in SI",
            .example = "of = \"trial\"",
            .options = {Option::input("of", PRUMO_UNIT_OF_VARIABLE, "the formula").required(),
                        Option::integer("samples", "how many").fallback("20000").range(2, 1e7)}};
  }

  explicit Moments(const prumo::Node& options)
      : formula_(options["of"].input(PRUMO_UNIT_OF_VARIABLE)),
        samples_(static_cast<size_t>(options["samples"].integer())) {}

  prumo::Answer analyse(const prumo::Service& service, const prumo::Cases& /*cases*/) const {
    std::vector<double> u(samples_ * service.limit_state(formula_.index).dimension);
    prumo::Random random({service.seed(), 0});
    for (double& score : u) score = prumo::normal_quantile(random.uniform());
    std::vector<double> values(samples_);
    service.open(service.design()).evaluate(formula_.index, samples_, u.data(), values.data());

    const auto count = static_cast<double>(samples_);
    double mean = 0;
    double variance = 0;
    for (const double value : values) mean += value / count;
    for (const double value : values) variance += (value - mean) * (value - mean) / (count - 1);
    const double std = std::sqrt(variance);

    // Tables and figures under "display" reach the terminal and the report.
    const prumo::Display display{"From " + std::to_string(samples_) + " samples, in SI.",
                                 {{"moments", "Moments", {{"mean"}, {"std"}}, {{mean, std}}}}};
    return prumo::Answer::table().add("mean", mean).add("std", std).add("display", display);
  }

 private:
  prumo::Input formula_;
  size_t samples_;
};

PRUMO_ANALYSIS(Moments)
