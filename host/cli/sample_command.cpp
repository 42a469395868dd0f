// `prumo fit` on a sample: every law that can be fitted, side by side.
#include <prumo/ext/fit.h>

#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>
#include <prumo/internal/reshaping.hpp>
#include <prumo/normal.hpp>
#include <utility>

#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/core/problem/fit.hpp"
#include "host/core/study/csv.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"
#include "host/report/chart.hpp"
#include "host/report/page.hpp"

namespace prumo::host {
namespace {

/// The fractiles that codes take for a strength, and for a yearly greatest load.
constexpr double strength_fractile = 0.05;
constexpr double load_fractile = 0.98;
/// Table D2 of EN 1990 is for this probability, and with an unknown scatter starts at four tests.
constexpr double design_fractile = 0.001;
constexpr size_t least_for_design_value = 4;
/// Few structural quantities scatter less, so a few tests that do may have done so by chance.
constexpr double least_likely_cov = 0.1;
constexpr size_t few_tests = 10;
/// With fitted parameters, one sample in twenty or fewer has a larger A^2 under its true law.
constexpr double poor_fit = 1.32;
/// Each score takes a bisection, so a larger sample goes without that statistic.
constexpr size_t most_values_tested = 20'000;
constexpr size_t most_curves = 4;
/// In normal scores. Points that are nearer than this add nothing to a plot.
constexpr double point_spacing = 0.01;

class LawComparison {
 public:
  explicit LawComparison(const Arguments& arguments)
      : arguments_(arguments), sample_(read_sample(read_table(arguments.path), arguments.column)) {
    try {
      unit_ = parse_unit(sample_.unit, sample_.where);
    } catch (const BadInput&) {
      // Nothing is converted here, so any unit will do as a label.
      unit_.name = std::exchange(sample_.unit, "");
    }
    if (!sample_.warning.empty()) warnings_.push_back(sample_.warning);
    std::ranges::sort(sample_.readings);
    describe_sample();
    compare_laws();
    add_characteristic_values();
    result.add("warnings", Value::list_of(warnings_));
  }

  Figure probability_plot() const {
    const std::vector<double>& x = sample_.readings;
    Chart chart{"standard normal score",
                sample_.column + (unit_.name.empty() ? "" : " (" + unit_.name + ")")};
    Chart::Series points{"sample", Chart::Style::points};
    for (size_t i = 0; i < x.size(); ++i) {
      // Hazen's positions, which favour no law.
      const double u =
          normal_quantile((static_cast<double>(i) + 0.5) / static_cast<double>(x.size()));
      if (i > 0 && u < points.x.back() + point_spacing) continue;
      points.x.push_back(u);
      points.y.push_back(x[i]);
    }
    constexpr int steps = 60;
    const double reach = std::ceil(-points.x.front());
    chart.series.push_back(std::move(points));
    for (size_t k = 0; k < std::min(laws_.size(), most_curves); ++k) {
      Chart::Series& curve =
          chart.series.emplace_back(Chart::Series{laws_[k]->setup.plugin().name()});
      for (int i = 0; i <= steps; ++i) {
        curve.x.push_back(std::lerp(-reach, reach, static_cast<double>(i) / steps));
        curve.y.push_back(unit_.from_si(laws_[k]->constant.at(curve.x.back())));
      }
    }
    return chart.draw("probability-plot", "Probability plot, with the best laws");
  }

  Value result = Value::table();

 private:
  /// Null if the law does not suit the sample, and then `why` says so.
  std::shared_ptr<Law> try_fit(const Plugin& plugin, Value spec, std::string& why) {
    try {
      return fit_to_data(plugin, spec.add("distribution", plugin.name()), sample_, symbols_, 0);
    } catch (const BadInput& refusal) {
      why = refusal.what();
      why.erase(0, why.starts_with(": ") ? 2 : 0);
      return nullptr;
    }
  }

  double fractile(const Law& law, double p) const {
    return unit_.from_si(law.constant.at(normal_quantile(p)));
  }

  void describe_sample() {
    const std::vector<double>& x = sample_.readings;
    const auto n = static_cast<double>(x.size());
    if (x.empty()) throw BadInput(sample_.where, "the column has no values");
    double mean = 0;
    double squares = 0;
    for (const double value : x) mean += value / n;
    for (const double value : x) squares += (value - mean) * (value - mean);
    const double std = std::sqrt(squares / (n - 1));
    result.add("format", 1).add("status", "ok").add("column", sample_.column);
    result.add("unit", unit_.name).add("count", x.size()).add("mean", mean).add("std", std);
    result.add("cov", std / std::abs(mean)).add("min", x.front()).add("max", x.back());
  }

