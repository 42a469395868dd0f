// The load combinations of a study: the code's, unless the study gives its own.
#include <algorithm>

#include "host/core/problem/structure.hpp"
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

Combination read_combination(const Value& spec, std::span<const prumo_load_case> cases,
                             bool sampled, Symbols& symbols) {
  spec.allow_keys({"kind", "factors"});
  Combination combination{spec.key, PRUMO_ULTIMATE, {}};
  if (const Value& kind = spec["kind"]) {
    const std::vector<std::string> kinds(std::begin(combination_kinds),
                                         std::end(combination_kinds));
    const auto found =
        std::find(kinds.begin(), kinds.end(), replace_all(kind.expect_text(), "_", "-"));
    if (found == kinds.end()) kind.fail("unknown kind" + suggestion(kind.text, kinds));
    combination.kind = 1U << (found - kinds.begin());
  }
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
  for (Combination& combination :
       code != nullptr ? of_code(*code, cases, sampled) : unfactored(cases)) {
    if ((combination.kind & replaced) == 0) own.push_back(std::move(combination));
  }
  // A code that has no service rules still leaves the model's displacements something to show.
  if (std::ranges::find(own, PRUMO_CHARACTERISTIC, &Combination::kind) == own.end()) {
    own.push_back({"characteristic", PRUMO_CHARACTERISTIC, std::vector(cases.size(), 1.0)});
  }
  return own;
}

}  // namespace prumo::host
