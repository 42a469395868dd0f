#pragma once

#include <optional>
#include <prumo/code.hpp>

#include "steel/resistance.hpp"

namespace prumo::steel {

/// E / G of steel.
inline constexpr double modulus_ratio = 2.6;

/// Where the buckling lengths of a frame's columns come from.
enum class EffectiveLengths { model, sway, braced };

/// Turns what a model gives of a member into a Design and its Diagrams.
class MemberReader {
 public:
  /// `wall_share` thins the nominal wall of a tube to its design thickness.
  MemberReader(const Node& options, EffectiveLengths lengths, double wall_share);

  /// An I, a box or a round tube; none for a section that is known by its properties alone.
  std::optional<Form> form(const MemberInfo& member) const;
  /// False if a size or a strength cannot be evaluated.
  bool read(const Member& member, Form form, size_t point, Design& design) const;
  /// False if a force cannot be evaluated.
  bool read(const Member& member, size_t combination, size_t point,
            std::vector<Station>& stations) const;
  bool states_bracing(const MemberInfo& member) const {
    return member.has(names_.unbraced_length) || member.has(names_.top_flange_braced);
  }

 private:
  Profile read_profile(const Member& member, Form form, size_t point) const;
  void read_lengths(const Member& member, size_t point, Design& design) const;

  ProfileNames names_;
  BracingReader bracing_;
  uint32_t position_;
  EffectiveLengths effective_lengths_;
  std::array<std::array<uint32_t, 2>, 2> stiffness_ratios_{};  ///< by Axis, then by end
  double wall_share_;
};

}  // namespace prumo::steel
