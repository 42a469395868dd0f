#include "host/report/anova.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <map>
#include <numeric>
#include <prumo/internal/format.hpp>

#include "host/core/study/limits.hpp"

namespace prumo::host {
namespace {

struct Factor {
  std::string name;
  std::vector<Value> levels{};
  std::vector<size_t> of_row{};
};

/// A factor, or the product of two, with a column for each level after the first.
struct Effect {
  std::string name;
  size_t first;
  size_t second;  ///< equal to `first` in a main effect
  size_t begin = 0;
  size_t end = 0;

  bool is_main() const { return first == second; }
  bool contains(const Effect& other) const {
    return other.is_main() && (first == other.first || second == other.first);
  }
};

struct Share {
  double squares = 0;
  size_t degrees = 0;
};

Factor read_factor(const Csv& table, size_t column, const std::vector<size_t>& rows) {
  Factor factor{table.headings()[column].name};
  std::map<std::string, size_t> known;
  for (const size_t row : rows) {
    const Value cell = table.cell(row, column);
    if (!cell)
      throw BadInput(table.location(row, column),
                     "this factor's cell is empty; fill it in, or remove the row");
    const auto [place, is_new] =
        known.emplace(cell.is_number() ? exact_text(cell.number) : cell.text, known.size());
    if (is_new) factor.levels.push_back(cell.is_number() ? Value(cell.number) : Value(cell.text));
    factor.of_row.push_back(place->second);
  }
  if (factor.levels.size() < 2)
    throw BadInput(table.location(rows[0], column),
                   "this factor has one level only; leave it out of --factors");
  return factor;
}

/// The normal equations of the indicator columns, with the constant first and the response last.
class Regression {
 public:
  Regression(const std::vector<Factor>& factors, const std::vector<Effect>& effects,
             const std::vector<double>& y, const Session& session)
      : session_(session),
        effects_(effects),
        order_(effects.back().end + 1),
        products_(order_ * order_) {
    const double mean = std::accumulate(y.begin(), y.end(), 0.0) / static_cast<double>(y.size());
    std::vector<size_t> ones;
    for (size_t row = 0; row < y.size(); ++row) {
      ones.assign(1, 0);
      for (const Effect& effect : effects) {
        const size_t a = factors[effect.first].of_row[row];
        const size_t b = factors[effect.second].of_row[row];
        if (a == 0 || b == 0) continue;
        ones.push_back(
            effect.begin +
            (effect.is_main() ? 0 : (a - 1) * (factors[effect.second].levels.size() - 1)) + b - 1);
      }
      for (const size_t i : ones) {
        for (const size_t j : ones) products_[i * order_ + j] += 1;
        products_[i * order_ + order_ - 1] += y[row] - mean;
      }
      products_.back() += (y[row] - mean) * (y[row] - mean);
    }
  }

  double total() const { return products_.back(); }

  /// What `last` explains after the effects that do not contain it; with null, what all explain.
  Share explained(const Effect* last) const {
    std::vector<size_t> columns{0};
    const auto append = [&](const Effect& effect) {
      for (size_t column = effect.begin; column < effect.end; ++column) columns.push_back(column);
    };
    for (const Effect& effect : effects_) {
      if (last != nullptr && &effect != last && !effect.contains(*last)) append(effect);
    }
    const Share before = fit(columns);
    for (const Effect& effect : effects_) {
      if (last == nullptr || &effect == last) append(effect);
    }
    const Share after = fit(columns);
    if (after.degrees <= before.degrees) return {};
    return {std::max(after.squares - before.squares, 0.0), after.degrees - before.degrees};
  }

 private:
  /// Least squares on these columns, of which some may span others.
  Share fit(const std::vector<size_t>& columns) const {
    // Counts are whole numbers, so a pivot this far under the greatest is a rounded 0.
    constexpr double negligible_pivot = 1e-11;
    session_.check_stop();
    const auto n = static_cast<Eigen::Index>(columns.size());
    Eigen::MatrixXd normal(n, n);
    Eigen::VectorXd right(n);
    for (Eigen::Index i = 0; i < n; ++i) {
      const double* row = &products_[columns[i] * order_];
      for (Eigen::Index j = 0; j < n; ++j) normal(i, j) = row[columns[j]];
      right(i) = row[order_ - 1];
    }
    Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(normal);
    const Eigen::Index rank = qr.setThreshold(negligible_pivot).rank();
    // The basic solution, which gives the columns that others span no weight.
    Eigen::VectorXd weights = qr.householderQ().adjoint() * right;
    weights.tail(n - rank).setZero();
    qr.matrixR()
        .topLeftCorner(rank, rank)
        .triangularView<Eigen::Upper>()
        .solveInPlace(weights.head(rank));
    return {right.dot(qr.colsPermutation() * weights), static_cast<size_t>(rank)};
  }

