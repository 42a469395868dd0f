#pragma once

#include <prumo/ext/inputs.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <prumo/column.hpp>
#include <prumo/names.hpp>
#include <prumo/node.hpp>
#include <string>
#include <vector>

namespace prumo::fe {

/// A number of the structure: a constant, or a column of the current batch. It may be absent.
class Value {
 public:
  Value() = default;
  Value(const Column* column, bool varies) : column_(column), varies_(varies) {}
  explicit operator bool() const { return column_ != nullptr; }
  bool varies() const { return varies_; }
  /// Whether it is a constant, or has been bound to a batch.
  bool known() const { return static_cast<bool>(*column_); }
  Column column() const { return *column_; }
  double operator[](size_t point) const { return (*column_)[point]; }
  /// Whether both are absent, one formula, or equal constants.
  bool same_as(const Value& other) const {
    return column_ == other.column_ ||
           (*this && other && !varies_ && !other.varies_ && (*this)[0] == other[0]);
  }

 private:
  friend class Values;
  const Column* column_ = nullptr;
  bool varies_ = false;
};

/// A dimension, and the key of `units` that gives plain numbers their unit.
struct Measure {
  const char* unit;
  const char* key;
};

namespace measure {
inline constexpr Measure pure{"", nullptr};
inline constexpr Measure length{"m", "length"};
inline constexpr Measure section{"m", "section"};
inline constexpr Measure area{"m^2", "area"};
inline constexpr Measure inertia{"m^4", "inertia"};
inline constexpr Measure section_modulus{"m^3", "section_modulus"};
inline constexpr Measure area_per_length{"cm^2/m", "stirrups"};
inline constexpr Measure angle{"rad", "angle"};
inline constexpr Measure force{"kN", "force"};
inline constexpr Measure moment{"kN*m", "moment"};
inline constexpr Measure distributed{"kN/m", "distributed"};
inline constexpr Measure spring{"kN/m", "spring"};
inline constexpr Measure rotational_spring{"kN*m/rad", "rotational_spring"};
inline constexpr Measure stress{"MPa", "stress"};
inline constexpr Measure density{"kg/m^3", nullptr};
inline constexpr Measure unit_weight{"kN/m^3", nullptr};
}  // namespace measure

/// The values of one part of the model, so that work on a part that stays the same can be skipped.
class Values {
 public:
  /// It can tell the typical values and the random variables of what it reads only if `traced`.
  explicit Values(const Node& units, bool traced = false) : units_(units), traced_(traced) {
    using namespace measure;
    for (const Measure& kind :
         {length, section, area, inertia, section_modulus, area_per_length, angle, force, moment,
          distributed, stress, spring, rotational_spring}) {
      static_cast<void>(units[kind.key]);  // known, also where nothing uses it
    }
  }

  Value constant(double value) {
    return {&columns_.emplace_back(Column::shared(&constants_.emplace_back(value))), false};
  }

  Value read(const Node& node, const Measure& kind) {
    const Input input =
        kind.key == nullptr ? node.input(kind.unit) : node.input(kind.unit, units_[kind.key]);
    if (input.varies == 0) return constant(input.value);
    for (const Bound& bound : bound_) {
      if (bound.input.index == input.index) return {bound.column, true};
    }
    bound_.push_back({input, &columns_.emplace_back()});
    if (traced_) trace(node.host(), input, traces_[bound_.back().column]);
    return {bound_.back().column, true};
  }

  Value read_positive(const Node& node, const Measure& kind) {
    const Value value = read(node, kind);
    if (!value.varies() && !(value[0] > 0)) node.fail("expected a value above 0");
    return value;
  }

  /// A material's strength, of which a code's checks take the characteristic value.
  Value read_strength(const Node& node, bool as_given = false) {
    const Value value = read_positive(node, measure::stress);
    as_strength(node.host(), node.input(measure::stress.unit, units_[measure::stress.key]),
                as_given);
    return value;
  }

