#pragma once

#include <map>
#include <optional>
#include <prumo/structure.hpp>
#include <string>
#include <tuple>
#include <vector>

#include "input/actions.hpp"
#include "input/layout.hpp"
#include "input/lines.hpp"

namespace prumo::fe {

/// What acts in each load case.
class Loads {
 public:
  /// The loads of one case that act on one place, and are vertical or are not.
  struct Portion {
    enum class On { the_rest, bay, node };
    size_t load_case = 0;
    bool vertical = false;
    On on = On::the_rest;
    size_t index = 0;  ///< of the node, or of the bay's first member
    bool overhang = false;
    std::vector<uint32_t> random_variables{};
  };
  /// By portion: the loading that it goes into, if any.
  using Sorting = std::vector<std::optional<size_t>>;

  /// Gives the layout's elements their ranges of loads.
  Loads(const Node& options, Layout& layout, const Lines& lines, Structure& structure);

  const std::vector<Portion>& portions() const { return portions_; }
  /// A loading of the right size with nothing in it.
  const Loading& blank() const { return blank_; }
  bool has_self_weight() const { return !weights_.empty(); }
  /// Whether any load pushes along a horizontal axis, or stretches a member.
  bool pushes_along(size_t axis) const { return pushes_[axis]; }
  bool strains() const { return !blank_.strains.empty(); }

  /// False if a load lies off its member. Leaves self-weight out unless `with_self_weight`.
  bool fill(size_t point, const std::vector<Axes>& axes, const Sorting& sorting,
            std::vector<Loading>& loadings, bool with_self_weight = true) const;
  /// Lists the values that differ between the points of the batch. False unless the loads are
  /// linear in them, as they are not in a place.
  bool list_intensities(std::vector<Value>& intensities) const;
  /// Appends the numbers that tell which values differ, and what the others are.
  void identify_shared(std::vector<double>& key) const;
  /// The loads of a unit of one intensity or, if that is absent, those that all points share.
  bool fill_unit(const Value& intensity, const std::vector<Axes>& axes, const Sorting& sorting,
                 std::vector<Loading>& loadings) const;
  /// Refuses a load that lies off its member.
  void review(const std::vector<Axes>& axes) const;

  Values values;
  Actions actions;

 private:
  struct AtNode {
    size_t portion;
    size_t index;
    Value value;
  };
  struct Direction {
    std::optional<size_t> axis{};  ///< none: normal to the member, towards its bottom face
    bool projected = false;
    Vector3 of(const Axes& axes) const;
  };
  struct Uniform {
    size_t portion;
    size_t member;
    Direction direction;
    Value value;
  };
  /// One of a force, a couple, a line load and a difference of temperature.
  struct Uneven {
    size_t portion;
    size_t member;
    Node source;
    Direction direction{};
    Value from{}, to{};
    Value force{}, couple{};
    std::array<Value, 2> line{};
    Value difference{}, expansion{}, depth{};
  };
  struct Warming {
    size_t portion;
    size_t member;
    Value change, expansion;
  };

  template <class Visit>
  void for_each_input(Visit visit) const;
  /// `size` gives each load its intensity.
  template <class Size>
  bool fill_with(Size size, bool with_self_weight, size_t point, const std::vector<Axes>& axes,
                 const Sorting& sorting, std::vector<Loading>& loadings) const;
  size_t portion(Portion wanted, std::initializer_list<Value> of);
  size_t portion_on(size_t member, size_t load_case, bool vertical,
                    std::initializer_list<Value> of);
  size_t portion_at(uint32_t node, size_t load_case, bool vertical, const Value& of);
  void read_self_weight(const Node& node, Structure& structure);
  bool read_at_nodes(const Node& row, size_t load_case);
  bool read_lines(const Node& row, size_t load_case, const std::vector<uint32_t>& members);
  bool read_points(const Node& row, size_t load_case, const std::vector<uint32_t>& members);
  bool read_temperature(const Node& row, size_t load_case, const std::vector<uint32_t>& members);
  void refuse_bars(const Node& row, const std::vector<uint32_t>& members) const;
  std::optional<std::array<double, 2>> extent(const Uneven& load, size_t point,
                                              double length) const;

  Layout& layout_;
  const Lines& lines_;
  std::vector<Portion> portions_;
  std::map<std::tuple<size_t, bool, Portion::On, size_t>, size_t> portion_numbers_;
  std::vector<size_t> weights_;  ///< the portion of each member's self-weight
  std::vector<uint32_t> weighed_sections_;
  std::vector<AtNode> forces_, imposed_;
  std::vector<Uniform> uniform_;
  std::vector<Uneven> uneven_;  ///< as Loading::member_loads
  std::vector<Warming> warmings_;
  std::vector<Value> expansions_;  ///< by section
  std::array<bool, 3> pushes_{};
  bool second_order_ = false;
  Loading blank_;
};

/// The key for a force along a direction, or a moment about it: "fx", "mz".
inline std::string force_name(const std::string& direction) {
  return direction.size() == 1 ? "f" + direction : "m" + direction.substr(1);
}
/// The same for a displacement: "ux", "rz".
inline std::string displacement_name(const std::string& direction) {
  return direction.size() == 1 ? "u" + direction : direction;
}

}  // namespace prumo::fe
