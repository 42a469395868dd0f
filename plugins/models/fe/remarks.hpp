#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "input/loads.hpp"
#include "members.hpp"
#include "stability.hpp"

namespace prumo::fe {

/// Warns of what a reported design's checks may have missed, and keeps it for `unchecked`.
class Remarks {
 public:
  /// `axes` are those of the reported design.
  static void on_lines(const Host& host, const Layout& layout, const Lines& lines,
                       const std::vector<Axes>& axes);
  void on_uplift(const Host& host, const Layout& layout,
                 const std::vector<std::pair<size_t, double>>& uplifts);
  void on_sway(const Host& host, const Stability& stability, std::optional<double> ignored,
               bool drift_is_free);
  void on_extent(const Layout& layout, const Lines& lines, bool sag_is_limited, bool compressed);
  void on_actions(const Layout& layout, const Loads& loads);
  /// By member: whether a combination compresses it.
  static std::vector<bool> find_struts(const ModelCall& call, const Layout& layout,
                                       const Members& members);
  /// Every node of a frame that is taken as held sideways.
  void on_bracing(const Layout& layout, const LateralSupports& lateral,
                  const std::vector<bool>& struts);
  void on_leaning_columns(const Layout& layout, const Lines& lines,
                          const std::vector<bool>& struts);

  void list(const Unchecked& list) const;

 private:
  struct Entry {
    const char* name;
    const char* why;
    std::string member{};
  };
  std::vector<Entry> entries_;
};

}  // namespace prumo::fe
