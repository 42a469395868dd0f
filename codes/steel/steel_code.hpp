#pragma once

#include <prumo/stability.hpp>
#include <prumo/steel/truss_code.hpp>
#include <string>

#include "steel/member_checks.hpp"
#include "steel/steps.hpp"

namespace prumo::steel {

inline constexpr const char* member_kinds = PRUMO_BAR "|" PRUMO_BEAM_COLUMN "|" PRUMO_NODE;

inline Option effective_lengths_option() {
  return Option::text("effective_lengths",
                      "of columns: the model's, or from the alignment chart of a frame that sways "
                      "or is braced")
      .choices("model|sway|braced");
}

inline EffectiveLengths read_effective_lengths(const Node& options,
                                               const char* otherwise = "model") {
  const Node given = options["effective_lengths"];
  const std::string choice = given ? given.text() : otherwise;
  return choice == "sway"     ? EffectiveLengths::sway
         : choice == "braced" ? EffectiveLengths::braced
                              : EffectiveLengths::model;
}

/// What a standard says of whole frames.
struct FrameRules {
  stability::Method stability;
  double elastic_modulus = 0;
  /// Divisors of the height, where they are not `drift_ratio`; else 0.
  double single_storey_drift = 0, storey_drift = 0;
};

/// A steel code: TrussCode for nodes and for bars that are round or known by their properties, and
/// MemberChecks for the rest.
template <class Rules>
class SteelCode {
 public:
  std::vector<Check> checks(const MemberInfo& member) const {
    if (!members_.takes(member)) return bars_.checks(member);
    std::vector<Check> all = members_.checks(member);
    if (member.kind() != PRUMO_BAR) all.push_back(limits_.describe(member, displacement_clause_));
    return all;
  }

  void check(const Member& member, const CheckResults& results) {
    const MemberInfo info = member.info();
    if (info.kind() == PRUMO_NODE) {
      return limits_.check(member, results,
                           stability_.is_storey(info)        ? frame_.storey_drift
                           : stability_.storeys(member) == 1 ? frame_.single_storey_drift
                                                             : 0);
    }
    if (!members_.takes(info)) return bars_.check(member, results);
    members_.check(member, results);
    limits_.check(member, results);
    if (member.reporting()) bars_.warn_of_strength(member);
  }

  void explain(const Member& member, uint32_t check, Working& working) {
    if (members_.takes(member.info())) members_.explain(member, check, working);
  }

  void calculate(const Member& member, uint32_t check, const Steps& steps) {
    if (check == DisplacementLimits::check_id) return displacement_steps(member, steps);
    if (members_.takes(member.info())) return members_.calculate(member, check, steps);
    for (const Check& listed : bars_.checks(member.info())) {
      if (listed.id == check) bar_steps(member, listed.name, provisions_, steps);
    }
  }

  void unchecked(const Member& member, const Unchecked& list) {
    if (!members_.takes(member.info())) return bars_.unchecked(member, list);
    list_connections(list);
    members_.unchecked(member, list);
    if (member.info().kind() != PRUMO_BAR)
      limits_.list_shear_deformation(member, members_.bending_over_shear_rigidity(), list);
  }

  bool derive(const Member& member, uint32_t property, std::span<double> values) const {
    if (stability_.derive(member, property, values)) return true;
    const std::string_view kind = member.info().kind();
    if (property != PRUMO_ELASTIC_MODULUS || (kind != PRUMO_BAR && kind != PRUMO_BEAM_COLUMN))
      return false;
    std::ranges::fill(values, frame_.elastic_modulus);
    return true;
  }

 protected:
  SteelCode(const Node& options, Rules rules, const Provisions& provisions, const Clauses& clauses,
            MemberChecks members, const FrameRules& frame)
      : bars_(options, std::move(rules), provisions, clauses),
        members_(std::move(members)),
        provisions_(provisions),
        limits_(options),
        displacement_clause_(clauses.displacement),
        frame_(frame),
        stability_(options, frame.stability) {}

 private:
  struct BarChecks : TrussCode<Rules> {
    BarChecks(const Node& options, Rules rules, const Provisions& provisions,
              const Clauses& clauses)
        : TrussCode<Rules>(options, std::move(rules), provisions, clauses) {}
    using TrussCode<Rules>::warn_of_strength;
    void unchecked(const Member& member, const Unchecked& list) const {
      this->list_unchecked(member, list);
    }
  };

  BarChecks bars_;
  MemberChecks members_;
  Provisions provisions_;
  DisplacementLimits limits_;
  const char* displacement_clause_;
  FrameRules frame_;
  stability::Rules stability_;
};

}  // namespace prumo::steel