  double anderson_darling(const Marginal& law) const {
    const std::vector<double>& x = sample_.readings;
    if (x.size() > most_values_tested) return std::nan("");
    const auto n = static_cast<double>(x.size());
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      const double u = internal::score_of([&](double z) { return law.at(z); }, unit_.to_si(x[i]));
      const double rank = 2 * static_cast<double>(i) + 1;
      sum += rank * std::log(normal_cdf(u)) + (2 * n - rank) * std::log(normal_cdf(-u));
    }
    return -n - sum / n;
  }

  static double aic(const Law& law) {
    return 2 * static_cast<double>(law.fit["parameters"].items.size()) -
           2 * law.fit["log_likelihood"].as_number();
  }

  void compare_laws() {
    Value refused = Value::list();
    for (const Plugin& plugin : registry_.all()) {
      if (plugin.extension<prumo_fitter>(PRUMO_EXTENSION_FIT) == nullptr) continue;
      std::string why;
      laws_.push_back(try_fit(plugin, Value::table(), why));
      if (laws_.back()) continue;
      laws_.pop_back();
      refused.push(Value::table().add("distribution", plugin.name()).add("why", why));
    }
    if (laws_.empty() && std::isnan(arguments_.known_cov)) {
      throw BadInput(sample_.where, refused.items.empty() ? "no law that can be fitted is installed"
                                                          : refused.items[0]["why"].text);
    }
    std::ranges::stable_sort(laws_, {}, [](const auto& law) { return aic(*law); });
    Value laws = Value::list();
    for (const auto& law : laws_) {
      Value entry = Value::table().add("distribution", law->setup.plugin().name());
      entry.add("parameters", law->fit["parameters"])
          .add("log_likelihood", law->fit["log_likelihood"])
          .add("aic", aic(*law))
          .add("anderson_darling", anderson_darling(law->constant))
          .add("mean", unit_.from_si(law->constant.mean))
          .add("std", unit_.from_si(law->constant.std))
          .add("fractile_5", fractile(*law, strength_fractile))
          .add("fractile_98", fractile(*law, load_fractile));
      laws.push(std::move(entry));
      for (const std::string& text : law->fit["warnings"].expect_texts()) warn(*law, text);
    }
    if (!laws_.empty() && laws.items[0]["anderson_darling"].as_number() > poor_fit)
      warnings_.emplace_back("even the best law fits poorly; look at the probability plot");
    result.add("laws", std::move(laws)).add("not_fitted", std::move(refused));
  }

  /// What several laws say is said once, without a name.
  void warn(const Law& law, const std::string& text) {
    const auto says_it = [&](const auto& other) {
      return std::ranges::count(other->fit["warnings"].expect_texts(), text) > 0;
    };
    const std::string line =
        std::ranges::count_if(laws_, says_it) > 1 ? text : law.setup.plugin().name() + ": " + text;
    if (std::ranges::count(warnings_, line) == 0) warnings_.push_back(line);
  }

  // Annex D's values are fractiles of the predictive law.
  void add_characteristic_values() {
    const bool knows_cov = !std::isnan(arguments_.known_cov);
    const double p = arguments_.fractile;
    Value table = Value::table();
    for (const Plugin& plugin : registry_.all()) {
      Value spec = Value::table().add("predictive", true);
      if (knows_cov) spec.add("cov", arguments_.known_cov);
      std::string why;
      const std::shared_ptr<Law> law = try_fit(plugin, spec, why);
      if (!law) continue;
      const bool has_design_value = knows_cov || sample_.readings.size() >= least_for_design_value;
      const double design = fractile(*law, p < 0.5 ? design_fractile : 1 - design_fractile);
      table.add(plugin.name(),
                Value::table()
                    .add("value", fractile(*law, p))
                    .add("design_value", has_design_value ? Value(design) : Value()));
    }
    if (!knows_cov && sample_.readings.size() < few_tests &&
        result["cov"].as_number() < least_likely_cov) {
      warnings_.push_back(fmt::format(
          "the cov of {:.3f} may be low by chance; if you know a better one, give it with --cov",
          result["cov"].number));
    }
    result.add("characteristic", Value::table()
                                     .add("fractile", p)
                                     .add("known_cov", arguments_.known_cov)
                                     .add("laws", std::move(table)));
  }

