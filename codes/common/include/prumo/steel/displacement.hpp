#pragma once

#include <prumo/code.hpp>
#include <string>
#include <vector>

namespace prumo::steel {

/// Limits on the elastic displacement of nodes and the deflection of beams.
class DisplacementLimits {
 public:
  /// Clear of the ids that a code gives its own checks.
  static constexpr uint32_t check_id = 1000;

  /// A code's `options` with those read here, and its default divisors of span and height.
  static std::vector<Option> with_options(std::vector<Option> options, const char* deflection_ratio,
                                          const char* drift_ratio) {
    options.insert(
        options.end(),
        {Option::number("deflection_ratio", "", "a displacement may reach the span over this")
             .fallback(deflection_ratio)
             .range(1),
         Option::number("drift_ratio", "", "a horizontal one may reach the height over this")
             .fallback(drift_ratio)
             .range(1),
         Option::text("service", "the combinations under which displacements are limited")
             .choices("characteristic|frequent|quasi-permanent")
             .fallback("characteristic")});
    return options;
  }

  explicit DisplacementLimits(const Node& options)
      : deflection_ratio_(options["deflection_ratio"].number()),
        drift_ratio_(options["drift_ratio"] ? options["drift_ratio"].number() : usual_drift_ratio) {
    const std::string service = options["service"].text();
    if (service == "frequent") kind_ = PRUMO_FREQUENT;
    if (service == "quasi-permanent") kind_ = PRUMO_QUASI_PERMANENT;
  }

  Check describe(const MemberInfo& member, const char* clause) const {
    const char* name = member.kind() != PRUMO_NODE         ? "deflection"
                       : member.flagged(PRUMO_MEMBER_SWAY) ? "drift"
                                                           : "displacement";
    return {check_id, name, clause, "mm", kind_};
  }

  /// A `drift_ratio` above 0 stands in for the option.
  void check(const Member& member, const CheckResults& results, double drift_ratio = 0) const {
    if (results.find(check_id) == nullptr) return;
    const Column own = member.find(PRUMO_DISPLACEMENT_LIMIT);
    const Column basis = own ? own : member[PRUMO_LENGTH];
    const double share = own               ? 1
                         : drift_ratio > 0 ? 1 / drift_ratio
                                           : share_of_length(member.info());
    results.fill(check_id, [&](size_t i) {
      const double down = member.envelope(PRUMO_DEFLECTION, kind_, i).magnitude();
      const double across = member.envelope(PRUMO_LATERAL_DEFLECTION, kind_, i).magnitude();
      return Verdict{std::isnan(across) ? across : std::max(down, across), share * basis[i]};
    });
  }

  /// Lists the shear deformation of a beam where it could take the deflection past its limit.
  /// `rigidities` is EI over G As.
  void list_shear_deformation(const Member& member, double rigidities,
                              const Unchecked& list) const {
    // It adds 9.6 EI / (G As L^2) to a simple span, and about twice that share to a continuous one.
    constexpr double factor = 20, negligible = 0.1;
    const double length = member[PRUMO_LENGTH][0];
    const double span = member.info().flagged(PRUMO_MEMBER_CANTILEVER) ? 2 * length : length;
    const double added = factor * rigidities / (span * span);
    const double deflection = member.envelope(PRUMO_DEFLECTION, kind_, 0).magnitude();
    if (added > negligible && deflection * (1 + added) > span / deflection_ratio_)
      list.add("shear_deformation", "it is left out, and could take the deflection past its limit");
  }

 private:
  /// For a code whose option has no default.
  static constexpr double usual_drift_ratio = 400;

  /// A cantilever counts as half of a span.
  double share_of_length(const MemberInfo& member) const {
    if (member.flagged(PRUMO_MEMBER_SWAY)) return 1 / drift_ratio_;
    return (member.flagged(PRUMO_MEMBER_CANTILEVER) ? 2 : 1) / deflection_ratio_;
  }

  double deflection_ratio_;
  double drift_ratio_;
  uint32_t kind_ = PRUMO_CHARACTERISTIC;
};

}  // namespace prumo::steel
