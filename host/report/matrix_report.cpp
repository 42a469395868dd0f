#include <algorithm>
#include <functional>
#include <map>
#include <numbers>
#include <prumo/internal/format.hpp>

#include "host/report/chart.hpp"
#include "host/report/language.hpp"
#include "host/report/report.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_levels = 60;
constexpr size_t most_lines = 8;
constexpr size_t most_figures = 12;  // of one section

double mean_of(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return values.empty() ? std::nan("") : sum / static_cast<double>(values.size());
}

/// The figures of a matrix, from its cases that are ok.
class Plots {
 public:
  Plots(const Matrix& matrix, const Columns& columns, const CaseRows& rows)
      : matrix_(matrix), columns_(columns.all()), rows_(rows) {
    for (size_t a = 0; a < matrix.axes().size(); ++a) {
      const Axis& axis = matrix.axes()[a];
      if (axis.name == "seed" || axis.levels.size() < 2 || axis.levels.size() > most_levels)
        continue;
      (is_solver_axis(axis) ? solvers_ : factors_).push_back(a);
    }
    responses_ = where([](const Column& c) {
      return c.topic == Topic::objective ||
             (c.topic == Topic::reliability && c.name.starts_with("beta."));
    });
    const std::vector<size_t> formulas =
        where([](const Column& c) { return c.topic == Topic::formula; });
    if (responses_.empty() && formulas.empty())
      responses_ = where([](const Column& c) { return c.topic == Topic::output; });
    responses_.resize(std::min<size_t>(responses_.size(), 3));
    responses_.insert(responses_.end(), formulas.begin(), formulas.end());
    responses_.resize(std::min(responses_.size(), most_figures));
  }

  std::vector<Figure> main_effects() const {
    std::vector<Figure> figures;
    for (const size_t response : responses_) {
      for (const size_t axis : factors_) {
        Chart chart = chart_of(axis, response, true);
        chart.series.push_back(means("", samples(response, axis)));
        figures.push_back(chart.draw(stem("effect", response, axis), title(response, axis)));
      }
    }
    return figures;
  }

  std::vector<Figure> interactions() const {
    std::vector<Figure> figures;
    for (size_t i = 0; i < factors_.size() && !responses_.empty(); ++i) {
      for (size_t j = i + 1; j < factors_.size() && figures.size() < most_figures; ++j) {
        size_t across = factors_[i];
        size_t lines = factors_[j];
        if (levels(across).size() < levels(lines).size()) std::swap(across, lines);
        if (levels(lines).size() > most_lines) continue;
        Chart chart = chart_of(across, responses_[0], true);
        chart.legend_title = name(lines);
        for (const std::string& level : levels(lines)) {
          const auto on_line = [&](size_t index) {
            return matrix_.level_of(index, lines) == chart.series.size();
          };
          chart.series.push_back(means(level, samples(responses_[0], across, on_line)));
        }
        figures.push_back(
            chart.draw(stem("interaction", responses_[0], across) + "-" + name(lines),
                       say("{} and {}", {title(responses_[0], across), name(lines)})));
      }
    }
    return figures;
  }

  std::vector<Figure> spreads() const {
    std::vector<size_t> responses = responses_;
    for (const size_t design : where([](const Column& c) { return c.topic == Topic::design; }))
      responses.push_back(design);
    std::vector<Figure> figures;
    for (const size_t response : responses) {
      for (const size_t axis : factors_) {
        const bool has_repeats = matrix_.size() >= 3 * levels(axis).size();
        if (has_repeats && figures.size() < most_figures)
          figures.push_back(boxes("spread", response, axis));
      }
    }
    return figures;
  }

  /// With Sturges's number of bins.
  std::vector<Figure> histograms() const {
    constexpr size_t least_cases = 12;  // fewer show no shape
    std::vector<Figure> figures;
    for (const size_t response : responses_) {
      const std::vector<double> values = sample(response);
      if (values.size() < least_cases) continue;
      const auto [least, most] = std::ranges::minmax(values);
      if (least == most) continue;
      const double bins = std::ceil(std::log2(values.size())) + 1;
      Chart chart{spoken_heading(columns_[response]), say("number of cases")};
      Chart::Series& series = chart.series.emplace_back(Chart::Series{"", Chart::Style::bins});
      for (int k = 0; k <= bins; ++k) series.x.push_back(std::lerp(least, most, k / bins));
      series.y.resize(series.x.size());
      for (const double value : values)
        ++series
              .y[static_cast<size_t>(std::min(bins * (value - least) / (most - least), bins - 1))];
      figures.push_back(chart.draw("histogram-" + columns_[response].name, label(response)));
    }
    return figures;
  }

