// The logistic distribution, by its mean and standard deviation.
#include <cmath>
#include <numbers>
#include <prumo/distribution.hpp>
#include <prumo/normal.hpp>

class Logistic {
 public:
  static prumo::Info info() {
    using prumo::Option;
    return {.name = "PLUGIN_NAME",
            .summary = "The logistic distribution",
            .example = "mean = 10\nstd = 2",
            .options = {
                Option::input("mean", PRUMO_UNIT_OF_VARIABLE, "the mean").required(),
                Option::input("std", PRUMO_UNIT_OF_VARIABLE, "the standard deviation").required()}};
  }

  explicit Logistic(const prumo::Node& options)
      : std_node_(options["std"]),
        mean_(options["mean"].input(PRUMO_UNIT_OF_VARIABLE)),
        std_(std_node_.input(PRUMO_UNIT_OF_VARIABLE)) {}

  struct Law {
    double mean;
    double std;

    /// The quantile at Phi(u). Each tail has its own Phi, since 1 - Phi(u) rounds to 0.
    double at(double u) const {
      const double odds = prumo::normal_cdf(u) / prumo::normal_cdf(-u);
      return mean + std * std::numbers::sqrt3 / std::numbers::pi * std::log(odds);
    }
  };

  /// The parameters may follow the design, so this is asked at each one, from any thread.
  Law fix(const prumo::Parameters& values) const {
    if (!(values[std_] > 0)) std_node_.fail("std must be above 0");
    return {values[mean_], values[std_]};
  }

  /// Lets checks and constraints use the mean where it follows the design.
  const char* moment(uint32_t which) const {
    return which == PRUMO_MOMENT_MEAN ? "mean" : which == PRUMO_MOMENT_STD ? "std" : nullptr;
  }

 private:
  prumo::Node std_node_;
  prumo::Input mean_;
  prumo::Input std_;
};

PRUMO_DISTRIBUTION(Logistic)
