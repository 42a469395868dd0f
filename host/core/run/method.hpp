#pragma once

#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/core/problem/space.hpp"

namespace prumo::host {

inline constexpr double no_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double endless = std::numeric_limits<double>::infinity();

/// The host's own copy of a prumo_rating.
struct Rating {
  bool converged = false;
  double beta = no_number;
  double pf = no_number;
  double cov = no_number;
  double pf_lower = no_number;
  double pf_upper = no_number;
  double performance = no_number;
  uint64_t evaluations = 0;
  uint64_t invalid = 0;
  size_t point_count = 0;
  std::vector<double> point{};  ///< the nearest design point
  std::vector<double> gradient{};
  std::vector<std::pair<std::string, double>> figures{};
  std::vector<double> curve{};
  std::vector<double> curve_lower{};
  std::vector<double> curve_upper{};
  std::vector<std::string> warnings{};

  /// The length of the gradient, or NaN.
  double slope() const;
  bool saw_no_failure() const { return std::isnan(pf) && pf_upper > 0; }
  /// Beta, or the infinity that stands for it when no sample failed or all did.
  double rank() const;
};

struct Request {
  bool searching = false;
  std::span<const double> start{};
  double shift = 0;         ///< taken from g
  bool fresh_seed = false;  ///< other random numbers than the search has seen
};

/// A reliability plugin with its options. Any thread may use it.
class Method {
 public:
  Method(const Plugin& plugin, Problem& problem);

  const Plugin& plugin() const { return setup_.plugin(); }
  bool samples() const { return plugin().has(PRUMO_TRAIT_SAMPLING); }
  bool knows_time() const { return plugin().has(PRUMO_TRAIT_TIME); }
  bool inverts() const { return inverse_ != nullptr; }
  Rating rate(const Space& space, size_t mode, const Request& request);
  /// Only if it inverts().
  Rating invert(const Space& space, size_t mode, double target, const Request& request);

 private:
  template <class Call>
  Rating ask(const Space& space, size_t mode, const Request& request, Call call);

  Setup setup_;
  const prumo_inverse* inverse_;
  Pool<Instance> instances_;
  std::mutex one_at_a_time_;
};

/// Which method serves which limit state.
class Methods {
 public:
  explicit Methods(Problem& problem);

  Method& of(const LimitState& state) const { return *chosen_[index(state)]; }
  /// Null if this limit state is not to be verified.
  Method* verifier(const LimitState& state) const { return verifiers_[index(state)]; }
  /// A method that finds the worst point at a target beta, or null.
  Method* locator(const LimitState& state);

 private:
  size_t index(const LimitState& state) const {
    return static_cast<size_t>(&state - problem_.limit_states.data());
  }
  Method& get(const Plugin& plugin);
  const Plugin& choose(const LimitState& state) const;
  const Plugin* choose_verifier(const LimitState& state) const;

  Problem& problem_;
  std::vector<std::unique_ptr<Method>> all_;
  std::vector<Method*> chosen_;
  std::vector<Method*> verifiers_;
};

double length_of(std::span<const double> vector);

}  // namespace prumo::host