  /// The first response against the others, and against the design variables.
  std::vector<Figure> scatters() const {
    std::vector<size_t> others = responses_;
    for (const size_t design : where([](const Column& c) { return c.topic == Topic::design; }))
      others.push_back(design);
    std::vector<Figure> figures;
    for (size_t k = 1; k < others.size() && figures.size() < most_figures / 2; ++k) {
      const size_t up = others[0], across = others[k];
      Chart chart{spoken_heading(columns_[across]), spoken_heading(columns_[up])};
      Chart::Series& series = chart.series.emplace_back(Chart::Series{"", Chart::Style::points});
      for (size_t r = 0; r < rows_.indices.size(); ++r) {
        if (!counts(r, across) || !counts(r, up)) continue;
        series.x.push_back(rows_.numbers[r][across]);
        series.y.push_back(rows_.numbers[r][up]);
      }
      if (std::ranges::adjacent_find(series.x, std::not_equal_to()) == series.x.end()) continue;
      figures.push_back(chart.draw("scatter-" + columns_[up].name + "-" + columns_[across].name,
                                   say("{} by {}", {label(up), label(across)})));
    }
    return figures;
  }

  Figure activity() const {
    Chart chart{"", say("utilisation")};
    chart.limit = 1;
    for (const size_t column :
         where([](const Column& c) { return c.topic == Topic::utilisation; })) {
      chart.categories.push_back(
          translated(columns_[column].name.substr(std::string_view("utilisation.").size())));
      chart.boxes.push_back(sample(column));
    }
    return chart.draw("activity", say("How near each check is to its limit"));
  }

  std::vector<Figure> betas() const {
    std::vector<Figure> figures;
    for (const size_t beta : where([](const Column& c) {
           return c.topic == Topic::reliability && c.name.starts_with("beta.");
         })) {
      const std::string& column_name = columns_[beta].name;
      Chart chart{say("case"), "beta"};
      for (const std::string prefix : {"", "target_", "verified_"}) {
        for (const size_t column :
             where([&](const Column& c) { return c.name == prefix + column_name; })) {
          Chart::Series series{
              prefix.empty() ? "beta" : translated(prefix.substr(0, prefix.size() - 1)),
              Chart::Style::points};
          for (size_t r = 0; r < rows_.indices.size(); ++r) {
            series.x.push_back(static_cast<double>(rows_.indices[r] + 1));
            series.y.push_back(rows_.numbers[r][column]);
          }
          if (prefix == "target_" &&
              std::ranges::count(series.y, series.y[0]) == std::ssize(series.y)) {
            chart.limit = series.y[0];
            chart.limit_name = say("target");
          } else {
            chart.series.push_back(std::move(series));
          }
        }
      }
      for (size_t i = 1; i <= matrix_.size() && matrix_.size() <= most_levels; ++i)
        chart.categories.push_back(std::to_string(i));
      for (Chart::Series& series : chart.series) {
        for (double& x : series.x) x -= chart.categories.empty() ? 0 : 1;
      }
      figures.push_back(chart.draw(column_name, say("{} of each case", {column_name})));
    }
    return figures;
  }

  std::vector<Figure> importances() const {
    constexpr std::string_view prefix = "importance.";
    std::map<std::string, Chart> by_state;
    for (const size_t column : where([&](const Column& c) { return c.name.starts_with(prefix); })) {
      const std::string rest = columns_[column].name.substr(prefix.size());
      Chart& chart =
          by_state.try_emplace(rest.substr(0, rest.rfind('.')), Chart{"", say("alpha squared")})
              .first->second;
      chart.categories.push_back(rest.substr(rest.rfind('.') + 1));
      chart.boxes.push_back(sample(column));
    }
    std::vector<Figure> figures;
    for (const auto& [state, chart] : by_state) {
      if (chart.boxes.size() <= most_levels && figures.size() < most_figures)
        figures.push_back(
            chart.draw("importance-" + state, say("Importance of the variables: {}", {state})));
    }
    return figures;
  }

  std::vector<Figure> solvers() const {
    std::vector<size_t> responses = responses_;
    for (const size_t effort : where([](const Column& c) { return c.topic == Topic::effort; }))
      responses.push_back(effort);
    std::vector<Figure> figures;
    for (const size_t axis : solvers_) {
      for (const size_t response : responses) figures.push_back(boxes("solvers", response, axis));
    }
    return figures;
  }

 private:
  using Column = Columns::Column;
  using Samples = std::vector<std::vector<double>>;

  template <class Test>
  std::vector<size_t> where(Test test) const {
    std::vector<size_t> found;
    for (size_t c = 0; c < columns_.size(); ++c) {
      if (test(columns_[c])) found.push_back(c);
    }
    return found;
  }

  std::string name(size_t axis) const { return short_name(matrix_.axes()[axis].name); }
  std::string label(size_t column) const {
    return spoken_heading({columns_[column].topic, columns_[column].name, ""});
  }
  std::string title(size_t response, size_t axis) const {
    return say("{} by {}", {label(response), name(axis)});
  }
  std::string stem(const char* kind, size_t response, size_t axis) const {
    return fmt::format("{}-{}-{}", kind, columns_[response].name, name(axis));
  }

