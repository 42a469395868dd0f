#pragma once

#include <optional>
#include <prumo/structure.hpp>
#include <string>
#include <vector>

#include "input/values.hpp"

namespace prumo::fe {

/// Load cases that a code's factor applies to as one.
struct Action {
  enum class Cases { unstated, parts, alternatives };

  uint32_t kind = 0;  ///< PRUMO_DEAD or a sibling
  std::vector<size_t> cases{};
  Cases relation = Cases::unstated;
  std::optional<bool> patterned{}, reversible{};  ///< as far as the study says
};

/// The load cases, and the actions that they make up.
class Actions {
 public:
  Actions(const Node& options, Structure& structure);

  /// A case that has the name of a kind comes into being when it is first used.
  size_t case_named(const std::string& name, const Node& node, Structure& structure);
  /// Once all cases are known.
  void read_actions(const Node& options);

  size_t case_count() const { return cases_.size(); }
  const std::string& name(size_t load_case) const { return cases_[load_case].name; }
  uint32_t kind(size_t load_case) const { return cases_[load_case].kind; }
  const std::string& kind_name(uint32_t kind) const { return kinds_[kind]; }
  size_t action_of(size_t load_case) const { return *cases_[load_case].action; }
  const std::vector<Action>& all() const { return actions_; }
  /// Whether the combinations are to be taken as the code gives them.
  bool as_given() const { return as_given_; }

 private:
  struct Case {
    std::string name;
    uint32_t kind;
    std::optional<size_t> action{};
  };

  size_t add_case(const std::string& name, size_t kind, Structure& structure);
  void read_listed(const Node& entry);
  void read_switches(const Node& entry, Action& action) const;

  std::vector<std::string> kinds_{"dead", "live", "wind", "snow"};  ///< by number
  size_t kinds_of_the_codes_ = 0;
  std::vector<Case> cases_;
  std::vector<Action> actions_;
  bool as_given_ = false;
};

}  // namespace prumo::fe
