#pragma once

#include <prumo/ext/steps.h>

#include <cmath>
#include <string>

namespace prumo {

/// Takes the calculation of one check, as ext/steps.h describes it. Values are in SI. The host
/// leaves out the steps that the result does not need, so a code may give more than it uses.
class Steps {
 public:
  static constexpr size_t none = SIZE_MAX;
  explicit Steps(const prumo_steps* raw) : raw_(raw) {}

  /// Under which the check governs, or `none`.
  size_t combination() const { return raw_->combination; }
  /// As the check gave them.
  double demand() const { return raw_->demand; }
  double capacity() const { return raw_->capacity; }
  /// Whether these are the check's own.
  bool governs(double demand, double capacity) const {
    return demand == raw_->demand && capacity == raw_->capacity;
  }

  void given(const std::string& name, double value, const char* unit = "",
             const char* note = "") const {
    add(name, "", value, unit, note);
  }
  void derive(const std::string& name, const std::string& formula, const char* unit = "",
              const char* note = "") const {
    add(name, formula, std::nan(""), unit, note);
  }
  /// For a formula that holds in the usual case. In any other the report shows the value alone.
  void derive(const std::string& name, double value, const std::string& formula,
              const char* unit = "", const char* note = "") const {
    add(name, formula, value, unit, note);
  }
  /// The same steps, but shown even if the result does not need them.
  Steps aside() const {
    Steps copy = *this;
    copy.aside_ = true;
    return copy;
  }
  /// Ends a calculation with the formulas of its demand and its capacity.
  void compare(const std::string& demand, const std::string& capacity) const {
    derive("demand", demand);
    derive("capacity", capacity);
  }

 private:
  void add(const std::string& name, const std::string& formula, double value, const char* unit,
           const char* note) const {
    const prumo_step step{sizeof step, name.c_str(), formula.c_str(), value,
                          unit,        note,         aside_ ? 1U : 0U};
    raw_->add(raw_->context, &step);
  }

  const prumo_steps* raw_;
  bool aside_ = false;
};

}  // namespace prumo
