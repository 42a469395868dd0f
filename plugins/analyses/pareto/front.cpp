#include "front.hpp"

#include <cctype>

namespace prumo::pareto {
namespace {

/// Of its range: two values of an objective that are this near differ by the searches' tolerance.
constexpr double same_value = 2e-6;
/// A third objective is drawn as this many colours.
constexpr size_t bands = 4;

std::string rounded(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 4).ptr};
}

std::string label_of(const Display::Column& column) {
  return column.name + (column.unit.empty() ? "" : " (" + column.unit + ")");
}

}  // namespace

bool Front::add(Point point) {
  const auto is_as_good = [&](const Point& a, const Point& b) {
    for (size_t k = 0; k < objectives_.size(); ++k) {
      if (a.objectives[k] > b.objectives[k] + same_value * objectives_[k].range) return false;
    }
    return true;
  };
  if (std::ranges::any_of(points_, [&](const Point& known) { return is_as_good(known, point); }))
    return false;
  // One design is one point, though a second opinion may have moved its beta.
  if (std::ranges::count(points_, point.x, &Point::x) > 0) return false;
  std::erase_if(points_, [&](const Point& known) { return is_as_good(point, known); });
  const auto place = std::ranges::upper_bound(points_, point.objectives, {}, &Point::objectives);
  points_.insert(place, std::move(point));
  return true;
}

Answer Front::list() const {
  Answer all = Answer::list();
  for (const Point& point : points_) {
    Answer outputs = Answer::table();
    for (const Answer& output : point.result["outputs"].items()) {
      if (!output["detail"] && !output.key().starts_with(output_prefix))
        outputs.add(output.key(), output);
    }
    Answer ratings = Answer::table();
    for (const Answer& rating : point.result["reliability"].items()) {
      ratings.add(rating.key(),
                  Answer(rating["believed"]).add("second_opinion", rating["second_opinion"]));
    }
    all.push(Answer::table()
                 .add("objectives", Answer::list_of(point.objectives))
                 .add("design", point.result["design"])
                 .add("outputs", outputs)
                 .add("reliability", ratings)
                 .add("proven", point.result["optimization"]["proven"])
                 .add("warnings", point.result["warnings"]));
  }
  return all;
}

bool Front::is_negated(size_t k) const {
  const std::string& text = objectives_[k].formula;
  return text.starts_with('-') && std::all_of(text.begin() + 1, text.end(), [](unsigned char c) {
           return std::isalnum(c) != 0 || c == '_' || c == '.';
         });
}

Display::Column Front::column(size_t k) const {
  return {objectives_[k].formula.substr(is_negated(k) ? 1 : 0), objectives_[k].unit};
}

double Front::shown(const Point& point, size_t k) const {
  return is_negated(k) ? -point.objectives[k] : point.objectives[k];
}

Display::Table Front::table(const std::vector<std::string>& variables) const {
  Display::Table table{"front", "Pareto front", {{"point"}}};
  table.rows.resize(points_.size());
  const auto add = [&](const Display::Column& heading, const auto& cell_of) {
    if (std::ranges::count(table.columns, heading.name, &Display::Column::name) > 0) return;
    table.columns.push_back(heading);
    for (size_t i = 0; i < points_.size(); ++i) table.rows[i].push_back(cell_of(points_[i]));
  };
  if (points_.empty()) return table;
  for (size_t i = 0; i < points_.size(); ++i) table.rows[i].push_back(static_cast<double>(i + 1));
  for (size_t k = 0; k < objectives_.size(); ++k)
    add(column(k), [&](const Point& point) { return shown(point, k); });
  const Answer& first = points_[0].result;
  for (const Answer& rating : first["reliability"].items()) {
    add({rating.key() + ".beta", "", 3}, [&](const Point& point) {
      return point.result["reliability"][rating.key()]["believed"]["beta"];
    });
  }
  for (const std::string& name : variables) {
    add({name, first["design"][name]["unit"].text()}, [&](const Point& point) {
      const Answer& variable = point.result["design"][name];
      return variable["name"] ? variable["name"] : variable["value"];
    });
  }
  for (const Answer& output : first["outputs"].items()) {
    if (!output["formula"] || output.key().starts_with(output_prefix)) continue;
    add({output.key(), output["unit"].text()},
        [&](const Point& point) { return point.result["outputs"][output.key()]["value"]; });
  }
  return table;
}

Display::Figure Front::figure(size_t across, size_t up) const {
  Display::Figure figure{"front", "Pareto front", label_of(column(across)), label_of(column(up))};
  std::vector<const Point*> order;
  for (const Point& point : points_) order.push_back(&point);
  const bool has_third = objectives_.size() == 3;
  const size_t third = 3 - across - up;
  if (has_third) {
    std::ranges::stable_sort(order, {}, [&](const Point* point) { return shown(*point, third); });
    figure.name += "-" + std::to_string(across + 1) + "-" + std::to_string(up + 1);
    figure.title += ", coloured by " + label_of(column(third));
  }
  const size_t count = has_third ? std::min(bands, order.size()) : 1;
  for (size_t band = 0; band < count; ++band) {
    const size_t first = band * order.size() / count;
    const size_t end = (band + 1) * order.size() / count;
    Display::Series& series = figure.series.emplace_back(Display::Series{"", "points"});
    if (has_third)
      series.name =
          rounded(shown(*order[first], third)) + " to " + rounded(shown(*order[end - 1], third));
    for (size_t i = first; i < end; ++i) {
      series.x.push_back(shown(*order[i], across));
      series.y.push_back(shown(*order[i], up));
    }
  }
  return figure;
}

std::vector<Display::Figure> Front::figures() const {
  if (objectives_.size() == 2) return {figure(0, 1)};
  return {figure(0, 1), figure(0, 2), figure(1, 2)};
}

}  // namespace prumo::pareto
