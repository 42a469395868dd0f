#include "host/core/problem/dependence.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <prumo/internal/reshaping.hpp>
#include <set>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

struct CopulaPair {
  std::pair<size_t, size_t> variables;
  const prumo_copula* family;
  double parameter;
};

const prumo_copula& copula_named(const Value& name, const Registry& registry) {
  std::vector<std::string> known;
  for (const Plugin& plugin : registry.all()) {
    const auto* offered = plugin.extension<prumo_copulas>(PRUMO_EXTENSION_COPULAS);
    for (size_t i = 0; offered != nullptr && i < offered->count; ++i) {
      if (lower(name.expect_text()) == offered->families[i].name) return offered->families[i];
      known.emplace_back(offered->families[i].name);
    }
  }
  name.fail("unknown copula" + suggestion(name.text, known));
}

CopulaPair read_copula(const Value& spec, Symbols& symbols) {
  if (!spec.is_list() || spec.items.size() != 4)
    spec.fail(R"(expected copula = [["a", "b", "FAMILY", 2], ...]: two variables and a parameter)");
  const CopulaPair pair{read_pair(spec, symbols), &copula_named(spec.items[2], symbols.registry),
                        symbols.read_number(spec.items[3])};
  if (pair.parameter < pair.family->min || pair.parameter > pair.family->max) {
    spec.items[3].fail(fmt::format("the parameter of a {} copula lies from {} to {}",
                                   pair.family->name, pair.family->min, pair.family->max));
  }
  return pair;
}

/// Gives two variables, and all that are joined to them, one group. False if they had one.
bool join_groups(std::vector<RandomVariable>& all, size_t first, size_t second) {
  for (const size_t j : {first, second}) all[j].group = all[j].group != 0 ? all[j].group : j + 1;
  const size_t former = all[second].group;
  if (former == all[first].group) return false;
  for (RandomVariable& v : all) v.group = v.group == former ? all[first].group : v.group;
  return true;
}

}  // namespace

std::pair<size_t, size_t> read_pair(const Value& list, const Symbols& symbols) {
  const auto index = [&](const Value& name) {
    const auto found = std::ranges::find(symbols.random, name.expect_text(), &RandomVariable::name);
    if (found != symbols.random.end()) return static_cast<size_t>(found - symbols.random.begin());
    std::vector<std::string> names;
    for (const RandomVariable& variable : symbols.random) names.push_back(variable.name);
    name.fail(
        fmt::format("'{}' is not a random variable{}", name.text, suggestion(name.text, names)));
  };
  const auto pair = std::minmax({index(list.items[0]), index(list.items[1])});
  if (pair.first == pair.second) list.fail("name two different variables");
  return pair;
}

void refuse_pearson(const Value& pair, const RandomVariable& variable, const Marginal& law) {
  const char* why = !variable.law->parents.empty() ? "has random parameters"
                    : law.is_discrete              ? "is discrete"
                    : std::isinf(law.std)          ? "has no finite variance"
                                                   : nullptr;
  if (why == nullptr) return;
  pair.fail(fmt::format("{} {}, so it cannot be given a correlation; give the pair a copula",
                        variable.name, why));
}

// The pairs must form trees, each drawn from its root on. A correlated variable has its score
// already, so it is the root of its tree.
void read_copulas(const Value& list, const std::vector<internal::CorrelatedPair>& correlations,
                  Symbols& symbols) {
  if (list.expect_list().empty()) return;
  std::vector<RandomVariable>& all = symbols.random;
  std::vector<size_t> roots;
  for (const internal::CorrelatedPair& pair : correlations) {
    // They count as one, since Nataf's model draws them together.
    roots.insert(roots.end(), {pair.first, pair.second});
    for (const size_t j : {pair.first, pair.second}) join_groups(all, roots[0], j);
  }
  std::vector<CopulaPair> pairs;
  for (const Value& spec : list.items) {
    const auto [first, second] = pairs.emplace_back(read_copula(spec, symbols)).variables;
    if (!join_groups(all, first, second)) {
      spec.fail(fmt::format(
          "{} and {} are already tied, by other copulas or through correlated variables; pairs "
          "must not form a loop",
          all[first].name, all[second].name));
    }
  }
  std::set<size_t> drawn(roots.begin(), roots.end());
  const auto is_drawn = [&](size_t j) { return drawn.contains(j); };
  while (!pairs.empty()) {
    auto next = std::ranges::find_if(pairs, [&](const CopulaPair& pair) {
      return is_drawn(pair.variables.first) || is_drawn(pair.variables.second);
    });
    if (next == pairs.end()) next = pairs.begin();
    auto [partner, child] = next->variables;
    if (is_drawn(child)) std::swap(partner, child);
    all[child].link = {partner, next->family, next->parameter};
    drawn.insert({partner, child});
    pairs.erase(next);
  }
}

void expose_rare_values(const RandomVariable& variable, Marginal& law, Context& context) {
  static constexpr prumo_distribution functions{
      .size = sizeof(prumo_distribution),
      .transform = [](const void* steps, size_t count, const double* u, double* x) {
        static_cast<const internal::Steps*>(steps)->transform(count, u, x);
      }};
  const auto steps = std::make_shared<internal::Steps>(
      internal::with_rare_values_last([&](double u) { return law.at(u); }, law.jumps));
  if (steps->values.empty()) return;
  if (variable.group != 0) {
    return context.warn(variable.name +
                        " has a rare value between likelier ones, which sampling "
                        "can miss under a copula; rate that value in a study of its own");
  }
  law = {&functions, steps, law.mean, law.std, 0, true, steps->jumps};
}

// Alone in its group, a variable has its own law whatever its partners do.
void add_parents(const std::vector<RandomVariable>& all, std::vector<size_t>& used) {
  const auto may_have_parents = [&](size_t j) {
    return all[j].link || !all[j].law->parents.empty();
  };
  if (std::ranges::none_of(used, may_have_parents)) return;
  std::set<size_t> found(used.begin(), used.end());
  do {
    used.assign(found.begin(), found.end());
    for (const size_t j : used) {
      found.insert(all[j].law->parents.begin(), all[j].law->parents.end());
      const auto is_tied = [&](size_t k) { return k != j && all[k].group == all[j].group; };
      if (all[j].link && std::ranges::any_of(used, is_tied)) found.insert(all[j].link->partner);
    }
  } while (found.size() > used.size());
}

bool have_parents(const std::vector<RandomVariable>& all, const std::vector<size_t>& used) {
  return std::ranges::any_of(used, [&](size_t j) {
    return !all[j].law->parents.empty() ||
           (all[j].link && std::ranges::binary_search(used, all[j].link->partner));
  });
}

}  // namespace prumo::host
