#pragma once

#include <optional>
#include <vector>

#include "input/lines.hpp"
#include "input/storeys.hpp"

namespace prumo::fe {

/// What buckles sideways as one: members from one lateral support to the next, past any kink, or
/// to a free end.
struct Stretch {
  struct Part {
    uint32_t element = 0;
    double share = 1;  ///< of its length; a cantilever counts twice
  };
  std::vector<Part> parts;
  /// The angles of its kinks, each times 2 sin(pi s / L) for its place in the buckled shape.
  double kink = 0;
  /// The root and the free end, if it is a straight cantilever from a lateral support.
  std::optional<std::array<uint32_t, 2>> cantilever{};
};

/// Where members are held sideways and against twist. What holds one in its plane, such as a ridge,
/// a spring, a post or a hanger, does not.
class LateralSupports {
 public:
  /// `joint` is an eave or a floor; `carried` is the end of a member on another that passes by.
  enum class Hold : uint8_t { none, stated, support, joint, carried };

  LateralSupports(const Layout& layout, const Lines& lines, const Storeys& storeys);

  /// Of a member that bends: between restraints of twist, and of sideways movement alone.
  const Stretch& twisting(size_t element) const { return stretches_[twisting_[element]]; }
  const Stretch& flexural(size_t element) const { return stretches_[flexural_[element]]; }
  /// Whether every member at a node is held.
  bool holds(uint32_t node) const { return held_[node]; }
  /// Whether a cantilever or a bracket relies on the node not to turn sideways.
  bool is_built_in(uint32_t node) const { return built_in_[node]; }
  /// Why any member is held.
  Hold reason(uint32_t node) const { return reasons_[node]; }

 private:
  class Finder;

  std::vector<bool> held_, built_in_;
  std::vector<Hold> reasons_;
  std::vector<Stretch> stretches_;
  std::vector<uint32_t> twisting_, flexural_;  ///< by element
};

}  // namespace prumo::fe
