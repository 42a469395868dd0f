#include "situations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace prumo::fe {
namespace {

/// Past this many spans times members, every sixth span of every second floor is loaded alike. That
/// keeps the codes' patterns: alternate spans, and pairs of neighbours.
constexpr size_t most_influences = 400'000;

const char* aim_name(Aim aim) {
  constexpr std::array names{"sagging",
                             "hogging",
                             "bending at the start",
                             "bending at the end",
                             "bending at the middle",
                             "shear",
                             "torsion",
                             "lateral bending",
                             "compression with bending",
                             "tension with bending",
                             "compression",
                             "tension",
                             "deflection",
                             "lift",
                             "lateral deflection"};
  return names[static_cast<size_t>(aim)];
}

/// By member: a number that the bays which are loaded alike in a large structure share.
std::vector<size_t> chequer(const Layout& layout, const Lines& lines) {
  const auto height = [&](const Line& line) {
    return layout.typical_position(line.nodes[0])[layout.mesh.vertical()];
  };
  std::map<double, size_t> floors;
  for (const Line& line : lines.all()) {
    if (line.level) floors[height(line)] = 0;
  }
  size_t count = 0;
  for (auto& floor : floors) floor.second = count++;
  std::vector<size_t> colours(layout.members.size());
  for (const Line& line : lines.all()) {
    const size_t floor = line.level ? floors[height(line)] : 0;
    const size_t way = std::abs(line.axes.along[0]) > std::abs(line.axes.along[1]) ? 0 : 1;
    for (size_t b = 0; b < line.bays.size(); ++b)
      colours[line.pieces[line.bays[b].first].element] = b % 6 * 4 + floor % 2 * 2 + way;
  }
  return colours;
}

bool overlap(const std::vector<uint32_t>& a, const std::vector<uint32_t>& b) {
  return std::ranges::find_first_of(a, b) != a.end();
}

}  // namespace

double Situation::change(const Variations::Family& family) const {
  if ((*this)[varies] == 0) return 0;
  const auto size = [&](size_t c) { return std::abs(factors_[c]); };
  const double factor = factors_[std::ranges::min(family.cases, {}, size)];
  if (!family.permanent) return -factor;
  return (*this)[least_permanent] > 0 ? (*this)[least_permanent] - factor : 0;
}

bool Situation::has_choice(const Variations& variations) const {
  size_t count = 0;
  for (const Variations::Family& family : variations.families)
    count += change(family) != 0 ? family.end - family.first : 0;
  return count > 1;
}

Situations::Situations(const Node& options, const Layout& layout, const Lines& lines,
                       const Loads& loads)
    : loads_(loads),
      host_(options.host()),
      loading_count_(loads.actions.case_count()),
      vertical_loadings_(loading_count_) {
  const Actions& actions = loads.actions;
  std::vector<std::array<bool, 2>> has(actions.case_count());
  for (const Loads::Portion& part : loads.portions())
    has[part.load_case][part.vertical ? 1 : 0] = true;
  for (const Action& action : actions.all()) {
    const bool sideways = std::ranges::any_of(action.cases, [&](size_t c) { return has[c][0]; });
    const bool mirrors = sideways && action.kind == PRUMO_WIND && is_reversible(action) &&
                         !action.patterned.value_or(false);
    for (const size_t c : action.cases) {
      if (action.kind == PRUMO_WIND && has[c][0]) winds_.push_back(c);
      if (mirrors && has[c][1]) vertical_loadings_[c] = loading_count_++;
    }
  }
  ++loading_count_;
  for (const Loads::Portion& part : loads.portions()) {
    const std::optional<size_t>& apart = vertical_loadings_[part.load_case];
    sorting_.push_back(part.vertical && apart ? *apart : part.load_case);
  }
  variations_ = {find_variations(layout, lines, false, false),
                 find_variations(layout, lines, false, true),
                 find_variations(layout, lines, true, false)};
  choose_aims(layout, lines);
}

