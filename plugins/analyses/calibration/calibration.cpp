// Partial factors that bring weighted design situations nearest to a target beta (Ravindra and
// Lind, 1973; the JCSS's CodeCal).
#include <set>

#include "situations.hpp"

namespace prumo::calibration {
namespace {

/// A fit stands once second opinions move its betas by less than this, as a weighted root mean
/// square. It is about the noise of two samplings.
constexpr double settled_error = 0.03;
constexpr size_t most_corrections = 4;
/// By this much a beta may fall short of the floor, as of a target: by a search, and by sampling.
constexpr double search_slack = 0.005;
constexpr double sampling_slack = 0.05;
constexpr size_t most_warnings = 5;

std::string decimals(double value) {
  std::array<char, 64> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, 3).ptr};
}

Numbers betas_of(const std::vector<Rating>& ratings) {
  Numbers betas(ratings.size());
  std::ranges::transform(ratings, betas.begin(), &Rating::beta);
  return betas;
}

bool has_all(const Numbers& betas) {
  return std::ranges::all_of(betas, [](double beta) { return std::isfinite(beta); });
}

Answer statistics(const Goal& goal, const Numbers& betas) {
  return Answer::table()
      .add("mean_beta", std::inner_product(betas.begin(), betas.end(), goal.weights.begin(), 0.0))
      .add("lowest_beta", std::ranges::min(betas))
      .add("highest_beta", std::ranges::max(betas))
      .add("penalty", goal.penalty(betas));
}

class Calibration {
 public:
  static constexpr uint32_t stage = PRUMO_OVER_MATRIX;

  static Info info() {
    return {.name = "calibration",
            .summary = "Partial factors that bring the matrix's cases nearest to a target beta",
            .limits =
                "The fit is a local one, from the study's own factors.\n"
                "Discrete designs make beta jump, so other factors nearby may fit as well.",
            .example = "factors.factor = { min = 0, max = 5 }\ntarget_beta = 3",
            .options = {
                Option::data("factors", "parameters, each as NAME = { min, max }").required(),
                Option::text("limit_state", "the one to rate, if the study has several"),
                Option::input("target_beta", "", "a number, or a formula of each case's parameters")
                    .required()
                    .range(-30, 30),
                Option::input("weight", "", "of each case, likewise; 0 leaves it out")
                    .fallback("1")
                    .range(0),
                Option::number("min_beta", "", "a floor, which no case may fall under")
                    .range(-30, 30)}};
  }

  explicit Calibration(const Node& options)
      : options_(options),
        host_(options.host()),
        request_{{},
                 options["limit_state"] ? options["limit_state"].text() : "",
                 options["weight"],
                 options["target_beta"],
                 options["min_beta"] ? options["min_beta"].number() : -infinity} {
    for (const Node& node : {request_.weight, request_.target}) {
      if (node.input().varies != 0) node.fail("it may depend on constant parameters alone");
    }
    const Node factors = options["factors"];
    if (!factors.is_table() || factors.items().empty())
      factors.fail("name the parameters to fit, as in { gamma = { min = 1, max = 2 } }");
    for (const Node& node : factors.items()) {
      request_.factors.push_back({node.key(), node["min"].number(), node["max"].number()});
      if (!(request_.factors.back().min < request_.factors.back().max))
        node.fail("min must be below max; to hold a factor fixed, leave it out");
    }
  }

  void check(const Service& /*service*/, const Cases& cases) {
    const Answer study = cases.study();
    for (const Factor& factor : request_.factors) {
      if (study["parameters"][factor.name]) continue;
      options_["factors"][factor.name].fail(
          "a factor must be one of the study's [parameters]; give it its present value there");
    }
    const std::vector<Answer>& states = study["limit_states"].items();
    if (request_.limit_state.empty() && states.size() == 1) request_.limit_state = states[0].key();
    if (study["limit_states"][request_.limit_state]) return;
    std::string names;
    for (const Answer& state : states) names += (names.empty() ? "" : ", ") + state.key();
    options_["limit_state"].fail(states.empty() ? "the study needs a limit state to rate"
                                                : "limit_state must name one of " + names);
  }

