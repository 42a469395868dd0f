#include "situations.hpp"

#include <cctype>
#include <numeric>

namespace prumo::calibration {
namespace {

const std::string unverified = "reliability.verify=false";
/// A fit takes about this many runs of the situations for each factor. It scales the progress bar.
constexpr size_t usual_sweeps = 12;
/// Within this of the floor, the second opinion must agree as closely as it must at a target.
constexpr double near_the_floor = 0.1;

bool is_ok(const Answer& result) { return result["status"].text() == "ok"; }

bool fits_a_formula(const std::string& name) {
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return std::ranges::all_of(name, is_plain) && name.find_first_of("0123456789") != 0;
}

}  // namespace

template <class Work>
void Situations::for_each(size_t count, Work work) {
  constexpr size_t between_reports = 64;
  for (size_t first = 0; first < count; first += between_reports) {
    const size_t size = std::min(between_reports, count - first);
    host_.parallel_for(size, [&](size_t i, size_t /*thread*/) { work(first + i); });
    runs_ += size;
    const size_t expected =
        std::max(usual_sweeps * request_.factors.size() * count, runs_ + 2 * count);
    host_.progress(static_cast<double>(runs_), static_cast<double>(expected));
  }
}

Situations::Situations(const Request& request, const Cases& cases, Host host)
    : request_(request), cases_(cases), host_(host), goal_{{}, {}, request.floor} {
  std::vector<std::string> asked{unverified, "outputs._weight=(" + request.weight.text() + ")",
                                 "outputs._target=(" + request.target.text() + ")"};
  for (const Factor& factor : request.factors)
    asked.push_back("outputs._factor_" + factor.name + "=(" + factor.name + ")");
  std::vector<Answer> results(cases.size());
  for_each(cases.size(), [&](size_t i) {
    const Answer whole = run(i, {}, asked);
    results[i] = Answer::table().add("name", whole["name"]).add("outputs", whole["outputs"]);
  });
  const auto output = [&](size_t i, const std::string& name) {
    return results[i]["outputs"][name]["value"].number();
  };
  for (size_t i = 0; i < cases.size(); ++i) {
    const double weight = output(i, "_weight");
    if (!(weight >= 0)) {
      request.weight.fail("a weight cannot be negative, but it is " + Answer(weight).json() +
                          " in " + results[i]["name"].text());
    }
    if (weight == 0) continue;
    indices_.push_back(i);
    goal_.weights.push_back(weight);
    goal_.targets.push_back(output(i, "_target"));
  }
  if (indices_.empty()) request.weight.fail("every weight is 0; give some situation a weight");
  const double sum = std::accumulate(goal_.weights.begin(), goal_.weights.end(), 0.0);
  for (double& weight : goal_.weights) weight /= sum;
  for (const Factor& factor : request.factors)
    start_.push_back(std::clamp(output(0, "_factor_" + factor.name), factor.min, factor.max));
  offsets_.resize(size());
  is_overruled_.resize(size());
}

// The factors alone size a situation, so its own target is set aside.
Answer Situations::run(size_t index, const Numbers& factors,
                       std::vector<std::string> settings) const {
  for (const char* key : {".target_beta", ".target_pf"})
    settings.push_back("limit_states." + request_.limit_state + key);
  for (size_t j = 0; j < factors.size(); ++j)
    settings.push_back("parameters." + request_.factors[j].name + "=" + Answer(factors[j]).text());
  return cases_.run({index, std::move(settings)});
}

Numbers Situations::betas(const Numbers& factors) {
  Numbers all(size());
  for_each(size(), [&](size_t i) {
    Answer result = run(indices_[i], factors, {unverified});
    // Where the first method has no answer, the second opinion takes its place.
    if (!result["reliability"][request_.limit_state]["converged"].is_true())
      result = run(indices_[i], factors, {});
    const double beta = result["reliability"][request_.limit_state]["beta"].number();
    all[i] = is_ok(result) ? beta + offsets_[i] : not_a_number;
  });
  return all;
}

std::vector<Rating> Situations::verify(const Numbers& factors) {
  std::vector<Rating> all(size());
  for_each(size(), [&](size_t i) {
    auto& [beta, result] = all[i];
    const auto rating = [&, &result = result]() -> const Answer& {
      return result["reliability"][request_.limit_state];
    };
    result = run(indices_[i], factors, {});
    if (rating()["beta"].number() < request_.floor + near_the_floor &&
        fits_a_formula(request_.limit_state))
      result = run(indices_[i], factors, {"outputs._beta=(" + request_.limit_state + ".beta)"});
    if (!is_ok(result)) return;
    beta = rating()["believed"]["beta"].number();
    if (beta != rating()["beta"].number()) is_overruled_[i] = 1;
    if (is_overruled_[i] != 0 && rating()["verification"]["converged"].is_true())
      beta = rating()["verification"]["beta"].number();
  });
  return all;
}

void Situations::correct(const std::vector<Rating>& verified, const Numbers& searched) {
  for (size_t i = 0; i < size(); ++i) offsets_[i] += verified[i].beta - searched[i];
}

}  // namespace prumo::calibration
