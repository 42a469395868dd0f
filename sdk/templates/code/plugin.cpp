// A design code to start from: yielding of truss bars, with partial factors.
#include <prumo/code.hpp>
#include <vector>

namespace {

class BarCode {
 public:
  static prumo::Info info() {
    return {.name = "PLUGIN_NAME",
            .version = "1",
            .summary = "Yielding of truss bars",
            .limits = "buckling\ndisplacements\nconnections",
            .member_kinds = PRUMO_BAR "|" PRUMO_NODE,
            .options = {prumo::Option::number("gamma_m", "", "the partial factor on yielding")
                            .fallback("1.1")
                            .range(1, 3)}};
  }

  explicit BarCode(const prumo::Node& options) : gamma_m_(options["gamma_m"].number()) {}

  static void combine(prumo::Combinations& combinations) {
    combinations.add(PRUMO_ULTIMATE, "1.35 G + 1.5 Q", [&](const prumo::LoadCase& load) {
      return combinations.factor(load.action == PRUMO_DEAD ? 1.35 : 1.5);
    });
  }

  static std::vector<prumo::Check> checks(const prumo::MemberInfo& member) {
    if (member.kind() != PRUMO_BAR) return {};
    return {{yielding, "yield", "1.1", "kN", PRUMO_ULTIMATE}};
  }

  /// Written once for design and reliability: factor() is 1 for a sample.
  void check(const prumo::Member& member, const prumo::CheckResults& results) const {
    const prumo::Column area = member[PRUMO_AREA];
    const prumo::Column strength = member[PRUMO_YIELD_STRENGTH];
    results.fill(yielding, [&](size_t i) {
      return prumo::Verdict{member.envelope(PRUMO_AXIAL, PRUMO_ULTIMATE, i).magnitude(),
                            area[i] * strength[i] / member.factor(gamma_m_)};
    });
  }

  /// The ways to fail that apply to this member and have no check. They stand in the result.
  static void unchecked(const prumo::Member& member, const prumo::Unchecked& list) {
    if (member.info().kind() != PRUMO_BAR) return list.add("displacement", "the code has no limit");
    list.add("connections", "the code checks the bars alone");
    if (member.envelope(PRUMO_AXIAL, PRUMO_ULTIMATE, 0).least < 0)
      list.add("buckling", "the code checks yielding alone");
  }

 private:
  enum CheckId : uint32_t { yielding };
  double gamma_m_;
};

}  // namespace

PRUMO_CODE(BarCode)
