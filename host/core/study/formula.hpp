#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/core/study/function.hpp"
#include "host/core/study/graph.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {

/// A formula's node, with its dimension and the unit to show it in.
struct Term {
  NodeId node = 0;
  Dimension dimension{};
  std::optional<Unit> unit{};
  bool any_dimension = false;  ///< a plain 0

  Unit display_unit() const { return unit ? *unit : usual_unit(dimension); }
};

/// The names that a formula may use.
class Names {
 public:
  virtual ~Names() = default;
  virtual bool defines(const std::string& name) const = 0;
  /// Throws BadInput for an unknown name. `depth` is the nesting so far.
  virtual Term resolve(const std::string& name, const Location& where, size_t depth) = 0;
  virtual std::span<const ClientFunction> client_functions() const { return {}; }
};

/// `left >= right` is stored as right <= left.
struct Relation {
  Term lesser;
  Term greater;
  bool equality = false;
  bool strict = false;
};

bool is_valid_name(std::string_view name);
Term parse_formula(std::string_view text, const Location& where, Graph& graph, Names& names,
                   size_t depth = 0);
/// "a <= b", "a == b", or a chain such as "a <= b <= c".
std::vector<Relation> parse_relations(std::string_view text, const Location& where, Graph& graph,
                                      Names& names);

}  // namespace prumo::host
