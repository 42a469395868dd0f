#pragma once

#include <prumo/ext/service.h>

#include <array>
#include <memory>
#include <prumo/estimate.hpp>
#include <span>
#include <vector>

#include "host/core/problem/space.hpp"

namespace prumo::host {

struct Request {
  bool searching = false;
  std::span<const double> start{};
  double shift = 0;                 ///< taken from g
  double invert_at = not_a_number;  ///< the beta of an inverse analysis
  /// A second opinion draws other random numbers than the search and the first method have seen.
  bool is_second_opinion = false;
  double claimed_beta = not_a_number;
};

/// A reliability plugin with its options. Any thread may use it.
class Method {
 public:
  /// One that is `by_cases` is given no discrete variable, but each of their values in turn.
  Method(const Plugin& plugin, Problem& problem, bool by_cases = false);

  const Plugin& plugin() const { return setup_.plugin(); }
  const prumo_method_info& info() const { return info_; }
  bool is_by_cases() const { return by_cases_; }
  bool samples() const { return plugin().has(PRUMO_TRAIT_SAMPLING); }
  void rate(const Space& space, const Mode& mode, const Request& request,
            const std::function<void(const prumo_rating&)>& take);
  Estimate rate(const Space& space, const Mode& mode, const Request& request);

 private:
  void rate_whole(const Space& space, const Mode& mode, const Request& request,
                  const std::function<void(const prumo_rating&)>& take);
  Estimate rate_cases(const Space& space, const Mode& mode, const Request& request);

  Setup setup_;
  bool by_cases_;
  const prumo_inverse* inverse_;
  prumo_method_info info_;
  Pool<Instance> instances_;
  std::mutex one_at_a_time_;
};

/// Which methods serve which limit state.
class Methods {
 public:
  explicit Methods(Problem& problem);

  struct Choice {
    std::array<Method*, 3> by_role{};  ///< by PRUMO_METHOD_*; null where there is none
    bool is_named = false;             ///< the study names its own method
    const char* unverified = nullptr;  ///< why there is no verifier
  };
  const Choice& of(size_t state) const { return choices_[state]; }

 private:
  Method* get(const Plugin* plugin, const LimitState& state);
  const Plugin& choose(const LimitState& state) const;
  const Plugin* choose_verifier(const LimitState& state, Choice& choice) const;

  Problem& problem_;
  std::vector<std::unique_ptr<Method>> all_;
  std::vector<Choice> choices_;
};

}  // namespace prumo::host
