#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <prumo/framing.hpp>
#include <prumo/member.hpp>
#include <span>

/// How standards have a frame analysed for stability. A code keeps a Rules, and calls its `derive`
/// first in its own. The model does the rest.
namespace prumo::stability {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// An amplification is the ratio of second-order to first-order sway, with the reduced stiffness.
/// The default asks for nothing but the drift of storeys.
struct Method {
  bool applies = false;
  double beam_stiffness = 1;    ///< on EI
  double column_stiffness = 1;  ///< on EI of a concrete column
  double axial_stiffness = 1;   ///< on EA
  bool tangent_modulus = false;
  /// The lean, from the height in metres and the number of column lines.
  double (*out_of_plumb)(double height, double lines) = nullptr;
  bool by_storey = true;
  double first_order_limit = 1;
  double lean_with_wind_from = 1;
  double negligible_lean = 0;  ///< as a share of the wind's overturning moment
  double greatest_amplification = never;
  double least_buckling_factor = 1;
};

/// NBR 6118 11.3.3.4.1.
inline double theta_a(double height, double lines) {
  const double theta_1 = std::clamp(1 / (100 * std::sqrt(height)), 1.0 / 300, 1.0 / 200);
  return theta_1 * std::sqrt((1 + 1 / lines) / 2);
}

/// EN 1992-1-1 5.2 (5) and EN 1993-1-1 5.3.2 (3).
inline double eurocode_sway(double height, double lines) {
  return std::clamp(2 / std::sqrt(height), 2.0 / 3, 1.0) * std::sqrt((1 + 1 / lines) / 2) / 200;
}

/// 15.5.3: gamma z up to 1.1. 15.7.3: the stiffness of cracked members.
inline Method nbr6118() {
  return {.applies = true,
          .beam_stiffness = 0.4,
          .column_stiffness = 0.8,
          .out_of_plumb = theta_a,
          .by_storey = false,
          .first_order_limit = 1.1,
          .negligible_lean = 0.3};
}

/// 5.8.2 (6): effects below 10 % may be ignored. H.1.2: cracked members have 0.4 Ecd Ic, and Ecd is
/// Ecm / 1.2.
inline Method en1992() {
  return {.applies = true,
          .beam_stiffness = 0.4 / 1.2,
          .column_stiffness = 0.4 / 1.2,
          .out_of_plumb = eurocode_sway,
          .first_order_limit = 1.1};
}

/// 6.6.3.1.1: inertias. 6.6.4.3: a stability index up to 0.05. 6.2.5.3: at most 1.4 times the first
/// order. It asks for no lean; a small one stands in where there is no wind to start the sway.
inline Method aci318() {
  return {.applies = true,
          .beam_stiffness = 0.35,
          .column_stiffness = 0.7,
          .out_of_plumb = [](double, double) { return 0.003; },
          .first_order_limit = 1 / (1 - 0.05),
          .lean_with_wind_from = never,
          .greatest_amplification = 1.4};
}

/// C2: the direct analysis method.
inline Method aisc360() {
  return {.applies = true,
          .beam_stiffness = 0.8,
          .axial_stiffness = 0.8,
          .tangent_modulus = true,
          .out_of_plumb = [](double, double) { return 0.002; },
          .lean_with_wind_from = 1.7};
}

/// Appendix 7.2: the analysis that goes with effective lengths.
inline Method aisc360_effective_length() {
  return {.applies = true,
          .out_of_plumb = [](double, double) { return 0.002; },
          .lean_with_wind_from = never,
          .greatest_amplification = 1.5};
}

/// 5.2.2 (3) b and 5.3.2. Second order is allowed at any alpha cr, so it is always taken.
inline Method en1993() { return {.applies = true, .out_of_plumb = eurocode_sway}; }

/// 4.9.7, with the stiffness of a frame of medium sway for those of small sway too.
inline Method nbr8800() {
  return {.applies = true,
          .beam_stiffness = 0.8,
          .axial_stiffness = 0.8,
          .out_of_plumb = [](double, double) { return 0.003; },
          .lean_with_wind_from = 1.4};
}

/// For working loads: second order where it adds a tenth, and a margin on the critical load.
inline Method elastic(double buckling_factor) {
  return {.applies = true, .first_order_limit = 1.1, .least_buckling_factor = buckling_factor};
}

/// A Method, as the model asks for it.
class Rules {
 public:
  Rules(const Node& options, const Method& method) : method_(method) {
    const Names names(options);
    storey_count_ = names.property(framing::storey_count);
    storey_height_ = names.property(framing::storey_height, "m");
    if (!method.applies) return;
    height_ = names.property(framing::frame_height, "m");
    lines_ = names.property(framing::column_lines);
    bending_ = names.property(framing::bending_factor);
    if (method.tangent_modulus) squash_load_ = names.property(framing::squash_load, "kN");
    if (method.out_of_plumb != nullptr) lean_ = names.property(framing::out_of_plumb);
    const auto state = [&](const char* name, double value) {
      constants_.push_back({names.property(name), value});
    };
    state(framing::axial_factor, method.axial_stiffness);
    state(framing::sway_by_storey, method.by_storey ? 1 : 0);
    state(framing::first_order_limit, method.first_order_limit);
    state(framing::lean_with_wind_from, method.lean_with_wind_from);
    state(framing::negligible_lean, method.negligible_lean);
    state(framing::least_buckling_factor, method.least_buckling_factor);
    if (method.greatest_amplification != never)
      state(framing::greatest_amplification, method.greatest_amplification);
  }

  /// Whether a node stands for the drift of one storey, and not for the sway of the top.
  bool is_storey(const MemberInfo& node) const { return node.has(storey_height_); }
  /// Below the node that stands for the top; 0 for any other.
  double storeys(const Member& node) const {
    const Column count = node.find(storey_count_);
    return count ? count[0] : 0;
  }

  /// False if the property is none of these rules.
  bool derive(const Member& member, uint32_t property, std::span<double> values) const {
    const auto fill = [&](auto at) {
      for (size_t i = 0; i < values.size(); ++i) values[i] = at(i);
      return true;
    };
    for (const Constant& constant : constants_) {
      if (constant.property == property) return fill([&](size_t) { return constant.value; });
    }
    if (property == bending_) {
      const bool column = member.info().kind() == PRUMO_CONCRETE_COLUMN;
      return fill(
          [&](size_t) { return column ? method_.column_stiffness : method_.beam_stiffness; });
    }
    if (property == squash_load_ && member.find(PRUMO_YIELD_STRENGTH)) {
      const Column strength = member[PRUMO_YIELD_STRENGTH], area = member[PRUMO_AREA];
      return fill([&](size_t i) { return strength[i] * area[i]; });
    }
    if (property != lean_) return false;
    const Column height = member[height_], lines = member[lines_];
    return fill([&](size_t i) { return method_.out_of_plumb(height[i], lines[i]); });
  }

 private:
  struct Constant {
    uint32_t property;
    double value;
  };
  static constexpr uint32_t undeclared = ~uint32_t{0};

  Method method_;
  std::vector<Constant> constants_;
  uint32_t storey_count_ = undeclared, storey_height_ = undeclared;
  uint32_t height_ = undeclared, lines_ = undeclared;
  uint32_t bending_ = undeclared, squash_load_ = undeclared, lean_ = undeclared;
};

}  // namespace prumo::stability
