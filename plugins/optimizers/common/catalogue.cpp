#include "catalogue.hpp"

#include <prumo/ext/columns.h>

#include <functional>
#include <numeric>

namespace prumo::search {

Catalogue::Catalogue(size_t variable, std::vector<std::vector<double>> columns)
    : variable_(variable) {
  for (std::vector<double>& column : columns) {
    const auto [least, most] = std::ranges::minmax(column);
    if (least == most) continue;
    if (least > 0)
      std::ranges::transform(column, column.begin(), [](double x) { return std::log(x); });
    const auto count = static_cast<double>(column.size());
    const double mean = std::accumulate(column.begin(), column.end(), 0.0) / count;
    double variance = 0;
    for (const double x : column) variance += (x - mean) * (x - mean) / count;
    if (!(variance > 0 && variance < infinity)) continue;
    for (double& x : column) x = (x - mean) / std::sqrt(variance);
    columns_.push_back(std::move(column));
  }
}

bool Catalogue::is_ordered() const {
  return std::ranges::all_of(columns_, [](const std::vector<double>& column) {
    return std::ranges::is_sorted(column) || std::ranges::is_sorted(column, std::greater{});
  });
}

std::vector<size_t> Catalogue::nearest(size_t row, size_t count) const {
  std::vector<std::pair<double, size_t>> others;
  for (size_t other = 0; other < size(); ++other) {
    double square = 0;
    for (const std::vector<double>& column : columns_) {
      square += (column[other] - column[row]) * (column[other] - column[row]);
    }
    if (other != row) others.emplace_back(square, other);
  }
  std::vector<std::pair<double, size_t>> first(std::min(count, others.size()));
  std::ranges::partial_sort_copy(others, first);
  std::vector<size_t> rows;
  for (const auto& [square, other] : first) rows.push_back(other);
  return rows;
}

std::vector<size_t> Catalogue::economic(size_t row, std::span<const double> costs,
                                        size_t count) const {
  std::vector<size_t> by_cost(size()), rows, front;
  std::iota(by_cost.begin(), by_cost.end(), 0);
  std::ranges::stable_sort(by_cost, {}, [&](size_t r) { return costs[r]; });
  for (const std::vector<double>& column : columns_) {
    front.clear();
    for (const size_t r : by_cost) {
      if (!front.empty() && column[r] <= column[front.back()]) continue;
      if (!front.empty() && costs[r] == costs[front.back()]) front.pop_back();
      front.push_back(r);
    }
    const size_t place =
        std::ranges::lower_bound(front, column[row], {}, [&](size_t r) { return column[r]; }) -
        front.begin();
    for (size_t i = place - std::min(place, count); i < std::min(place + count + 1, front.size());
         ++i)
      rows.push_back(front[i]);
  }
  return rows;
}

std::vector<Catalogue> read_catalogues(const Host& host, const DesignProblem& problem) {
  std::vector<Catalogue> catalogues;
  const auto* service = host.extension<prumo_columns>(PRUMO_EXTENSION_COLUMNS);
  for (size_t j = 0; service != nullptr && j < problem.variables().size(); ++j) {
    const Variable& variable = problem.variables()[j];
    std::vector<std::vector<double>> columns;
    while (const double* column = service->column(host.context(), variable.name, columns.size())) {
      // A caller may have narrowed the variable to some of the rows.
      std::vector<double>& numbers = columns.emplace_back();
      for (size_t i = 0; i < variable.value_count; ++i)
        numbers.push_back(column[static_cast<size_t>(variable.values[i])]);
    }
    if (variable.value_count < 2) continue;
    Catalogue catalogue(j, std::move(columns));
    if (!catalogue.is_ordered()) catalogues.push_back(std::move(catalogue));
  }
  return catalogues;
}

}  // namespace prumo::search
