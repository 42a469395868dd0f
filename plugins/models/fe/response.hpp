#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/model.hpp>
#include <vector>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// What the structure does in one situation.
struct Response {
  const std::vector<Axes>* axes = nullptr;
  const Stiffness* stiffness = nullptr;
  const std::vector<double>* displacements = nullptr;
  const std::vector<double>* support_loads = nullptr;  ///< null unless wanted
  const std::vector<MemberLoad>* loads = nullptr;
  std::vector<MemberForces> forces;  ///< by element, as far as wanted
  double geometric = 0;              ///< 0 in first order, 1 in second
  double scale = 1;                  ///< on all of it; NaN stands for no solution
};

/// What the study wants of a batch.
struct Demand {
  uint32_t kinds = 0;  ///< of combination
  bool reactions = false;
  std::vector<bool> members;

  /// Room for `rows` values at each point, as [row * count + point].
  double* take(const ModelCall& call, size_t rows) {
    arrays_.push_back({call.arena().take(rows * call.count()), rows});
    return arrays_.back().values;
  }
  void reset(size_t member_count) {
    kinds = 0;
    reactions = false;
    members.assign(member_count, false);
    arrays_.clear();
  }
  /// Gives a point the results of the one before it.
  void repeat(size_t point, size_t count) const {
    for (const auto [values, rows] : arrays_) {
      for (size_t i = point; i < rows * count; i += count) values[i] = values[i - 1];
    }
  }

 private:
  struct Array {
    double* values;
    size_t rows;
  };
  std::vector<Array> arrays_;
};

inline constexpr uint32_t every_kind = ~uint32_t{0};

struct Range {
  double least = 0, greatest = 0;
};

}  // namespace prumo::fe
