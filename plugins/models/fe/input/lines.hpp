#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "input/layout.hpp"

namespace prumo::fe {

/// A member of the study, as a part of something longer.
struct Piece {
  uint32_t element = 0;
  bool reversed = false;
};

/// A range of a line's pieces between two supports, or from one to a free end.
struct Span {
  uint32_t first = 0, end = 0;
  std::optional<size_t> root{};  ///< of a cantilever: 0 if it is held at `first`, else 1
  bool operator==(const Span&) const = default;
};

/// The members that continue one another in a straight line: a physical beam or column. A bar is a
/// line by itself.
struct Line {
  std::vector<Piece> pieces;
  std::vector<uint32_t> nodes;  ///< one more than the pieces
  Axes axes;                    ///< of its first piece
  bool bar = false, upright = false, level = false;
  /// By plane: what deflection is measured over, and what can buckle.
  std::array<std::vector<Span>, 2> spans{}, unbraced{};
  /// The plane whose buckling length LateralSupports gives; none for a column in space.
  std::optional<size_t> side_plane{};
  /// Of a beam in space, by node: a support or a member's axial force keeps it from moving aside.
  std::vector<bool> sideways{};
  /// Of a beam: between all members that cross it, any of which may be what holds it up.
  std::vector<Span> bays{};
  /// Of a column: from floor to floor.
  std::vector<Span> storeys{};

  /// Whether it is a beam, and one of its nodes lies between its ends.
  bool spans_across(uint32_t node) const {
    return !upright && node != nodes.front() && node != nodes.back();
  }
  std::span<const Piece> of(const Span& span) const {
    return {pieces.data() + span.first, pieces.data() + span.end};
  }
};

/// The lines of a structure, and where each is held. They follow from the typical geometry alone.
class Lines {
 public:
  Lines(const Layout& layout, const std::vector<Axes>& axes);

  const std::vector<Line>& all() const { return lines_; }
  const Line& line_of(size_t element) const { return lines_[places_[element].line]; }
  /// Which of its line's spans, of any sort, holds a member.
  const Span& among(const std::vector<Span>& spans, size_t element) const;
  const Span& span_of(size_t element, size_t plane) const {
    return among(line_of(element).spans[plane], element);
  }
  bool same_as(const Lines& other) const;

  /// Fills in the sags of a span's pieces from their chord rotations.
  static void measure_sags(const Line& line, const Span& span, size_t plane,
                           const std::vector<Axes>& axes, std::vector<MemberForces>& forces);

 private:
  struct Place {
    uint32_t line = 0, piece = 0;
  };
  void add(const Layout& layout, const std::vector<Axes>& axes, const std::vector<Piece>& pieces);

  std::vector<Line> lines_;
  std::vector<Place> places_;
};

/// Finds the spans of every line.
void find_spans(const Layout& layout, const std::vector<Axes>& axes, std::vector<Line>& lines);

/// The cosine of the greatest kink, 8 degrees, at which two members are still in line.
inline constexpr double in_line = 0.99;

}  // namespace prumo::fe
