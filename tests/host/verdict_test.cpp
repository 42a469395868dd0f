#include "host/core/run/verdict.hpp"

#include "tests/support/program.hpp"

using namespace prumo;
using namespace prumo::host;

namespace {

Opinion approximation(double beta, bool converged = true) {
  Estimate e;
  e.converged = converged;
  e.beta = beta;
  e.pf = normal_cdf(-beta);
  return {e, false};
}

/// With a 95 % interval of `half` each way.
Opinion sampling(double beta, double half = 0.02, bool converged = true) {
  Estimate e = approximation(beta, converged).estimate;
  e.pf_lower = normal_cdf(-beta - half);
  e.pf_upper = normal_cdf(-beta + half);
  e.cov = half / 2 * normal_pdf(beta) / e.pf;
  return {e, true};
}

/// No failure in samples that bound beta from below.
Opinion nothing_found(double least_beta) {
  Estimate e;
  e.converged = true;
  e.pf_upper = normal_cdf(-least_beta);
  return {e, true};
}

}  // namespace

TEST_CASE("two opinions give the verdict that docs/trust.md states") {
  struct Row {
    const char* name;
    Opinion first;
    std::optional<Opinion> second;
    Agreement agreement;
    bool believes_second;
    Target target;
  };
  using enum Agreement;
  using enum Target;
  const Opinion no_design_point = approximation(infinity, false);
  const Row rows[] = {
      {"alone, just met", approximation(3.796), {}, unsought, false, met},
      {"alone, just missed", approximation(3.794), {}, unsought, false, missed},
      {"alone, unconverged", approximation(5, false), {}, unsought, false, unknown},
      {"alone, nothing found", no_design_point, {}, unsought, false, unknown},
      {"noise is allowed", sampling(3.77, 0.04), {}, unsought, false, met},
      {"but not any noise", sampling(3.7, 0.4), {}, unsought, false, missed},
      {"near each other", approximation(3.8), sampling(3.76), agrees, false, met},
      {"across the target", approximation(3.8), sampling(3.73), disagrees, true, missed},
      {"as far, but clear of it", approximation(4.8), sampling(4.73), agrees, false, met},
      {"optimistic", approximation(4.7), sampling(4), disagrees, true, met},
      {"pessimistic", approximation(3.5), sampling(4), disagrees, true, met},
      {"two samplings, the second lower", sampling(4.5), sampling(3.5), disagrees, true, missed},
      {"two samplings, the first lower", sampling(3.5), sampling(4.5), disagrees, false, missed},
      {"an approximation overrules no sampling", sampling(4.5), approximation(3.5), disagrees,
       false, met},
      {"too wide to support", approximation(3.8), sampling(3.8, 0.5, false), inconclusive, false,
       unknown},
      {"wide, but above the target", approximation(5), sampling(5, 0.5, false), inconclusive, false,
       met},
      {"too few samples", approximation(4), nothing_found(3), inconclusive, false, unknown},
      {"a remote design point", approximation(12), nothing_found(3), agrees, false, met},
      {"nothing twice", no_design_point, nothing_found(3), agrees, false, unknown},
      {"nothing, with a bound", no_design_point, nothing_found(4), agrees, false, met},
      {"nothing, then something", no_design_point, sampling(2.5), disagrees, true, missed},
      {"a bound that is refuted", nothing_found(8), sampling(3), disagrees, true, missed}};
  for (const Row& row : rows) {
    INFO(std::string(row.name));
    const RatingVerdict verdict = weigh(row.first, row.second, 3.8, false);
    CHECK(verdict.agreement == row.agreement);
    CHECK(verdict.believes_second == row.believes_second);
    CHECK(verdict.target == row.target);
  }
}

TEST_CASE("ok needs all the evidence, and infeasible needs its own") {
  const auto status = [](const RunEvidence& evidence) { return std::string(status_of(evidence)); };
  CHECK(status({.requirements_hold = true}) == "ok");
  CHECK(status({.requirements_hold = true, .targets = Target::unknown}) == "not_converged");
  CHECK(status({.requirements_hold = true, .ratings_trusted = false}) == "not_converged");
  CHECK(status({.requirements_hold = true, .was_searched = true, .search_converged = false}) ==
        "not_converged");
  CHECK(status({.requirements_hold = true, .targets = Target::missed}) == "infeasible");
  CHECK(status({.was_searched = true}) == "not_converged");
  CHECK(status({.was_searched = true, .none_feasible = true}) == "infeasible");
}
