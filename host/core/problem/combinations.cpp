// The load combinations of a study: the code's, unless the study gives its own.
#include "host/core/problem/combinations.hpp"

#include <prumo/ext/situations.h>

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/problem/plan.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

std::vector<Combination> unfactored(std::span<const prumo_load_case> cases) {
  std::vector<Combination> all;
  for (uint32_t bit = 0; bit < std::size(combination_kinds); ++bit) {
    Combination& combination = all.emplace_back(Combination{combination_kinds[bit], 1U << bit, {}});
    for (const prumo_load_case& load : cases) {
      combination.factors.push_back(
          combination.kind != PRUMO_PERMANENT || load.action == PRUMO_DEAD ? 1 : 0);
    }
  }
  return all;
}

std::vector<Combination> of_code(const Instance& code, std::span<const prumo_load_case> cases,
                                 bool sampled) {
  const prumo_combination* given = nullptr;
  size_t count = 0;
  code.call(code.plugin().functions<prumo_code>().combine, cases.data(), cases.size(),
            sampled ? 1U : 0U, &given, &count);
  std::vector<Combination> all;
  for (const prumo_combination& raw : std::span(given, count)) {
    all.push_back({text_of(raw.name), raw.kind, {raw.factors, raw.factors + cases.size()}});
  }
  return all;
}

uint32_t kind_of_combination(const Value& spec) {
  const Value& kind = spec["kind"];
  if (!kind) return PRUMO_ULTIMATE;
  const std::vector<std::string> kinds(std::begin(combination_kinds), std::end(combination_kinds));
  const auto found = std::ranges::find(kinds, replace_all(kind.expect_text(), "_", "-"));
  if (found == kinds.end()) kind.fail("unknown kind" + suggestion(kind.text, kinds));
  return 1U << (found - kinds.begin());
}

Combination read_combination(const Value& spec, std::span<const prumo_load_case> cases,
                             bool sampled, Symbols& symbols) {
  spec.allow_keys({"kind", "factors"});
  Combination combination{spec.key, kind_of_combination(spec), {}};
  const Value& factors = spec.required("factors", "{ dead = 1.4, live = 1.4 }");
  std::vector<std::string> names;
  for (const prumo_load_case& load : cases) names.push_back(text_of(load.name));
  factors.allow_keys(names);
  for (const std::string& name : names) {
    const double factor = factors[name] ? symbols.read_number(factors[name]) : 0;
    const bool is_partial_factor = sampled && combination.kind == PRUMO_ULTIMATE && factor != 0;
    combination.factors.push_back(is_partial_factor ? std::copysign(1, factor) : factor);
  }
  return combination;
}

/// A factor of 0 says that a case is left out on purpose.
void check_unused_cases(const Value& own, std::span<const prumo_load_case> cases,
                        Context& context) {
  for (uint32_t bit = 0; bit < std::size(combination_kinds); ++bit) {
    const auto is_of_kind = [&](const Value& spec) {
      return kind_of_combination(spec) == 1U << bit;
    };
    const auto first = std::ranges::find_if(own.items, is_of_kind);
    for (const prumo_load_case& load : first != own.items.end() ? cases : cases.first(0)) {
      const std::string name = text_of(load.name);
      const auto names_it = [&](const Value& spec) {
        return is_of_kind(spec) && spec["factors"].find(name) != nullptr;
      };
      const bool ultimate = 1U << bit == PRUMO_ULTIMATE, permanent = load.action == PRUMO_DEAD;
      if (std::ranges::any_of(own.items, names_it) || !(ultimate || permanent)) continue;
      const std::string message = fmt::format(
          "no {0} combination has the load case '{1}'{2}; give it a factor, or {1} = 0 to leave it "
          "out",
          combination_kinds[bit], name, name == "dead" ? ", where self-weight goes" : "");
      if (ultimate && permanent) (*first)["factors"].fail(message);
      context.warn((*first)["factors"].where.text() + ": " + message);
    }
  }
}

}  // namespace

std::vector<Combination> make_combinations(const prumo_structure& described, const Instance* code,
                                           const Value& overrides, bool sampled, Symbols& symbols) {
  const std::span cases(described.load_cases, described.load_case_count);
  std::vector<Combination> own;
  uint32_t replaced = 0;
  for (const Value& spec : overrides.expect_table()) {
    const Combination next = read_combination(spec, cases, sampled, symbols);
    const auto same = [&](const Combination& c) {
      return c.kind == next.kind && c.factors == next.factors;
    };
    if (std::none_of(own.begin(), own.end(), same)) own.push_back(next);
    replaced |= next.kind;
  }
  if (!sampled) check_unused_cases(overrides, cases, symbols.context());
  for (Combination& combination :
       code != nullptr ? of_code(*code, cases, sampled) : unfactored(cases)) {
    if ((combination.kind & replaced) == 0) own.push_back(std::move(combination));
  }
  for (size_t i = 0; i < cases.size() && !sampled && (replaced & PRUMO_ULTIMATE) == 0; ++i) {
    const auto has_it = [&](const Combination& c) { return c.factors[i] != 0; };
    if (std::ranges::any_of(own, has_it)) continue;
    symbols.context().warn(
        fmt::format("no combination of the code has the load case '{}'", text_of(cases[i].name)));
  }
  // A code that has no service rules still leaves the model's displacements something to show.
  if (std::ranges::find(own, PRUMO_CHARACTERISTIC, &Combination::kind) == own.end()) {
    own.push_back({"characteristic", PRUMO_CHARACTERISTIC, std::vector(cases.size(), 1.0)});
  }
  return own;
}

std::vector<Combination> situations_of(const Instance& model, std::vector<Combination> combinations,
                                       const Value& own, bool has_code, bool sampled) {
  const auto* situations = model.plugin().extension<prumo_situations>(PRUMO_EXTENSION_SITUATIONS);
  if (situations == nullptr) return combinations;
  const std::vector<prumo_combination> raw = raw_combinations(combinations, ~0U);
  uint32_t replaced = 0;
  for (const Value& spec : own.items) replaced |= kind_of_combination(spec);
  std::vector<Combination> all;
  const auto add = [](void* list, const prumo_combination* row, size_t count) {
    static_cast<std::vector<Combination>*>(list)->push_back(
        {text_of(row->name), row->kind, {row->factors, row->factors + count}});
  };
  const prumo_situation_request request{sizeof request,
                                        sampled ? 1U : 0U,
                                        has_code ? 1U : 0U,
                                        replaced,
                                        raw.size(),
                                        raw.data(),
                                        &all,
                                        add};
  model.call(situations->expand, &request);
  return all;
}

}  // namespace prumo::host