  const Arguments& arguments_;
  History sample_;
  Unit unit_;
  Session session_ = console::session(arguments_.plugin_folders);
  Registry registry_{session_};
  Context context_{session_};
  Study no_study_ = Study::parse("", "");
  Symbols symbols_{no_study_, registry_, context_};
  std::vector<std::shared_ptr<Law>> laws_;  ///< the best first
  std::vector<std::string> warnings_;
};

std::string sample_line(const Value& result) {
  const std::string unit = result["unit"].text.empty() ? "" : " " + result["unit"].text;
  return fmt::format("{}: {} values from {} to {}{}, mean {}, std {}, cov {}",
                     printable(result["column"].text), shown(result["count"], 9),
                     shown(result["min"], 5), shown(result["max"], 5), unit,
                     shown(result["mean"], 5), shown(result["std"], 5), shown(result["cov"], 3));
}

std::vector<Table> sample_tables(const Value& result) {
  Table laws{"Laws by maximum likelihood, the best first",
             {{"law", "log-likelihood", "AIC", "A2", "5 %", "98 %"}},
             "Laws within 2 of the least AIC fit about as well. A2 is Anderson and Darling's."};
  Table parameters{"Parameters", {{"law", "parameter", "value", "standard error", ""}}};
  for (const Value& law : result["laws"].items) {
    const std::string& name = law["distribution"].text;
    laws.rows.push_back({name, fixed(law["log_likelihood"], 4), fixed(law["aic"], 2),
                         fixed(law["anderson_darling"], 3), shown(law["fractile_5"], 5),
                         shown(law["fractile_98"], 5)});
    for (const Value& p : law["parameters"].items) {
      parameters.rows.push_back({&p == law["parameters"].items.data() ? name : "", p.key,
                                 shown(p["value"], 6), shown(p["error"], 3), p["unit"].text});
    }
  }
  Table refused{"Not fitted", {{}}};
  for (const Value& law : result["not_fitted"].items)
    refused.rows.push_back({law["distribution"].text, law["why"].text});
  const Value& annex = result["characteristic"];
  Table values{
      fmt::format("By EN 1990 Annex D, with the cov {}",
                  annex["known_cov"] ? "known as " + shown(annex["known_cov"]) : "unknown"),
      {{"law", fmt::format("characteristic ({:g} %)", 100 * annex["fractile"].number),
        "design value", ""}}};
  for (const Value& law : annex["laws"].items) {
    values.rows.push_back(
        {law.key, shown(law["value"], 5), shown(law["design_value"], 5), result["unit"].text});
  }
  return {laws, parameters, refused, values};
}

}  // namespace

int sample_command(const Arguments& arguments) {
  if (!(arguments.fractile > 0 && arguments.fractile < 1))
    throw BadInput("--fractile: expected a probability between 0 and 1, such as 0.05");
  if (arguments.known_cov <= 0 || arguments.known_cov > 1)
    throw BadInput("--cov: expected a number above 0 and up to 1, such as 0.15 for 15 %");
  const LawComparison comparison(arguments);
  const Value& result = comparison.result;
  const std::vector<Table> tables = sample_tables(result);
  if (!arguments.out.empty()) {
    const Figure plot = comparison.probability_plot();
    Page page("Laws fitted to " + result["column"].text);
    page.paragraph(sample_line(result));
    page.list("Warnings", result["warnings"].expect_texts());
    page.figures("", {plot});
    for (const Table& table : tables) page.table(table);
    std::error_code fault;
    std::filesystem::create_directories(arguments.out, fault);
    if (fault) throw BadInput("--out " + arguments.out + ": " + fault.message());
    write_whole(arguments.out + "/probability-plot.svg", plot.svg);
    const Value versions = Value::table().add("prumo", prumo_version());
    write_whole(arguments.out + "/fit.html",
                page.finish(Value::table().add("versions", versions)).html);
  }
  std::string text = sample_line(result) + "\n";
  for (const Table& table : tables) text += table.text();
  for (const Value& warning : result["warnings"].items) console::log(false, warning.text);
  console::print(arguments.json ? to_json(result, true) + "\n" : text);
  return PRUMO_RUN_OK;
}

}  // namespace prumo::host
