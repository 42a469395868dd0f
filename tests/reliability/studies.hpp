#pragma once

#include <string>

#include "tests/support/program.hpp"

namespace prumo::test {

inline std::string variable(const std::string& name, const std::string& distribution, double mean,
                            double deviation) {
  return name + " = { distribution = \"" + distribution + "\", mean = " + exact(mean) +
         ", std = " + exact(deviation) + " }\n";
}

inline std::string normal(const std::string& name, double mean, double deviation) {
  return variable(name, "normal", mean, deviation);
}

/// u1, u2, ...
inline std::string standard_normals(int count) {
  std::string lines;
  for (int i = 1; i <= count; ++i) lines += normal("u" + std::to_string(i), 0, 1);
  return lines;
}

/// (u1 + u2 + ...)
inline std::string sum_of(const std::string& prefix, int count) {
  std::string sum = "(" + prefix + "1";
  for (int i = 2; i <= count; ++i) sum += " + " + prefix + std::to_string(i);
  return sum + ")";
}

inline std::string limit_state(const std::string& name, const std::string& g) {
  return "[limit_states." + name + "]\ng = \"" + g + "\"\n";
}

/// A study whose limit state is named "it".
inline std::string study_of(const std::string& variables, const std::string& g) {
  return "[random]\n" + variables + limit_state("it", g);
}

/// Two uniform variables whose ranges keep R - S above 1.
inline std::string never_failing_study() {
  return study_of(
      "R = { distribution = \"uniform\", min = 2, max = 3 }\n"
      "S = { distribution = \"uniform\", min = 0, max = 1 }\n",
      "R - S");
}

/// The rating of the limit state "it" in a result, or in one case of a matrix.
struct Rated {
  Json result;
  int status = 0;

  Json entry() const { return result["reliability"]["it"]; }
  double operator[](const std::string& key) const { return entry()[key].number(); }
  double figure(const std::string& name) const { return entry()["figures"][name].number(); }
  double lower() const { return entry()["pf_interval"][size_t{0}].number(); }
  double upper() const { return entry()["pf_interval"][1].number(); }
  bool converged() const { return entry()["converged"].flag(); }
  bool warns(const std::string& words) const { return contains(result["warnings"].dump(), words); }
  bool silent() const { return result["warnings"].size() == 0; }
  /// The distance of pf from the truth, in reported standard errors.
  double errors_from(double truth) const {
    return std::abs((*this)["pf"] - truth) / ((*this)["pf"] * (*this)["cov"]);
  }
};

/// Chooses the method, with no second opinion, and sets its options, which are given as
/// "samples=100".
inline Arguments use(const std::string& method, const Arguments& options = {}) {
  Arguments settings{"reliability.use=" + method, "reliability.verify=false"};
  const std::string prefix = "reliability." + method + ".";
  for (const std::string& option : options) settings.push_back(prefix + option);
  return settings;
}

inline Rated rate(const std::string& study, const std::string& method,
                  const Arguments& options = {}, const std::string& threads = "1") {
  const Run run = run_study(study, use(method, options), {"--threads", threads});
  return {run.json(), run.status};
}

}  // namespace prumo::test