  Value sum(Value a, Value b) {
    if (!a.varies() && !b.varies()) return constant(a[0] + b[0]);
    sums_.push_back({a, b, &columns_.emplace_back()});
    if (traced_) traces_[sums_.back().column].typical = typical(a) + typical(b);
    return {sums_.back().column, true};
  }

  /// See prumo/ext/inputs.h. An absent value counts as 0.
  double typical(const Value& value) const {
    return !value ? 0 : value.varies() ? traces_.at(value.column_).typical : value[0];
  }
  void add_random_variables(const Value& value, std::vector<uint32_t>& all) const {
    if (!value.varies()) return;
    for (const uint32_t variable : traces_.at(value.column_).random_variables) {
      if (std::ranges::count(all, variable) == 0) all.push_back(variable);
    }
  }

  /// Points the values at a batch, through `Column column_of(const Input&)`.
  template <class Source>
  void bind(Arena& arena, size_t count, Source column_of) {
    uniform_ = true;
    for (const Bound& bound : bound_) {
      *bound.column = column_of(bound.input);
      uniform_ = uniform_ && bound.column->uniform();
    }
    for (const Sum& sum : sums_) {
      *sum.column = arena.map(
          count, [](double a, double b) { return a + b; }, sum.a.column(), sum.b.column());
    }
  }

  bool varies() const { return !bound_.empty(); }
  /// Whether all points of the batch share every value.
  bool uniform() const { return uniform_; }
  template <class Visit>
  void for_each_input(Visit visit) const {
    for (const Bound& bound : bound_) visit(Value(bound.column, true));
  }
  /// Appends the numbers that tell this point from any other.
  void identify(size_t point, std::vector<double>& key) const {
    for (const Bound& bound : bound_) key.push_back((*bound.column)[point]);
  }

 private:
  struct Bound {
    Input input;
    Column* column;
  };
  struct Sum {
    Value a, b;
    Column* column;
  };
  struct Trace {
    double typical = 0;
    std::vector<uint32_t> random_variables;
  };

  static void trace(const Host& host, const Input& input, Trace& found) {
    const auto* inputs = host.extension<prumo_inputs>(PRUMO_EXTENSION_INPUTS);
    const auto note = [](void* list, uint32_t variable) {
      static_cast<std::vector<uint32_t>*>(list)->push_back(variable);
    };
    detail::proceed(inputs->typical(host.context(), input.index, &found.typical));
    detail::proceed(inputs->random(host.context(), input.index, note, &found.random_variables));
  }

  Node units_;
  bool traced_;
  std::map<const Column*, Trace> traces_;
  std::deque<double> constants_;
  std::deque<Column> columns_;
  std::vector<Bound> bound_;
  std::vector<Sum> sums_;
  bool uniform_ = true;
};

/// The place of a word among the allowed ones.
inline size_t choose(const Node& node, const std::string& word,
                     const std::vector<std::string>& allowed) {
  std::string listed;
  for (size_t i = 0; i < allowed.size(); ++i) {
    if (allowed[i] == word) return i;
    if (i < 20) listed += (i == 0 ? "" : ", ") + allowed[i];
  }
  node.fail("'" + word + "' is not one of: " + listed + (allowed.size() > 20 ? ", ..." : ""));
}

/// The items of a list, or the words of a text.
inline std::vector<std::string> words(const Node& node) {
  std::vector<std::string> all;
  for (const Node& item : node.is_list() ? node.items() : std::vector<Node>{node}) {
    const std::string text = item.text();
    for (size_t end = 0, start = 0; (start = text.find_first_not_of(" ,", end)) != text.npos;) {
      end = text.find_first_of(" ,", start);
      all.push_back(text.substr(start, end - start));
    }
  }
  if (all.empty()) node.fail("this is empty; fill it in");
  return all;
}

}  // namespace prumo::fe
