#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "host/core/problem/symbols.hpp"
#include "host/core/registry/instance.hpp"

namespace prumo::host {

struct Output {
  std::string name;
  Unit unit;
  uint32_t level = 0;
  uint32_t combinations = 0;
  NodeId leaf = 0;
};

/// One member's instance of a check of the code, or a check of the model's own.
struct Check {
  static constexpr size_t of_the_model = SIZE_MAX;

  std::string name;
  std::string member;
  std::string group;
  std::string clause;
  Unit unit;
  NodeId demand = 0;
  NodeId capacity = 0;
  size_t member_index = of_the_model;
  uint32_t id = 0;
  uint32_t combinations = 0;
  bool skipped = false;
};

struct Combination {
  std::string name;
  uint32_t kind = 0;
  std::vector<double> factors;
  uint32_t codes = 0;  ///< as bits: the codes whose members are checked under it
};

/// The model and the codes of a study, wired to each other. Any may be absent.
class Structure {
 public:
  /// Offers the model's outputs and the checks to `symbols`.
  Structure(const Value& root, const Registry& registry, Symbols& symbols);

  std::unique_ptr<Setup> model;
  std::vector<std::unique_ptr<Setup>> codes;
  /// Those that described the structure, for the first worker to take over.
  std::unique_ptr<Instance> first_model;
  std::vector<std::unique_ptr<Instance>> first_codes;
  std::vector<size_t> code_of_member;  ///< empty if there is no code
  std::vector<Output> outputs;
  std::vector<Check> checks;
  std::vector<std::string> load_cases;
  size_t member_count = 0;
  size_t batch_limit = 0;
  uint32_t position_effect = UINT32_MAX;  ///< the number of PRUMO_EFFECT_POSITION, if declared
  std::vector<Combination> design_combinations;
  std::vector<Combination> sample_combinations;
  /// Those of samples before the model arranges them, with a factor for each load case.
  std::vector<Combination> rated_combinations;
  std::unordered_map<NodeId, size_t> output_of_leaf;
  std::unordered_map<NodeId, size_t> check_of_leaf;

  /// Without repeats, in order.
  std::vector<std::string> check_names() const;
  /// The first code that takes a kind of member; past the last if none does.
  size_t code_of_kind(std::string_view kind) const;

 private:
  void add_codes(const Value& table, const Registry& registry, Symbols& symbols);
  void add_combinations(const prumo_structure& described, const Value& own, Symbols& symbols);
  void add_outputs(const prumo_structure& described, Symbols& symbols);
  void add_code_checks(const prumo_structure& described, const Value& use, Graph& graph);
  void offer_checks(Symbols& symbols);

  std::vector<std::vector<std::string>> kinds_of_code_;
};

/// A unit that a plugin names; a bad one is the plugin's fault.
Unit unit_from(const Instance& plugin, const std::string& name);
/// The options under `[table.NAME]` for a plugin.
Value options_under(const Value& table, const Plugin& plugin);
/// Refuses unknown keys, and warns of a table of options that names no plugin.
void check_option_tables(const Value& table, const std::vector<std::string>& own_keys,
                         uint32_t kind, const Registry& registry, Context& context);
std::vector<Combination> make_combinations(const prumo_structure& described, const Instance* code,
                                           const Value& overrides, bool sampled, Symbols& symbols);
/// By bit.
inline constexpr const char* combination_kinds[] = {"ultimate", "characteristic", "frequent",
                                                    "quasi-permanent", "permanent"};

}  // namespace prumo::host
