// The reliability index approach at its plainest: every design is rated, and beta is a constraint.
#include <algorithm>
#include <cmath>
#include <prumo/strategy.hpp>

class RateEveryDesign {
 public:
  static prumo::Info info() {
    return {.name = "PLUGIN_NAME",
            .summary = "Rates every member at every design",
            .limits = "it does not correct a design that the second opinion finds short"};
  }

  explicit RateEveryDesign(const prumo::Node& /*options*/) {}

  prumo::Solution solve(const prumo::Service& service, const std::vector<double>& start,
                        bool refining) const {
    std::vector<std::pair<size_t, size_t>> members;
    for (size_t state = 0; state < service.limit_state_count(); ++state) {
      const prumo::LimitStateInfo& info = service.limit_state(state);
      for (size_t m = 0; m < info.member_count && !std::isnan(info.target_beta); ++m)
        members.emplace_back(state, m);
    }
    // Each holds at 0 or below. A design with no way to fail has an infinite beta.
    const auto shortfalls = [&](const prumo::Design& design, double* values) {
      for (const auto& [state, member] : members) {
        const double beta = design.rate(state, member, {.searching = true}).rank();
        *values++ = service.limit_state(state).target_beta - std::clamp(beta, -far, far);
      }
    };
    const prumo::Optimum optimum =
        service.minimize(service.constraints(members.size(), shortfalls), start, refining);
    std::vector<double> left(members.size());
    shortfalls(service.open(optimum.x), left.data());
    const bool feasible = std::ranges::all_of(left, [](double value) { return value <= slack; });
    return {optimum.x, optimum.outcome, feasible};
  }

 private:
  static constexpr double far = 40;
  static constexpr double slack = 1e-3;
};

PRUMO_STRATEGY(RateEveryDesign)
