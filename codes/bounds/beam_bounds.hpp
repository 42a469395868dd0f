#pragma once

#include <prumo/ext/beam_bounds.h>

#include <bit>
#include <cstring>
#include <functional>
#include <prumo/concrete/code.hpp>
#include <string_view>
#include <vector>

/// Bounds on a code's clauses over a box of beams, as prumo/ext/beam_bounds.h asks for them. Each
/// follows from the clause's formula, and its comment says how.
namespace prumo::concrete {

/// A box of beams that share their materials.
struct Beams {
  const prumo_beam_box* box = nullptr;
  prumo_interval b{}, h{}, d{};
  /// With the greatest b, h, d and steel, and with the least. Neither need be in the box.
  Section largest, smallest;
  StressBlock block;

  const prumo_least_effects& effects(uint32_t kind) const {
    return box->effects[std::countr_zero(kind)];
  }
  /// The largest web, under the least shear.
  Web strongest_web() const {
    return {largest, d.upper, largest.tension.area, effects(PRUMO_ULTIMATE).shear};
  }
  Web smallest_web() const { return {smallest, d.lower, smallest.tension.area}; }
  double greatest_compression_ratio() const {
    return largest.compression.area / (b.lower * d.lower);
  }
};

/// A code's own part. Its gaps between bars must not fall as the bars or the aggregate grow, nor
/// its strength reduction as the strain grows.
struct BeamRules {
  using Bound = std::function<double(const Beams&)>;
  /// The least utilisation of checks by name, the cheapest first. `bending` is added to them.
  std::vector<std::pair<std::string_view, Bound>> checks;
  Bound least_stirrups, greatest_spacing, least_skin_steel;
};

/// For a clause on deflection that does not rise with b, h or the cracked inertia, nor fall as the
/// moments and the deflections grow. It is handed the greatest ratio of compression steel.
using DeflectionClause = std::function<Verdict(const Section&, const Service&, double)>;
BeamRules::Bound least_deflection(DeflectionClause clause);

/// For a check that limits the depth of the neutral axis to this share of d or of the outer bars'.
BeamRules::Bound least_neutral_axis(const Standard& code, bool of_outer_bars,
                                    double (*limit)(const Materials&));

class BeamBounds {
 public:
  BeamBounds(const Code& code, BeamRules rules);

  bool derive(const prumo_beam_box& box, uint32_t property, prumo_interval& range);
  bool check(const prumo_beam_box& box, std::span<const uint32_t> ids, double& utilisation);

 private:
  /// False unless the box has one concrete and one steel, and its sizes are sensible.
  bool take_up(const prumo_beam_box& box);
  bool take_up_materials(const prumo_beam_box& box);

  const Code& code_;
  BeamRules rules_;
  Beams beams_;
  double own_modulus_ = 0;  ///< the code's, for the concrete at hand
  const prumo_member_info* member_ = nullptr;
  std::vector<uint32_t> ids_;
  std::vector<const BeamRules::Bound*> wanted_;  ///< of that member and those ids
};

/// What PRUMO_CODE exports, and the bounds of a class with `BeamRules beam_rules() const`.
template <class T>
struct BoundedGlue : prumo::detail::CodeGlue<T> {
  explicit BoundedGlue(const Node& options)
      : prumo::detail::CodeGlue<T>(options), bounds(this->plugin, this->plugin.beam_rules()) {}

  template <class Work>
  static prumo_status answer(void* self, prumo_error* error, Work work) {
    bool known = false;
    const prumo_status status =
        prumo::detail::guard(error, [&] { known = work(static_cast<BoundedGlue*>(self)->bounds); });
    return status == PRUMO_OK && !known ? prumo_status{PRUMO_UNSUPPORTED} : status;
  }

  static const void* extension(const char* id) {
    static constexpr prumo_code_beam_bounds table{
        sizeof(prumo_code_beam_bounds),
        [](void* self, const prumo_beam_box* box, uint32_t property, prumo_interval* range,
           prumo_error* error) {
          return answer(self, error,
                        [&](BeamBounds& b) { return b.derive(*box, property, *range); });
        },
        [](void* self, const prumo_beam_box* box, const uint32_t* ids, size_t count, double* least,
           prumo_error* error) {
          return answer(self, error, [&](BeamBounds& b) {
            return b.check(*box, {ids, count}, *least);
          });
        }};
    if (std::strcmp(id, PRUMO_EXTENSION_CODE_BEAM_BOUNDS) == 0) return &table;
    return prumo::detail::CodeGlue<T>::extension(id);
  }

  BeamBounds bounds;
};

}  // namespace prumo::concrete