  Answer analyse(const Service& /*service*/, const Cases& cases) {
    Situations situations(request_, cases, host_);
    const Goal& goal = situations.goal();
    Fit fit{situations.start(), situations.betas(situations.start())};
    Numbers before = fit.betas;
    if (!has_all(before)) return give_up(situations.verify(fit.factors));
    std::vector<Rating> verified;
    for (size_t round = 0;; ++round) {
      fit = fit_factors(
          request_.factors, goal, [&](const Numbers& x) { return situations.betas(x); }, fit);
      verified = situations.verify(fit.factors);
      const Numbers believed = betas_of(verified);
      if (!has_all(believed)) return give_up(verified);
      const bool has_settled =
          Goal{goal.weights, fit.betas, 0}.penalty(believed) <= settled_error * settled_error &&
          goal.shortfall(believed) <= goal.shortfall(fit.betas) + sampling_slack;
      const bool is_first_error =
          round == 0 && believed != fit.betas && goal.shortfall(believed) > search_slack;
      if (has_settled && !is_first_error) break;
      if (round == most_corrections) {
        fit.converged = false;
        host_.warn(
            "calibration: the second opinions keep moving the betas; name a sampling method "
            "in reliability.use");
        break;
      }
      situations.correct(verified, fit.betas);
      fit.betas = believed;
    }
    if (const size_t count = situations.overruled(); count > 0) {
      host_.warn("calibration: the second opinion overruled the first method in " +
                 std::to_string(count) + " of " + std::to_string(situations.size()) +
                 " situations, whose betas are therefore its own");
      before = betas_of(situations.verify(situations.start()));
    }
    pass_on_warnings(verified);
    return report(situations, before, fit, verified);
  }

 private:
  void pass_on_warnings(const std::vector<Rating>& ratings) const {
    std::set<std::string> said;
    for (const Rating& rating : ratings) {
      for (const Answer& warning : rating.result["warnings"].items()) {
        if (said.insert(warning.text()).second && said.size() <= most_warnings)
          host_.warn(rating.result["name"].text() + ": " + warning.text());
      }
    }
    if (said.size() > most_warnings)
      host_.warn("more warnings are in the JSON, each with its situation");
  }

  Answer give_up(std::vector<Rating> ratings) const {
    std::erase_if(ratings, [](const Rating& rating) { return std::isfinite(rating.beta); });
    const std::string what = ratings.empty() ? "a situation" : ratings[0].result["name"].text();
    host_.warn("calibration: " + what +
               " has no valid design with a beta; mend it, or give it a weight of 0. `prumo run` "
               "with --set 'analysis={}' shows every case");
    pass_on_warnings(ratings);
    return Answer::table()
        .add("status", "not_converged")
        .add("display", Display{"No factors were found."});
  }

  /// Warns of what the factors owe to their ranges, or leave open.
  const char* judge(const Goal& goal, const Fit& fit, const Numbers& betas) const {
    size_t held = 0;
    for (size_t j = 0; j < fit.factors.size(); ++j) {
      const auto& [name, min, max] = request_.factors[j];
      const double rounding = 1e-9 * (max - min);
      if (fit.factors[j] > min + rounding && fit.factors[j] < max - rounding) continue;
      host_.warn("calibration: " + name + " is at the end of its range");
      ++held;
    }
    if (const size_t j = first_redundant(goal, fit); j < fit.factors.size()) {
      const bool is_idle = std::ranges::count(fit.slopes[j], 0.0) == std::ssize(betas);
      host_.warn("calibration: " + request_.factors[j].name +
                 (is_idle ? " has no effect on any beta, so its value means nothing"
                          : " does what the factors before it can do, so many sets fit equally "
                            "well; hold one of them fixed"));
      if (is_idle) return "not_converged";
    }
    if (goal.shortfall(fit.betas) > search_slack || goal.shortfall(betas) > sampling_slack) {
      host_.warn("calibration: no factors were found that keep every beta above min_beta");
      return held == fit.factors.size() && fit.converged ? "infeasible" : "not_converged";
    }
    if (!fit.converged) host_.warn("calibration: the factors had not settled");
    return fit.converged ? "ok" : "not_converged";
  }

