#pragma once

#include <prumo/ext/situations.h>

#include <array>
#include <span>
#include <string>
#include <vector>

#include "input/loads.hpp"

namespace prumo::fe {

/// What the patterned loads of a situation are arranged for.
enum class Aim {
  sagging,
  hogging,
  start,
  end,
  middle,
  shear,
  torsion,
  lateral_bending,
  compression_with_bending,
  tension_with_bending,
  compression,
  tension,
  deflection,
  lift,
  lateral_deflection
};

/// Portions of the load that may each be there or not, or have their lower factor.
struct Variations {
  /// The variations that share their factors.
  struct Family {
    std::vector<size_t> cases;
    bool permanent = false;
    size_t first = 0, end = 0;
  };
  Loads::Sorting sorting;
  std::vector<Family> families;

  size_t count() const { return families.empty() ? 0 : families.back().end; }
};

/// A row of a batch's combinations. Its factors are those of the loadings, then the fields below.
class Situation {
 public:
  enum Field : size_t {
    lean_x,
    lean_y,
    leans_with_wind,
    least_permanent,
    varies,
    row,
    coded,
    fields
  };

  Situation(const double* factors, size_t loadings) : factors_(factors), loadings_(loadings) {}
  const double* factors() const { return factors_; }
  double operator[](Field field) const { return factors_[loadings_ + field]; }
  /// What a variation that is left out adds to its factor.
  double change(const Variations::Family& family) const;
  /// Whether there are variations to choose between.
  bool has_choice(const Variations& variations) const;

 private:
  const double* factors_;
  size_t loadings_;
};

/// Turns the combinations into all that they stand for. The loadings are the load cases, then the
/// vertical loads of each case that may be reversed without them, and last the lean.
class Situations {
 public:
  Situations(const Node& options, const Layout& layout, const Lines& lines, const Loads& loads);

  size_t loading_count() const { return loading_count_; }
  size_t lean_loading() const { return loading_count_ - 1; }
  const Loads::Sorting& sorting() const { return sorting_; }
  /// Those of the wind that push sideways.
  const std::vector<size_t>& wind_loadings() const { return winds_; }
  /// Reactions also take the permanent load on each overhang by itself, as static equilibrium does.
  const Variations& variations(bool sampled, bool for_reactions) const {
    return variations_[sampled ? 2 : for_reactions ? 1 : 0];
  }
  Situation operator()(const Combination& row) const { return {row.factors, loading_count_}; }
  /// The rows that follow one whose `row` field is 1.
  std::span<const Aim> aims(uint32_t kind) const {
    return kind == PRUMO_ULTIMATE ? ultimate_aims_ : service_aims_;
  }

  /// `lean_axes` are those along which the structure is to lean.
  void expand(const prumo_situation_request& request, std::span<const size_t> lean_axes) const;

 private:
  struct Row {
    std::string name;
    uint32_t kind;
    std::vector<double> factors;
  };

  void choose_aims(const Layout& layout, const Lines& lines);
  Variations find_variations(const Layout& layout, const Lines& lines, bool sampled,
                             bool for_reactions) const;
  bool is_reversible(const Action& action) const;
  bool share_a_variable(const Action& a, const Action& b) const;
  void join_cases(std::vector<Row>& rows, bool sampled) const;
  void reverse(std::vector<Row>& rows) const;
  void lean(std::vector<Row>& rows, std::span<const size_t> axes) const;
  double least_permanent(const prumo_situation_request& request, size_t index) const;
  void warn_of_readings(const prumo_situation_request& request) const;

  const Loads& loads_;
  Host host_;
  size_t loading_count_ = 0;
  std::vector<std::optional<size_t>> vertical_loadings_;  ///< by case
  std::vector<size_t> winds_;
  Loads::Sorting sorting_;
  std::array<Variations, 3> variations_;
  std::vector<Aim> ultimate_aims_, service_aims_;
};

}  // namespace prumo::fe
