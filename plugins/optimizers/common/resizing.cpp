#include "resizing.hpp"

#include <utility>

namespace prumo::search {
namespace {

/// Together they give about 30 candidates of a table of rolled sections, which reach the next
/// depths. That solves the benchmark frames in about five tables.
constexpr size_t nearest_rows = 12;
constexpr size_t economic_rows = 2;
/// An ordinary grid beside the catalogues may move this many steps.
constexpr double grid_reach = 3;
/// A table is used until this many analyses in a row bring no gain.
constexpr int resizing_patience = 10;
/// A safeguard, ten times what is usual.
constexpr int most_tables = 50;
/// On a tall frame two starts in three end in the best layout, so with these a miss is rare.
constexpr size_t restarts = 4;
/// Apart from the streams of the runs.
constexpr uint64_t resizing_stream = uint64_t{1} << 32;
/// Rows priced at a time, to bound the memory.
constexpr size_t pricing_batch = 1024;

}  // namespace

Resizing::Resizing(Archive& archive, std::vector<Catalogue> catalogues)
    : archive_(archive),
      catalogues_(std::move(catalogues)),
      random_({archive.problem().seed(), resizing_stream}) {}

/// The objective with each row in turn. Only the order matters, which seldom depends on the centre.
std::vector<double> Resizing::price_rows(const Catalogue& catalogue, Id centre) const {
  const std::vector<double> values = values_of(archive_.axes(), archive_.point(centre));
  const double* rows = archive_.axes()[catalogue.variable()].variable().values;
  std::vector<double> costs(catalogue.size()), x;
  for (size_t first = 0; first < costs.size(); first += pricing_batch) {
    const size_t count = std::min(pricing_batch, costs.size() - first);
    x.clear();
    for (const double value : values) x.insert(x.end(), count, value);
    std::copy_n(rows + first, count, &x[catalogue.variable() * count]);
    archive_.problem().evaluate(count, x.data(), &costs[first], nullptr);
  }
  std::ranges::replace_if(
      costs, [](double cost) { return std::isnan(cost); }, infinity);
  return costs;
}

std::vector<Candidates> Resizing::candidates_around(Id centre) {
  std::vector<Candidates> all;
  size_t next = 0;  // the catalogues are in the order of the variables
  for (const size_t j : archive_.discrete()) {
    std::vector<double>& places = all.emplace_back(Candidates{j, {}}).coordinates;
    const double here = archive_.coordinate(centre, j);
    if (next < catalogues_.size() && catalogues_[next].variable() == j) {
      const Catalogue& catalogue = catalogues_[next];
      if (costs_.size() == next) costs_.push_back(price_rows(catalogue, centre));
      const auto row = static_cast<size_t>(here);
      const std::vector<size_t> near = catalogue.nearest(row, nearest_rows);
      const std::vector<size_t> economic = catalogue.economic(row, costs_[next++], economic_rows);
      places.insert(places.end(), near.begin(), near.end());
      places.insert(places.end(), economic.begin(), economic.end());
    } else {
      for (double step = -grid_reach; step <= grid_reach; ++step)
        places.push_back(archive_.axes()[j].snap(here + step));
    }
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
  }
  return all;
}

Id Resizing::improve(Id start) {
  if (catalogues_.empty() || archive_.score(start).violation == infinity) return start;
  const size_t first = archive_.size();
  Id centre = start;
  for (int tables = 0; tables < most_tables; ++tables) {
    ResponseTable table(archive_, centre, candidates_around(centre));
    for (int idle = 0; idle < resizing_patience;) {
      const Id before = table.best();
      table.resize(random_);
      idle = table.best() == before ? idle + 1 : 0;
    }
    const bool moved = std::exchange(centre, table.best()) != table.best();
    archive_.forget_since(first, {&centre, 1});
    if (!moved) break;
  }
  return centre;
}

void Resizing::restart() {
  if (catalogues_.empty()) return;
  for (Point& point : scatter(archive_.axes(), restarts, random_)) {
    // Resizing leaves the continuous variables as they are, so they start at their best.
    for (const size_t j : archive_.continuous()) point[j] = archive_.coordinate(archive_.best(), j);
    improve(archive_.rate(point));
  }
}

}  // namespace prumo::search
