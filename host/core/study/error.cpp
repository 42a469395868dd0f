#include "host/core/study/error.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Edits between two words, a swap of neighbours counting as one.
size_t distance(const std::string& a, const std::string& b) {
  std::vector<size_t> before(b.size() + 1);
  std::vector<size_t> above(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (size_t i = 1; i <= a.size(); ++i) {
    before.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

Location Location::of(std::string file, size_t line, std::string key) {
  return {std::make_shared<const std::string>(std::move(file)), line, std::move(key)};
}

std::string Location::text() const {
  std::string all = file ? *file : "";
  if (line > 0) all += ":" + std::to_string(line);
  if (!key.empty()) all += (all.empty() ? "" : ": ") + key;
  return all;
}

BadInput::BadInput(const Location& where, const std::string& message)
    : std::runtime_error(where.text().empty() ? message : where.text() + ": " + message) {}

std::string closest(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string wanted = lower(word.substr(0, 64));
  std::string best;
  size_t least = wanted.size() < 2 ? 1 : 2 + wanted.size() / 5;
  for (const std::string& candidate : candidates) {
    const std::string other = lower(candidate.substr(0, 64));
    const bool abridged = std::min(wanted.size(), other.size()) >= 4 &&
                          (other.starts_with(wanted) || wanted.starts_with(other));
    const size_t edits = std::min(distance(wanted, other), abridged ? 1 : least);
    if (edits < least) {
      least = edits;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string best = closest(word, candidates);
  if (!best.empty()) return "; did you mean '" + best + "'?";
  if (candidates.empty() || candidates.size() > 24) return "";
  return "; choose from " + join(candidates, ", ");
}

}  // namespace prumo::host
