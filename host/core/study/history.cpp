#include "host/core/study/history.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <prumo/internal/format.hpp>

#include "host/core/study/csv.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

using Clock = std::vector<double>;

/// The most that a table has at its foot.
constexpr size_t rows_of_statistics = 10;

bool names_time(const std::string& heading) {
  static const std::vector<std::string> words =
      split("step|time|t|date|day|month|year|index|n|passo|tempo|data|dia|mes|mês|ano", '|');
  return std::ranges::find(words, lower(heading)) != words.end();
}

std::vector<int> whole_numbers_in(const std::string& text) {
  std::vector<int> numbers;
  bool inside = false;
  for (const char c : text) {
    const bool digit = c >= '0' && c <= '9';
    if (digit && !inside) numbers.push_back(0);
    if (digit) numbers.back() = std::min(numbers.back() * 10 + (c - '0'), 100'000);
    inside = digit;
  }
  return numbers;
}

/// A column of dates, in months and in days, with the day before the month or after it.
std::vector<Clock> calendar_clocks(const Csv& csv, size_t column) {
  std::vector<Clock> clocks(4);
  for (size_t row = 0; row < csv.row_count(); ++row) {
    std::vector<int> parts = whole_numbers_in(csv.cell(row, column).text);
    if (parts.size() < 2) return {};
    if (parts.size() == 2) parts.insert(parts[0] > 31 ? parts.end() : parts.begin(), 1);
    const bool year_first = parts[0] > 31;
    const double hours = parts.size() > 4 ? parts[3] + parts[4] / 60.0 : 0;
    for (size_t swapped = 0; swapped < 2; ++swapped) {
      const int year = parts[year_first ? 0 : 2];
      const int month = parts[year_first ? 1 : 1 - swapped];
      const int day = parts[year_first ? 2 : swapped];
      const std::chrono::sys_days first{std::chrono::year(year % 10'000) /
                                        std::clamp(month, 1, 12) / 1};
      clocks[2 * swapped].push_back(12.0 * year + month);
      clocks[2 * swapped + 1].push_back(static_cast<double>(first.time_since_epoch().count()) +
                                        day + hours / 24);
    }
  }
  return clocks;
}

/// The rows that do not follow the one before by the usual step.
std::vector<size_t> breaks_in(const Clock& clock) {
  Clock steps;
  for (size_t i = 1; i < clock.size(); ++i) steps.push_back(clock[i] - clock[i - 1]);
  Clock sorted = steps;
  std::ranges::sort(sorted);
  std::vector<size_t> breaks;
  for (size_t i = 0; i < steps.size(); ++i) {
    const double usual = sorted[sorted.size() / 2];
    if (!(std::abs(steps[i] - usual) < 0.2 * std::abs(usual))) breaks.push_back(i + 1);
  }
  return breaks;
}

/// Nothing if the column does not count time.
std::optional<std::vector<size_t>> breaks_in_time(const Csv& csv, size_t column) {
  Clock numbers;
  for (size_t row = 0; row < csv.row_count(); ++row)
    numbers.push_back(csv.cell(row, column).as_number());
  std::optional<std::vector<size_t>> fewest;
  for (const Clock& clock :
       std::isnan(numbers[0]) ? calendar_clocks(csv, column) : std::vector<Clock>{numbers}) {
    std::vector<size_t> breaks = breaks_in(clock);
    if (!fewest || breaks.size() < fewest->size()) fewest = std::move(breaks);
  }
  return fewest && fewest->size() * 4 < csv.row_count() ? fewest : std::nullopt;
}

/// A sheet may have a margin of empty columns.
size_t first_column(const Csv& csv) {
  size_t column = 0;
  while (csv.headings()[column].text.empty() && csv.text(0, column).empty()) ++column;
  return column;
}

size_t only_column_of_readings(const Csv& csv, const std::string& path) {
  if (first_column(csv) + 1 == csv.headings().size()) return first_column(csv);
  std::vector<std::string> names;
  size_t found = 0;
  for (size_t column = 0; column < csv.headings().size(); ++column) {
    size_t numbers = 0;
    for (size_t row = 0; row < csv.row_count(); ++row)
      numbers += is_numeral(csv.cell(row, column)) ? 1 : 0;
    const std::string& name = csv.headings()[column].name;
    if (2 * numbers < csv.row_count() || names_time(name) ||
        (column == first_column(csv) && breaks_in_time(csv, column)))
      continue;
    names.push_back(name);
    found = column;
  }
  if (names.size() == 1) return found;
  throw BadInput(
      Location::of(path),
      fmt::format("{}; choose one with --column NAME, or in a study with column = \"NAME\"",
                  names.empty() ? "no column looks like readings"
                                : "several columns hold numbers (" + join(names, ", ") + ")"));
}

void refuse_gaps(const Csv& csv, size_t readings) {
  bool has_clock = false;
  for (size_t column = 0; column < csv.headings().size(); ++column) {
    if (column == readings ||
        (column > first_column(csv) && !names_time(csv.headings()[column].name)))
      continue;
    const auto breaks = breaks_in_time(csv, column);
    if (breaks && breaks->empty()) return;
    // Months 1 to 12 beside a column of years start again without a gap.
    if (!breaks || std::ranges::all_of(*breaks, [&](size_t row) {
          return csv.cell(row, column).as_number() == 1;
        })) {
      has_clock = has_clock || breaks;
      continue;
    }
    const size_t row = breaks->front();
    throw BadInput(
        csv.location(row, column),
        fmt::format(
            "the history has a gap or a repeat: {} follows {}; readings must come at equal steps",
            csv.cell(row, column).spelled(), csv.cell(row - 1, column).spelled()));
  }
  for (size_t row = 1; row < csv.row_count() && !has_clock; ++row) {
    if (!csv.gap_before(row)) continue;
    throw BadInput(csv.location(row, readings),
                   "the empty row above may be a gap in the history; fill it in, or remove it if "
                   "no reading is missing");
  }
}

bool is_missing(const Value& cell) {
  const std::string word = lower(cell.text);
  return !cell || word == "na" || word == "nan" || word == "n/a" || word == "#n/a" || word == "-";
}

/// A report of tests often ends in the mean and the deviation, which are no specimens.
void refuse_statistics(const Csv& csv, size_t row) {
  static const std::vector<std::string> words = split(
      "mean|average|avg|median|std|sd|stdev|std dev|st dev|standard deviation|variance|cov|cv|min|"
      "max|minimum|maximum|count|media|média|mediana|desvio|desvio padrão|desvio "
      "padrao|mínimo|máximo",
      '|');
  for (size_t column = 0; column < csv.headings().size(); ++column) {
    const std::string label = csv.cell(row, column).text;
    const std::string word =
        replace_all(replace_all(replace_all(lower(label), ".", ""), ":", ""), "-", " ");
    if (std::ranges::find(words, word) == words.end()) continue;
    throw BadInput(csv.location(row, column),
                   "the row '" + label + "' looks like a statistic of the others; remove it");
  }
}

/// With no readings yet.
std::pair<History, size_t> find_readings(const Csv& csv, const std::string& column) {
  const std::string& path = csv.path();
  const size_t index = column.empty() ? only_column_of_readings(csv, path) : csv.column(column);
  const Csv::Heading& heading = csv.headings()[index];
  if (parse_number(heading.text) || parse_number(heading.text, DecimalMark::comma)) {
    throw BadInput(Location::of(path),
                   "the first row is a reading; add a row above it that names the columns");
  }
  return {{{}, heading.name, heading.unit, Location::of(path, 0, heading.name)}, index};
}

}  // namespace

History read_sample(const Csv& csv, const std::string& column) {
  auto [sample, index] = find_readings(csv, column);
  std::vector<size_t> missing;
  size_t reported = 0;
  for (size_t row = 0; row < csv.row_count(); ++row) {
    if (is_missing(csv.cell(row, index))) {
      // A column that is shorter than its neighbours merely ends in empty cells.
      missing.push_back(row);
      if (csv.cell(row, index)) reported = missing.size();
      continue;
    }
    reported = missing.size();
    if (row + rows_of_statistics >= csv.row_count()) refuse_statistics(csv, row);
    sample.readings.push_back(csv.number(row, index));
  }
  if (reported > 0) {
    sample.warning = fmt::format("{}: a missing value is left out of the sample{}",
                                 csv.location(missing[0], index).text(),
                                 reported > 1 ? fmt::format(", and {} more", reported - 1) : "");
  }
  return sample;
}

History read_history(const Csv& csv, const std::string& column) {
  auto [history, index] = find_readings(csv, column);
  for (size_t row = 0; row < csv.row_count(); ++row) {
    if (is_missing(csv.cell(row, index))) {
      throw BadInput(csv.location(row, index),
                     "the history has a gap here; fill it in, or keep only a stretch without gaps");
    }
    history.readings.push_back(csv.number(row, index));
  }
  refuse_gaps(csv, index);
  return history;
}

}  // namespace prumo::host
