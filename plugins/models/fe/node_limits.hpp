#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "bar_tangents.hpp"
#include "input/loads.hpp"
#include "input/storeys.hpp"
#include "patterns.hpp"

namespace prumo::fe {

/// The displacements that a code limits: those that the study lists, the drift of storeys, and the
/// sag of ridges.
class NodeLimits {
 public:
  NodeLimits(const Node& options, Layout& layout, const Lines& lines, const Storeys& storeys,
             const Loads& loads, Structure& structure);

  void plan(const ModelCall& call, Demand& demand);
  bool any_wanted() const { return !wanted_.empty(); }
  bool any_vertical_wanted() const;
  /// Whether storeys are pushed sideways with nothing to limit their drift.
  bool drift_is_free() const { return drift_is_free_; }
  /// Fills a row and `arranged` more, of which the first two have the least and the greatest.
  void record(const Response& response, const Patterns& patterns, size_t point, size_t row,
              size_t arranged, bool only_vertical) const;
  /// Fills every row, and turns the properties into tangents too.
  void record(const ModelCall& call, const BarTangents& tangents) const;

 private:
  /// A freedom's displacement, less that of another.
  struct Station {
    size_t index;
    std::optional<size_t> less{};
  };
  struct Limit {
    MemberData* data;
    std::vector<Station> stations;
    bool vertical = false;
    std::vector<std::pair<uint32_t, Value>> properties{};
    std::optional<std::array<uint32_t, 2>> height{};  ///< from one node up to another
    std::optional<uint32_t> height_property{};
    std::optional<std::array<uint32_t, 2>> eaves{};
    double* values = nullptr;
  };

  void add_limit(const Node& row, Values& values, Structure& structure);
  void add_springs(const Lines& lines, const Line& line, Structure& structure);
  void add_ridges(const Lines& lines, const Storeys& storeys, Structure& structure);
  void add_drifts(const Node& options, Values& values, const Storeys& storeys, size_t axis,
                  Structure& structure);

  const Layout& layout_;
  std::vector<Limit> limits_;
  std::vector<bool> limited_;
  bool drift_is_free_ = false;
  size_t count_ = 0;
  std::vector<const Limit*> wanted_;
};

}  // namespace prumo::fe
