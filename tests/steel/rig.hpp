#pragma once

#include "tests/support/program.hpp"

namespace prumo::test {

/// One member in space between forks, whose loads are taken as they stand, in first order.
inline const std::string rig = R"(
[parameters]
L = "4 m"
fy = "50 ksi"
N = "0 kN"      # compression
w = "0 kN/m"
M1 = "0 kN*m"   # sagging, at each end
M2 = "M1"
Mz = "0 kN*m"
wy = "0 kN/m"
T = "0 kN*m"

[model]
use = "frame"
stability = false
self_weight = false
nodes = [[1, "0 m", "0 m", "0 m"], [2, "L", "0 m", "0 m"]]
members = [["beam", 1, 2]]
supports = [[1, "x y z rx"], [2, "y z"]]
loads = [
  { case = "dead", member = "beam", wz = "-w", wy = "wy" },
  { case = "dead", node = 1, my = "M1", mz = "Mz" },
  { case = "dead", node = 2, my = "-M2", mz = "-Mz", fx = "-N", mx = "T" },
]
material = { yield_strength = "fy" }
sections.s = { profile = "W14x90" }

[code]
use = "aisc360"

[combinations]
given = { factors = { dead = 1 } }
)";

/// The rig's result with the keys of `section`. A setting without a dot is a parameter's.
class Tried {
 public:
  Tried(const std::string& code, const std::string& section, const Arguments& settings = {})
      : run(run_study(rig, with(code, section, settings))), result(run.json()) {}

  Json check(const std::string& name) const { return result["checks"].find("name", name); }
  double capacity(const std::string& name) const { return check(name)["capacity"].number(); }
  double demand(const std::string& name) const { return check(name)["demand"].number(); }
  double term(const std::string& name, const std::string& term) const {
    return check(name)["terms"][term]["value"].number();
  }
  bool lists(const std::string& gap) const {
    for (const Json& entry : result["unchecked"].items()) {
      if (entry["name"].text() == gap) return true;
    }
    return false;
  }

  static Arguments with(const std::string& code, const std::string& section,
                        const Arguments& settings) {
    Arguments all{"code.use=" + code, "model.sections.s={" + section + "}"};
    for (const std::string& setting : settings)
      all.push_back(setting.find('.') < setting.find('=') ? setting : "parameters." + setting);
    return all;
  }

  Run run;
  Json result;
};

inline std::string profile(const std::string& name) { return "profile = '" + name + "'"; }

}  // namespace prumo::test
