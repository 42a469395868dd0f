#pragma once

#include <string>
#include <vector>

#include "host/core/study/study.hpp"

namespace prumo::host {

struct Axis {
  struct Level {
    Value label;
    Value changes = Value::table();  ///< by dotted key
  };

  std::string name;
  std::vector<Level> levels{};
  bool is_schedule = false;  ///< its changes are shown beside the label
};

/// The cases of a study: every combination of its axes, the last one varying fastest.
class Matrix {
 public:
  /// A key in `pinned` keeps the value that the study has now.
  Matrix(Study study, const std::vector<std::string>& pinned);

  size_t size() const { return size_; }
  const std::vector<Axis>& axes() const { return axes_; }
  size_t level_of(size_t index, size_t axis) const;
  Study study_of(size_t index) const;
  Value settings_of(size_t index) const;
  /// "case 3 (parameters.L = 5 m)"
  std::string name_of(size_t index) const;

 private:
  void read_axes(const Value& table, const std::string& prefix);
  void pin(Axis& axis, const std::vector<std::string>& pinned);

  Study base_;
  std::vector<Axis> axes_;
  size_t size_ = 1;
};

/// Of "2.5 m": the number, and the unit in `unit`. Null for anything else.
Value split_quantity(const Value& value);

}  // namespace prumo::host
