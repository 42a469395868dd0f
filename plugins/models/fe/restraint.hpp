#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "input/lateral.hpp"
#include "input/lines.hpp"
#include "quantities.hpp"

/// How long a span is, and how firmly its ends are held against turning.
namespace prumo::fe {

Column length_of(const ModelCall& call, const Quantities& quantities, const Line& line,
                 const Span& span);

/// How many of a span's ends can take a moment.
int continuous_ends(const Layout& layout, const Line& line, const Span& span);

/// G of the alignment charts at one end of a column's unbraced length: the sum of EI / L of the
/// columns there over that of the beams.
Column stiffness_ratio(const ModelCall& call, const Quantities& quantities, const Layout& layout,
                       const Lines& lines, size_t member, size_t plane, size_t end);

/// Tells a code over what lengths a member buckles sideways.
class LateralLengths {
 public:
  LateralLengths(const Node& options, const Layout& layout, const LateralSupports& supports);

  /// Adds the properties that a code has asked for.
  void list(std::vector<uint32_t>& properties) const;
  /// Each piece of a run has the whole run's forces, so it takes the longest of their lengths.
  Column flexural(const ModelCall& call, const Quantities& quantities,
                  std::span<const Piece> run) const;
  void fill(const ModelCall& call, const Quantities& quantities, std::span<const Piece> run,
            MemberData& data) const;

 private:
  const Layout& layout_;
  const LateralSupports& supports_;
  std::optional<uint32_t> torsional_length_, free_end_, kink_;
};

}  // namespace prumo::fe