  std::vector<std::string> levels(size_t axis) const {
    std::vector<std::string> labels;
    for (const Axis::Level& level : matrix_.axes()[axis].levels)
      labels.push_back(shown(level.label, 8));
    return labels;
  }

  bool counts(size_t row, size_t column) const {
    return rows_.ok[row] && !std::isnan(rows_.numbers[row][column]);
  }

  std::vector<double> sample(size_t column) const {
    std::vector<double> values;
    for (size_t r = 0; r < rows_.indices.size(); ++r) {
      if (counts(r, column)) values.push_back(rows_.numbers[r][column]);
    }
    return values;
  }

  /// For each level of the axis.
  Samples samples(size_t column, size_t axis, const std::function<bool(size_t)>& takes = {}) const {
    Samples by_level(matrix_.axes()[axis].levels.size());
    for (size_t r = 0; r < rows_.indices.size(); ++r) {
      const size_t index = rows_.indices[r];
      if (counts(r, column) && (!takes || takes(index)))
        by_level[matrix_.level_of(index, axis)].push_back(rows_.numbers[r][column]);
    }
    return by_level;
  }

  static Chart::Series means(const std::string& label, const Samples& by_level) {
    Chart::Series series{label, Chart::Style::joined_points};
    for (const std::vector<double>& values : by_level) {
      series.x.push_back(static_cast<double>(series.x.size()));
      series.y.push_back(mean_of(values));
    }
    return series;
  }

  Chart chart_of(size_t axis, size_t response, bool of_means) const {
    const std::string heading = spoken_heading(columns_[response]);
    return {name(axis), of_means ? say("mean {}", {heading}) : heading, levels(axis)};
  }

  Figure boxes(const char* kind, size_t response, size_t axis) const {
    Chart chart = chart_of(axis, response, false);
    chart.boxes = samples(response, axis);
    chart.logarithmic = columns_[response].topic == Topic::effort;
    return chart.draw(stem(kind, response, axis), title(response, axis));
  }

  const Matrix& matrix_;
  const std::vector<Column>& columns_;
  const CaseRows& rows_;
  std::vector<size_t> factors_;
  std::vector<size_t> solvers_;
  std::vector<size_t> responses_;
};

}  // namespace

void CaseRows::offer(const Matrix& matrix, const Columns& columns, size_t index,
                     const Value& result) {
  // Multiples of the golden ratio spread evenly, and never fall in step with an axis.
  const double draw = std::fmod(static_cast<double>(index) * std::numbers::phi, 1.0);
  if (draw * static_cast<double>(matrix.size()) >= most) return;
  const std::vector<Value> cells = columns.row(result);
  std::vector<std::string> texts{std::to_string(index + 1)};
  std::vector<double> keys{static_cast<double>(index + 1)};
  for (size_t c = 0; c < cells.size(); ++c) {
    texts.push_back(clipped(cell_text(columns.all()[c], cells[c]), 160));
    keys.push_back(cells[c].as_number());
  }
  indices.push_back(index);
  numbers.emplace_back(keys.begin() + 1, keys.end());
  ok.push_back(result["status"].text == "ok");
  table_rows += table_row(texts, keys);
}

Report matrix_report(const Matrix& matrix, const Comparison& comparison, const CaseRows& rows,
                     const Value& about) {
  Page page(about["title"].text);
  page.verdict(comparison.count_line(), comparison.status() == "ok");
  if (rows.indices.size() < matrix.size()) {
    page.paragraph(
        say("The figures and the table of cases show a sample of {}; results.csv has them all.",
            {std::to_string(rows.indices.size())}));
  }
  if (comparison.status() != "ok")
    page.paragraph(say("Means and boxes are of the cases that are ok."));
  page.table(about["repeats"] ? comparison.repeats_table() : comparison.levels_table());
  const Plots plots(matrix, comparison.columns, rows);
  const std::string boxes = say(
      "A box holds the middle half of the cases, with a line at the median; whiskers reach 1.5 box "
      "lengths at most.");
  page.figures(say("Solvers side by side"), plots.solvers(), boxes);
  page.figures(say("Main effects"), plots.main_effects());
  page.figures(
      say("Interactions"), plots.interactions(),
      say("Lines that are not parallel show that the effect of one axis depends on the other."));
  page.figures(say("Spread"), plots.spreads(), boxes);
  page.figures(say("Histograms"), plots.histograms());
  page.figures(say("Scatter plots"), plots.scatters());
  page.figures(say("Constraint activity"), {plots.activity()});
  page.figures(say("Reliability"), plots.betas());
  page.figures("", plots.importances());
  std::vector<std::string> headings{say("case")};
  for (const Columns::Column& column : comparison.columns.all())
    headings.push_back(spoken_heading(column));
  page.explorer(rows.ok);
  page.sortable_table(say("Cases"), headings, rows.table_rows);
  return page.finish(about);
}

}  // namespace prumo::host
