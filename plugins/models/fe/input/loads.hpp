#pragma once

#include <optional>
#include <prumo/structure.hpp>
#include <string>
#include <vector>

#include "input/layout.hpp"

namespace prumo::fe {

/// The load cases, and what acts in each.
class Loads {
 public:
  Loads(const Node& options, const Layout& layout, Structure& structure);

  size_t case_count() const { return names_.size(); }
  /// A loading of the right size with nothing in it.
  const Loading& blank() const { return blank_; }
  bool has_self_weight() const { return self_weight_.has_value(); }
  /// Leaves self-weight out unless `with_self_weight`.
  void fill(size_t point, const std::vector<Axes>& axes, std::vector<Loading>& cases,
            bool with_self_weight = true) const;

  Values values;

 private:
  struct AtNode {
    size_t load_case;
    size_t index;
    Value value;
  };
  struct OnMember {
    size_t load_case;
    size_t member;
    std::optional<size_t> direction;  ///< none: normal to the member, towards its bottom face
    bool projected;
    Value value;
  };

  size_t case_named(const std::string& name, const Node& node, Structure& structure);
  void read_self_weight(const Node& node, Structure& structure);
  bool read_at_nodes(const Node& row, size_t load_case);
  bool read_on_members(const Node& row, size_t load_case);

  const Layout& layout_;
  std::vector<std::string> actions_{"dead", "live", "wind", "snow"};  ///< by number
  std::vector<std::string> names_;
  std::optional<size_t> self_weight_;
  std::vector<AtNode> forces_, imposed_;
  std::vector<OnMember> distributed_;
  Loading blank_;
};

/// The key for a force along a direction, or a moment about it: "fx", "mz".
inline std::string force_name(const std::string& direction) {
  return direction.size() == 1 ? "f" + direction : "m" + direction.substr(1);
}
/// The same for a displacement: "ux", "rz".
inline std::string displacement_name(const std::string& direction) {
  return direction.size() == 1 ? "u" + direction : direction;
}

}  // namespace prumo::fe
