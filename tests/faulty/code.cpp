#include <prumo/code.hpp>

#include "fault.hpp"

namespace {

struct Yielding {
  static prumo::Info info() {
    return {.name = "faulty-code", .summary = "Yielding", .member_kinds = PRUMO_BAR "|" PRUMO_NODE};
  }
  explicit Yielding(const prumo::Node& /*options*/) {}

  static void combine(prumo::Combinations& combinations) {
    combinations.add(PRUMO_ULTIMATE, "all",
                     [&](const prumo::LoadCase&) { return combinations.factor(1.4); });
  }

  static std::vector<prumo::Check> checks(const prumo::MemberInfo& member) {
    if (member.kind() != PRUMO_BAR) return {};
    return {{0, "yield", "1", "kN", PRUMO_ULTIMATE}};
  }

  /// The faulty one says that nothing moves.
  static bool tangents(const prumo::Member& /*member*/, const prumo::CheckResults& results) {
    results.fill(0, [](size_t i) { return i == 0 ? prumo::Verdict{1, 1} : prumo::Verdict{}; });
    return has_fault("flat");
  }

  static void check(const prumo::Member& member, const prumo::CheckResults& results) {
    const double factor = member.factor(has_fault("multiplied") ? 1.1 : 1 / 1.1);
    results.fill(0, [&](size_t i) {
      const double force = member.envelope(PRUMO_AXIAL, PRUMO_ULTIMATE, i).magnitude();
      return prumo::Verdict{has_fault("inverse") ? 1 / force : force,
                            factor * member[PRUMO_AREA][i] * member[PRUMO_YIELD_STRENGTH][i]};
    });
  }
};

}  // namespace

PRUMO_CODE(Yielding)