void Situations::choose_aims(const Layout& layout, const Lines& lines) {
  using enum Aim;
  if (!layout.mesh.bending) {
    ultimate_aims_ = service_aims_ = {tension, compression};
    return;
  }
  ultimate_aims_ = {sagging, hogging, start, end, middle, shear};
  service_aims_ = {sagging, hogging, deflection, lift};
  const bool in_space = layout.mesh.dimension == 3;
  if (in_space) {
    ultimate_aims_.insert(ultimate_aims_.end(), {torsion, lateral_bending});
    service_aims_.push_back(lateral_deflection);
  }
  const auto is_beam = [](const Line& line) { return line.level && !line.bar; };
  if (!std::ranges::all_of(lines.all(), is_beam) || loads_.pushes_along(0) || loads_.strains() ||
      (in_space && loads_.pushes_along(1))) {
    ultimate_aims_.insert(ultimate_aims_.end(),
                          {compression_with_bending, tension_with_bending, compression});
  }
}

Variations Situations::find_variations(const Layout& layout, const Lines& lines, bool sampled,
                                       bool for_reactions) const {
  using On = Loads::Portion::On;
  const Actions& actions = loads_.actions;
  const std::vector<Loads::Portion>& portions = loads_.portions();
  const auto is_patterned = [&](const Action& action) {
    return action.patterned.value_or(action.kind == PRUMO_LIVE && layout.mesh.bending);
  };
  const auto places = static_cast<size_t>(std::ranges::count_if(portions, [&](const auto& part) {
    return is_patterned(actions.all()[actions.action_of(part.load_case)]);
  }));
  const bool large = places * layout.members.size() > most_influences && layout.mesh.bending;
  const std::vector<size_t> colours = large ? chequer(layout, lines) : std::vector<size_t>();

  // Portions that vary together are joined in a forest.
  std::vector<size_t> parent(portions.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](size_t i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  std::map<std::tuple<size_t, size_t, On, size_t>, size_t> by_place;
  std::map<std::pair<uint32_t, uint32_t>, size_t> by_variable;
  std::vector<size_t> varying;
  const auto origins = std::ranges::count(actions.all(), uint32_t{PRUMO_DEAD}, &Action::kind);
  for (size_t i = 0; i < portions.size() && !actions.as_given(); ++i) {
    const Loads::Portion& part = portions[i];
    const size_t number = actions.action_of(part.load_case);
    const Action& action = actions.all()[number];
    const bool permanent = action.kind == PRUMO_DEAD;
    const bool placed = permanent ? for_reactions && part.overhang : is_patterned(action);
    const bool may_be_absent = action.kind == PRUMO_LIVE &&
                               action.relation == Action::Cases::unstated &&
                               action.cases.size() > 1;
    if (permanent ? sampled || (origins < 2 && !for_reactions) : !placed && !may_be_absent)
      continue;
    varying.push_back(i);
    const size_t within = action.relation == Action::Cases::parts ? 0 : part.load_case;
    const On on = placed && !(large && part.on == On::node) ? part.on : On::the_rest;
    const size_t index = on == On::the_rest ? 0 : large ? colours[part.index] : part.index;
    parent[root(i)] = root(by_place.try_emplace({number, within, on, index}, i).first->second);
    if (!sampled || action.patterned.value_or(false) ||
        action.relation == Action::Cases::alternatives)
      continue;
    for (const uint32_t variable : part.random_variables)
      parent[root(i)] = root(by_variable.try_emplace({action.kind, variable}, i).first->second);
  }

  std::map<size_t, std::set<size_t>> cases_of_root;
  for (const size_t i : varying) cases_of_root[root(i)].insert(portions[i].load_case);
  std::map<std::set<size_t>, std::vector<size_t>> roots_of_cases;
  for (const auto& [top, cases] : cases_of_root) roots_of_cases[cases].push_back(top);
  Variations found{Loads::Sorting(portions.size()), {}};
  for (const auto& [cases, roots] : roots_of_cases) {
    size_t next = found.count();
    found.families.push_back({{cases.begin(), cases.end()},
                              actions.kind(*cases.begin()) == PRUMO_DEAD,
                              next,
                              next + roots.size()});
    for (const size_t top : roots) found.sorting[top] = next++;
  }
  for (const size_t i : varying) found.sorting[i] = found.sorting[root(i)];
  return found;
}

bool Situations::is_reversible(const Action& action) const {
  return !loads_.actions.as_given() && action.reversible.value_or(action.kind == PRUMO_WIND);
}

bool Situations::share_a_variable(const Action& a, const Action& b) const {
  const auto variables = [&](const Action& action) {
    std::vector<uint32_t> all;
    for (const Loads::Portion& part : loads_.portions()) {
      if (std::ranges::count(action.cases, part.load_case) == 0) continue;
      all.insert(all.end(), part.random_variables.begin(), part.random_variables.end());
    }
    return all;
  };
  return overlap(variables(a), variables(b));
}

/// The code has taken each case for an action. An action's factor is the greatest of its cases'.
void Situations::join_cases(std::vector<Row>& rows, bool sampled) const {
  const Actions& actions = loads_.actions;
  const std::vector<double> given = rows[0].factors;
  for (const Action& action : actions.all()) {
    if (action.kind == PRUMO_DEAD) continue;
    double factor = 0;
    for (const Action& other : actions.all()) {
      if (&other != &action && !(sampled && action.kind == PRUMO_LIVE && other.kind == PRUMO_LIVE &&
                                 share_a_variable(action, other)))
        continue;
      for (const size_t c : other.cases)
        factor = std::abs(given[c]) > std::abs(factor) ? given[c] : factor;
    }
    // Where the study is silent the cases are read both ways. Live ones are varied later instead.
    const bool together = action.relation != Action::Cases::alternatives;
    const bool apart = !together || (action.relation == Action::Cases::unstated &&
                                     action.kind != PRUMO_LIVE && action.cases.size() > 1);
    for (Row& row : factor != 0 ? std::exchange(rows, {}) : std::vector<Row>()) {
      for (size_t i = 0; apart && i < action.cases.size(); ++i) {
        for (const size_t c : action.cases) row.factors[c] = c == action.cases[i] ? factor : 0;
        rows.push_back(row);
      }
      for (const size_t c : action.cases) row.factors[c] = factor;
      if (together) rows.push_back(row);
    }
  }
  for (Row& row : rows) {
    if (row.factors == given) continue;
    std::vector<std::string> terms;
    for (size_t c = 0; c < actions.case_count(); ++c) {
      const double factor = row.factors[c];
      if (factor != 0)
        terms.push_back(factor == 1 ? actions.name(c)
                                    : fmt::format("{:.4g} {}", factor, actions.name(c)));
    }
    row.name = fmt::format("{}", fmt::join(terms, " + "));
  }
}

/// Wind from the other side still lifts a roof, so it is reversed with its vertical loads and
/// without.
void Situations::reverse(std::vector<Row>& rows) const {
  for (const Action& action : loads_.actions.all()) {
    for (size_t r = 0, count = rows.size(); r < count && is_reversible(action); ++r) {
      Row mirrored = rows[r], reversed = rows[r];
      for (const size_t c : action.cases) {
        mirrored.factors[c] = reversed.factors[c] = 0 - rows[r].factors[c];
        if (const auto& up = vertical_loadings_[c]) reversed.factors[*up] = reversed.factors[c];
      }
      if (reversed.factors == rows[r].factors) continue;
      const std::string& kind = loads_.actions.kind_name(action.kind);
      mirrored.name += ", " + kind + " from the other side";
      reversed.name += ", " + kind + " reversed";
      if (mirrored.factors != reversed.factors) rows.push_back(std::move(mirrored));
      rows.push_back(std::move(reversed));
    }
  }
}

/// With the wind if there is any, and else each way in turn.
void Situations::lean(std::vector<Row>& rows, std::span<const size_t> axes) const {
  for (Row& row : std::exchange(rows, {})) {
    row.factors[lean_loading()] = 1;
    if (std::ranges::any_of(winds_, [&](size_t c) { return row.factors[c] != 0; })) {
      row.factors[loading_count_ + Situation::leans_with_wind] = 1;
      rows.push_back(std::move(row));
      continue;
    }
    for (const size_t axis : axes) {
      for (const double sign : {1, -1}) {
        rows.push_back(row);
        rows.back().factors[loading_count_ + Situation::lean_x + axis] = sign;
        rows.back().name += fmt::format(", leaning to {}{}", sign > 0 ? '+' : '-', "xy"[axis]);
      }
    }
  }
}

/// The least factor that the code puts on the permanent loads beside these variable ones.
double Situations::least_permanent(const prumo_situation_request& request, size_t index) const {
  const Combination& given = request.combinations[index];
  double least = 0;
  for (size_t k = 0; k < request.count && given.kind == PRUMO_ULTIMATE; ++k) {
    const Combination& other = request.combinations[k];
    bool alike = other.kind == given.kind;
    double permanent = 0;
    for (size_t c = 0; c < loads_.actions.case_count(); ++c) {
      if (loads_.actions.kind(c) == PRUMO_DEAD) {
        permanent = other.factors[c];
      } else {
        alike = alike && other.factors[c] == given.factors[c];
      }
    }
    if (alike && permanent > 0 && (least == 0 || permanent < least)) least = permanent;
  }
  return least;
}

void Situations::warn_of_readings(const prumo_situation_request& request) const {
  const Actions& actions = loads_.actions;
  for (const Action& action : actions.all()) {
    const std::string& kind = actions.kind_name(action.kind);
    const bool by_code = (request.own_kinds & PRUMO_ULTIMATE) == 0;
    bool pushes = false, pulls = false;
    for (size_t k = 0; k < request.count; ++k) {
      if (request.combinations[k].kind != PRUMO_ULTIMATE) continue;
      for (const size_t c : action.cases) {
        pushes = pushes || request.combinations[k].factors[c] > 0;
        pulls = pulls || request.combinations[k].factors[c] < 0;
      }
    }
    if (by_code && action.relation == Action::Cases::unstated && action.cases.size() > 1 &&
        action.kind != PRUMO_LIVE) {
      std::vector<std::string> names;
      for (const size_t c : action.cases) names.push_back('"' + actions.name(c) + '"');
      host_.warn(fmt::format(
          "the {0} cases are taken each alone and also all together, which may be too severe; say "
          "which is meant, by actions.{0}.parts or actions.{0}.alternatives = [{1}] under [model]",
          kind, fmt::join(names, ", ")));
    }
    if (!by_code && action.kind == PRUMO_WIND && !action.reversible && winds_.size() == 1 &&
        std::ranges::count(action.cases, winds_[0]) > 0 && pushes != pulls) {
      host_.warn(
          "the study's combinations let the wind blow from one side only; say whether it can turn, "
          "by actions.wind.reversible = true or false under [model]");
    }
  }
}

void Situations::expand(const prumo_situation_request& request,
                        std::span<const size_t> lean_axes) const {
  const Actions& actions = loads_.actions;
  const bool sampled = request.sampled != 0, coded = request.has_code != 0;
  const bool acts = coded && !actions.as_given();
  if (acts && !sampled) warn_of_readings(request);
  const auto field = [&](Row& row, Situation::Field which) -> double& {
    return row.factors[loading_count_ + which];
  };
  std::vector<Row> all;
  std::map<std::pair<uint32_t, std::vector<double>>, size_t> known;
  for (size_t k = 0; k < request.count; ++k) {
    const Combination& given = request.combinations[k];
    const bool by_code = acts && (request.own_kinds & given.kind) == 0;
    std::vector<Row> rows{
        {given.name, given.kind, {given.factors, given.factors + actions.case_count()}}};
    rows[0].factors.resize(loading_count_ + Situation::fields);
    if (by_code) join_cases(rows, sampled);
    for (Row& row : rows) {
      for (size_t c = 0; c < actions.case_count(); ++c) {
        if (vertical_loadings_[c]) row.factors[*vertical_loadings_[c]] = row.factors[c];
      }
    }
    const auto is_told = [](const Action& action) { return action.reversible.value_or(false); };
    if (by_code || std::ranges::any_of(actions.all(), is_told)) reverse(rows);
    if (given.kind == PRUMO_ULTIMATE && !lean_axes.empty()) lean(rows, lean_axes);
    const double least = by_code ? least_permanent(request, k) : 0;
    for (Row& row : rows) {
      const auto [place, is_new] = known.try_emplace({row.kind, row.factors}, all.size());
      if (is_new) all.push_back(std::move(row));
      double& kept = field(all[place->second], Situation::least_permanent);
      if (least > 0 && (kept == 0 || least < kept)) kept = least;
    }
  }
  for (Row& row : all) {
    const auto add = [&](const std::string& name) {
      const Combination raw{name.c_str(), row.kind, row.factors.data()};
      request.add(request.list, &raw, row.factors.size());
    };
    field(row, Situation::coded) = coded ? 1 : 0;
    field(row, Situation::varies) = acts ? 1 : 0;
    const bool arranged =
        Situation(row.factors.data(), loading_count_).has_choice(variations(sampled, false));
    field(row, Situation::row) = arranged ? 1 : 0;
    add(row.name);
    for (const Aim aim : arranged ? aims(row.kind) : std::span<const Aim>()) {
      ++field(row, Situation::row);
      add(row.name + ", arranged for " + aim_name(aim));
    }
  }
}

}  // namespace prumo::fe