  Answer report(const Situations& situations, const Numbers& before, const Fit& fit,
                const std::vector<Rating>& verified) const {
    const Goal& goal = situations.goal();
    const Numbers after = betas_of(verified);
    const Answer was = statistics(goal, before);
    const Answer is = statistics(goal, after);
    Display::Table table{
        "factors", "Calibration", {{"figure"}, {"at the start", "", 4}, {"calibrated", "", 4}}};
    Answer factors = Answer::table();
    Answer start = Answer::table();
    for (size_t j = 0; j < fit.factors.size(); ++j) {
      const std::string& name = request_.factors[j].name;
      factors.add(name, fit.factors[j]);
      start.add(name, situations.start()[j]);
      table.rows.push_back({name, situations.start()[j], fit.factors[j]});
    }
    Answer answer = Answer::table().add("status", judge(goal, fit, after)).add("factors", factors);
    for (const Answer& figure : is.items()) {
      answer.add(figure.key(), figure);
      std::string words = figure.key();
      std::ranges::replace(words, '_', ' ');
      table.rows.push_back({words, was[figure.key()], figure});
    }
    table.note = "The penalty is the weighted mean square of beta less its target.";
    Answer list = Answer::list();
    for (size_t i = 0; i < verified.size(); ++i) {
      const Answer& result = verified[i].result;
      Answer one =
          Answer::table().add("settings", result["settings"]).add("weight", goal.weights[i]);
      one.add("target_beta", goal.targets[i]).add("beta", after[i]).add("start_beta", before[i]);
      one.add("second_opinion", result["reliability"][request_.limit_state]["second_opinion"]);
      list.push(one.add("design", result["design"]).add("warnings", result["warnings"]));
    }
    const Display display{"The " + std::to_string(after.size()) +
                              " situations have a mean beta of " +
                              decimals(is["mean_beta"].number()) + ", and the lowest is " +
                              decimals(is["lowest_beta"].number()) + ".",
                          {table, situations_table(list)},
                          {figure_of(goal, before, after)}};
    answer.add("start", Answer(was).add("factors", start)).add("situations", list);
    return answer.add("runs", static_cast<double>(situations.runs())).add("display", display);
  }

  static Display::Table situations_table(const Answer& list) {
    std::vector<const Answer*> order;
    for (const Answer& situation : list.items()) order.push_back(&situation);
    std::ranges::stable_sort(order, {}, [](const Answer* one) { return (*one)["beta"].number(); });
    Display::Table table{"situations",
                         "Situations, from the least safe",
                         {{"beta", "", 3}, {"at the start", "", 3}, {"weight", "", 4}}};
    const Answer& first = list.items()[0];
    for (const Answer& setting : first["settings"].items()) {
      const std::string& key = setting.key();
      table.columns.push_back(
          {key.starts_with("parameters.") ? key.substr(key.find('.') + 1) : key});
    }
    for (const Answer& variable : first["design"].items())
      table.columns.push_back({variable.key(), variable["unit"].text()});
    for (const Answer* entry : order) {
      const Answer& one = *entry;
      std::vector<Answer>& row =
          table.rows.emplace_back(std::vector{one["beta"], one["start_beta"], one["weight"]});
      for (const Answer& setting : first["settings"].items())
        row.push_back(one["settings"][setting.key()]);
      for (const Answer& variable : first["design"].items()) {
        const Answer& own = one["design"][variable.key()];
        row.push_back(own["name"] ? own["name"] : own["value"]);
      }
    }
    return table;
  }

  static Display::Figure figure_of(const Goal& goal, const Numbers& before, const Numbers& after) {
    Numbers places(after.size());
    std::iota(places.begin(), places.end(), 1);
    Display::Figure figure{
        "calibration",
        "Beta of each situation",
        "situation",
        "beta",
        {{"at the start", "points", places, before}, {"calibrated", "points", places, after}}};
    if (std::ranges::count(goal.targets, goal.targets[0]) == std::ssize(after)) {
      figure.limit = goal.targets[0];
      figure.limit_name = "target";
    } else {
      figure.series.push_back({"target", "steps", places, goal.targets});
    }
    if (std::isfinite(goal.floor))
      figure.series.push_back({"floor", "line", {1, places.back()}, {goal.floor, goal.floor}});
    return figure;
  }

  Node options_;
  Host host_;
  Request request_;
};

}  // namespace
}  // namespace prumo::calibration

PRUMO_ANALYSIS(prumo::calibration::Calibration)