  const Session& session_;
  const std::vector<Effect>& effects_;
  size_t order_;
  std::vector<double> products_;
};

std::vector<Effect> list_effects(const std::vector<Factor>& factors, bool with_interactions) {
  std::vector<Effect> effects;
  for (size_t a = 0; a < factors.size(); ++a) effects.push_back({factors[a].name, a, a});
  for (size_t a = 0; a < factors.size() && with_interactions; ++a) {
    for (size_t b = a + 1; b < factors.size(); ++b)
      effects.push_back({factors[a].name + ":" + factors[b].name, a, b});
  }
  size_t next = 1;
  for (Effect& effect : effects) {
    effect.begin = next;
    next += (factors[effect.first].levels.size() - 1) *
            (effect.is_main() ? 1 : factors[effect.second].levels.size() - 1);
    effect.end = next;
    if (next <= limits::anova_terms) continue;
    throw BadInput(
        fmt::format("with {} the factors need more than the limit of {} coefficients; a factor "
                    "should have a few levels, each of them repeated",
                    effect.name, limits::anova_terms));
  }
  return effects;
}

Value means_of(const Effect& effect, const std::vector<Factor>& factors,
               const std::vector<double>& y) {
  const Factor& first = factors[effect.first];
  const Factor& second = factors[effect.second];
  std::map<std::pair<size_t, size_t>, std::pair<double, size_t>> cells;
  for (size_t row = 0; row < y.size(); ++row) {
    auto& [sum, count] = cells[{first.of_row[row], second.of_row[row]}];
    sum += y[row];
    ++count;
  }
  Value means = Value::list();
  for (const auto& [levels, cell] : cells) {
    Value at = Value::table().add(first.name, first.levels[levels.first]);
    if (!effect.is_main()) at.add(second.name, second.levels[levels.second]);
    means.push(Value::table()
                   .add("levels", at)
                   .add("mean", cell.first / static_cast<double>(cell.second))
                   .add("count", cell.second));
  }
  return Value::table().add("term", effect.name).add("means", std::move(means));
}

/// The probability that Fisher's F exceeds f.
double fisher_tail(double f, double numerator_degrees, double denominator_degrees) {
  using Double = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::ibeta(denominator_degrees / 2, numerator_degrees / 2,
                            denominator_degrees / (denominator_degrees + numerator_degrees * f),
                            Double());
}

/// False if the effects leave nothing to estimate the error from.
bool add_anova(Value& result, const std::vector<Factor>& factors,
               const std::vector<Effect>& effects, const std::vector<double>& y,
               std::vector<std::string>& warnings, const Session& session) {
  const Regression regression(factors, effects, y, session);
  const Share model = regression.explained(nullptr);
  const auto degrees = static_cast<double>(y.size() - 1 - model.degrees);
  if (degrees == 0 && !effects.back().is_main()) return false;
  const double residual = std::max(regression.total() - model.squares, 0.0);
  const bool has_error = degrees > 0 && residual > 1e-12 * regression.total();
  if (!has_error)
    warnings.emplace_back(
        "the factors explain the response exactly, so there is no error to test them against");
  Value rows = Value::list();
  for (const Effect& effect : effects) {
    const Share share = regression.explained(&effect);
    const auto own = static_cast<double>(share.degrees);
    const double f =
        has_error && own > 0 ? share.squares / own / (residual / degrees) : std::nan("");
    if (own == 0) warnings.push_back(effect.name + " cannot be told apart from the other terms");
    rows.push(Value::table()
                  .add("term", effect.name)
                  .add("df", own)
                  .add("sum_of_squares", share.squares)
                  .add("f", f)
                  .add("p", std::isnan(f) ? f : fisher_tail(f, own, degrees)));
  }
  result.add("anova", rows)
      .add("residual", Value::table().add("df", degrees).add("sum_of_squares", residual));
  result.add("r_squared", 1 - residual / regression.total());
  return true;
}

}  // namespace

Value analyze_table(const Csv& table, const std::string& response,
                    const std::vector<std::string>& factor_names, const Session& session) {
  const size_t response_column = table.column(response);
  std::vector<size_t> rows;
  std::vector<double> y;
  for (size_t row = 0; row < table.row_count(); ++row) {
    if (!table.cell(row, response_column)) continue;
    rows.push_back(row);
    y.push_back(table.number(row, response_column));
  }
  if (rows.size() < 2)
    throw BadInput(fmt::format("the column {} has fewer than two values", response));
  std::vector<std::string> warnings;
  if (rows.size() < table.row_count())
    warnings.push_back(
        fmt::format("{} rows without a response are left out", table.row_count() - rows.size()));
  std::vector<size_t> used{response_column};
  std::vector<Factor> factors;
  for (const std::string& name : factor_names) {
    const size_t column = table.column(name);
    if (std::ranges::find(used, column) != used.end())
      throw BadInput(fmt::format("--factors: the column {} is named twice", name));
    used.push_back(column);
    factors.push_back(read_factor(table, column, rows));
  }
  const Csv::Heading& heading = table.headings()[response_column];
  Value result = Value::table()
                     .add("format", 1)
                     .add("status", "ok")
                     .add("response", heading.name)
                     .add("unit", heading.unit);
  result.add("count", y.size())
      .add("mean", std::accumulate(y.begin(), y.end(), 0.0) / static_cast<double>(y.size()));
  const std::vector<Effect> effects = list_effects(factors, true);
  if (!add_anova(result, factors, effects, y, warnings, session)) {
    warnings.emplace_back(
        "with one row for each combination the interactions cannot be tested; they serve as the "
        "error");
    add_anova(result, factors, list_effects(factors, false), y, warnings, session);
  }
  Value mains = Value::list();
  Value interactions = Value::list();
  for (const Effect& effect : effects)
    (effect.is_main() ? mains : interactions).push(means_of(effect, factors, y));
  return result.add("main_effects", mains)
      .add("interactions", interactions)
      .add("warnings", Value::list_of(warnings));
}

}  // namespace prumo::host
