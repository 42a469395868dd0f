#pragma once

#include <prumo/structure.hpp>
#include <string>
#include <vector>

#include "input/layout.hpp"

namespace prumo::fe {

/// The properties that the study's codes have declared by name, and that the model only passes on.
/// Each is read from a member's row, else from its section, else from `material`.
class DeclaredProperties {
 public:
  DeclaredProperties(const Node& options, Layout& layout);

  /// The section's `kind`, or the one that goes with its shape.
  const char* kind(size_t member) const { return kinds_[layout_.members[member].section].c_str(); }
  /// Adds those of a member that are not yet listed.
  void list(size_t member, std::vector<uint32_t>& properties) const;
  /// After the section has filled in its own.
  void fill(size_t member, MemberData& data) const;

 private:
  struct Given {
    uint32_t property;
    Value value;
  };

  const Layout& layout_;
  std::vector<std::string> kinds_;
  std::vector<std::vector<Given>> by_section_, by_member_;
};

}  // namespace prumo::fe
