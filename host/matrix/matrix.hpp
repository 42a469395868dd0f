#pragma once

#include <string>
#include <vector>

#include "host/core/study/study.hpp"

namespace prumo::host {

struct Axis {
  struct Level {
    Value label;
    Value changes = Value::table();  ///< by dotted key
    /// A schedule's cells, which stand beside the label. Null where the study's value is kept.
    Value shown = Value::table();
  };

  std::string name;
  std::vector<Level> levels{};
  bool is_schedule = false;
};

/// The cases of a study: every combination of its axes, the last one varying fastest.
class Matrix {
 public:
  /// The study has the `settings` (KEY=VALUE) already, and no axis undoes them.
  Matrix(Study study, const std::vector<std::string>& settings);
  /// Of stored results: its studies are to show, not to run.
  Matrix(std::vector<Axis> axes, Value root);

  size_t size() const { return size_; }
  const std::vector<Axis>& axes() const { return axes_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  size_t level_of(size_t index, size_t axis) const;
  Study study_of(size_t index) const;
  /// A store of release 1 may lack it.
  bool has_study() const { return base_.root.is_table(); }
  std::string title_of(size_t index) const;
  Value settings_of(size_t index) const;
  /// "case 3 (parameters.L = 5 m)"
  std::string name_of(size_t index) const;

 private:
  void read_axes(const Value& table, const std::string& prefix);
  void pin(Axis& axis, const std::vector<std::string>& pinned);
  void warn_of_overlaps();
  Value kept_value(size_t index, const std::string& key) const;

  Study base_;
  std::vector<std::string> warnings_;
  std::vector<Axis> axes_;
  size_t size_ = 1;
};

/// "2.5 m", or a plain number.
Value with_unit(double number, const std::string& unit, const Location& where);
/// Of "2.5 m": the number, and the unit in `unit`. Null for anything else.
Value split_quantity(const Value& value);

}  // namespace prumo::host
