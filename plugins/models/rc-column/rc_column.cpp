#include <prumo/ext/working.h>

#include <prumo/concrete/properties.hpp>
#include <prumo/model.hpp>

#include "drawing.hpp"
#include "schedule.hpp"

namespace prumo::models::rc_column {
namespace {

/// The bottom, the middle and the top.
constexpr size_t stations = 3;

class RcColumn {
 public:
  static Info info() {
    return {.name = "rc-column",
            .summary = "A rectangular or round concrete column by itself, with real bars",
            .limits =
                "its end forces are the study's, and must include the sway of the frame\n"
                "no loads between its ends, and no torque\n"
                "one closed tie at a spacing: no cross-ties or spirals\n"
                "the bars are as long as the column, with no laps",
            .example = R"(length = "3.5 m"
width = "25 cm"
height = "40 cm"
bars = { diameter = "16 mm", along_height = 3 }
stirrup_spacing = "15 cm"
loads.dead = { axial = "600 kN", moment = ["20 kN*m", "10 kN*m"] }
loads.live = { axial = "250 kN", lateral_moment = "8 kN*m" }
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
prices = { concrete = 330, steel = 6, formwork = 78 }
)",
            .options = options()};
  }

  RcColumn(const Node& node, Structure& structure)
      : in_(node),
        position_(Names(node).effect(PRUMO_EFFECT_POSITION, "m")),
        schedule_(node, structure),
        area_output_(structure.add_output("steel_area", "cm^2")),
        count_output_(structure.add_output("bar_count", "")),
        spacing_output_(structure.add_output("stirrup_spacing", "cm")) {
    for (const Load& load : in_.loads)
      structure.add_load_case(actions.at(load.action), load.action);
    std::vector<uint32_t> properties = ConcreteMaterials::properties();
    properties.insert(properties.end(),
                      {PRUMO_LENGTH, PRUMO_BUCKLING_LENGTH, PRUMO_LATERAL_BUCKLING_LENGTH,
                       PRUMO_BOTTOM_BAR_DIAMETER, PRUMO_STIRRUP_DIAMETER, PRUMO_STIRRUP_SPACING,
                       PRUMO_STIRRUP_AREA, in_.round ? PRUMO_DIAMETER : PRUMO_WIDTH});
    // A code that knows only rectangles then refuses a round column.
    if (!in_.round) properties.push_back(PRUMO_HEIGHT);
    const uint32_t flags =
        concrete::untwisted | (in_.braced ? 0 : uint32_t{PRUMO_MEMBER_CANTILEVER});
    for (size_t way = 0; way < (in_.reversible_wind ? 2U : 1U); ++way) {
      members_.push_back(&structure.add_member(way == 0 ? "column" : "column_wind_reversed",
                                               PRUMO_CONCRETE_COLUMN, properties, "", flags));
    }
    fit_.push_back(structure.add_check("bars_fit", "column", "cm"));
    if (!in_.round) fit_.push_back(structure.add_check("layers_fit", "column", "cm"));
  }

  void evaluate(const ModelCall& call) {
    cages_.clear();
    for (size_t i = 0; i < call.count(); ++i) cages_.emplace_back(in_, call, i);
    place_bars(call, *members_[0]);
    for (size_t way = 0; way < members_.size(); ++way) {
      if (way > 0) members_[way]->bars = members_[0]->bars;
      describe(call, *members_[way]);
      analyse(call, *members_[way], way == 0 ? 1 : -1);
    }
    if (!call.sampled()) choose_details(call);
    const Column spacing = in_.spacing ? call[*in_.spacing] : spacing_.in(call);
    const auto two_legs = [](double bar, double s) {
      return 2 * bar_area(bar) / at_least(s, 1e-6);
    };
    for (MemberData* member : members_) {
      member->set(PRUMO_STIRRUP_SPACING, spacing);
      member->set(PRUMO_STIRRUP_AREA,
                  call.arena().map(call.count(), two_legs, call[in_.stirrup], spacing));
    }
    report(call, spacing);
  }

  void draw(const Canvas& canvas) const {
    if (reported_) draw_section(canvas, reported_->cage, reported_->stirrup, reported_->spacing);
  }
  void tabulate(const Tables& tables) const { schedule_.tabulate(tables); }

  void unchecked(const Unchecked& list) const {
    if (reported_ && reported_->sways) {
      list.add("sway", "the buckling length is that of a column that sways; set braced = false",
               "column");
    }
  }

 private:
  template <class Function>
  Column each(const ModelCall& call, Function function) const {
    double* values = call.arena().take(call.count());
    for (size_t i = 0; i < call.count(); ++i) values[i] = function(cages_[i], i);
    return values;
  }

  /// A point with fewer bars than another has the rest at its centre, with no area.
  void place_bars(const ModelCall& call, MemberData& member) const {
    size_t most = 0;
    for (const Cage& cage : cages_) most = std::max(most, cage.place_count());
    member.bars.clear();
    for (size_t k = 0; k < most; ++k) {
      const auto place = [k](const Cage& c) {
        return k < c.place_count() ? c.place(k) : Cage::Place{c.width / 2, c.height / 2};
      };
      const auto share = [k](const Cage& c) {
        return k < c.place_count() ? c.count() / static_cast<double>(c.place_count()) : 0;
      };
      member.bars.push_back(
          {PRUMO_FACE_SIDE,
           each(call, [&](const Cage& c, size_t) { return share(c) * bar_area(c.diameter); }),
           each(call, [&](const Cage& c, size_t) { return place(c).depth; }),
           each(call, [&](const Cage& c, size_t) { return place(c).offset; }), call[in_.bar],
           each(call, [&](const Cage& c, size_t) { return share(c); })});
    }
  }

  void describe(const ModelCall& call, MemberData& member) {
    in_.materials.fill(call, member);
    member.set(PRUMO_LENGTH, call[in_.length]);
    const Column usual = call.arena().map(
        call.count(), [factor = in_.braced ? 1 : 2](double l) { return factor * l; },
        call[in_.length]);
    for (uint32_t axis = 0; axis < 2; ++axis)
      member.set(PRUMO_BUCKLING_LENGTH + axis,
                 in_.buckling[axis] ? call[*in_.buckling[axis]] : usual);
    member.set(in_.round ? PRUMO_DIAMETER : PRUMO_WIDTH, call[in_.width]);
    if (!in_.round) member.set(PRUMO_HEIGHT, call[in_.height]);
    member.set(PRUMO_BOTTOM_BAR_DIAMETER, call[in_.bar]);
    member.set(PRUMO_STIRRUP_DIAMETER, call[in_.stirrup]);
  }

  void analyse(const ModelCall& call, MemberData& member, double wind_sign) const {
    const size_t n = call.count(), size = call.combinations().size() * stations * n;
    const auto zeros = [&](uint32_t effect) {
      double* values = call.arena().take(size);
      std::fill_n(values, size, 0.0);
      member.set_effect(effect, values);
      return values;
    };
    double *axial = zeros(PRUMO_AXIAL), *position = zeros(position_);
    const std::array moment{zeros(PRUMO_MOMENT), zeros(PRUMO_LATERAL_MOMENT)};
    const std::array shear{zeros(PRUMO_SHEAR), zeros(PRUMO_LATERAL_SHEAR)};
    member.station_count = stations;
    for (size_t slot = 0; slot < size; ++slot) {
      const size_t i = slot % n;
      const double up = static_cast<double>(slot / n % stations) / (stations - 1);
      const double* factors = call.combinations()[slot / n / stations].factors;
      const double length = call[in_.length][i];
      position[slot] = up * length;
      axial[slot] = -factors[0] * (1 - up) * length * cages_[i].concrete_area() *
                    call[in_.materials.unit_weight][i];
      for (size_t k = 0; k < in_.loads.size(); ++k) {
        const Load& load = in_.loads[k];
        const double factor = factors[k] * (load.action == PRUMO_WIND ? wind_sign : 1);
        if (load.axial) axial[slot] -= factor * call[*load.axial][i];
        for (size_t axis = 0; axis < 2; ++axis) {
          if (!load.moments[axis]) continue;
          const double bottom = call[(*load.moments[axis])[0]][i],
                       top = call[(*load.moments[axis])[1]][i];
          moment[axis][slot] += factor * (bottom + up * (top - bottom));
          shear[axis][slot] += factor * (top - bottom) / length;
        }
      }
    }
  }

  void choose_details(const ModelCall& call) {
    const Column gap = call.derive(*members_[0], PRUMO_BOTTOM_BAR_GAP);
    gap_.choose(gap ? gap : call[in_.bar]);
    if (in_.spacing) return;
    Column spacing = call[in_.length];
    for (MemberData* member : members_) {
      const Column widest =
          widest_spacing(call, *member, PRUMO_STIRRUP_AREA, PRUMO_STIRRUP_SPACING, 2,
                         call[in_.stirrup], spacing, in_.materials.spacing_step);
      if (!widest)
        in_.spacing_node.fail(
            "no code sizes the ties; name one in [code], or give stirrup_spacing");
      spacing = call.arena().map(
          call.count(), [](double a, double b) { return std::min(a, b); }, widest, spacing);
    }
    spacing_.choose(spacing);
  }

  void report(const ModelCall& call, Column spacing) {
    call.set(area_output_, each(call, [](const Cage& c, size_t) { return c.area(); }));
    call.set(count_output_, each(call, [](const Cage& c, size_t) { return c.count(); }));
    call.set(spacing_output_, spacing);
    const Column gap = gap_.in(call);
    for (size_t side = 0; side < fit_.size(); ++side) {
      call.set(fit_[side].demand,
               each(call, [&](const Cage& c, size_t i) { return c.room(side, gap[i]); }));
      call.set(fit_[side].capacity, call[side == 0 ? in_.width : in_.height]);
    }
    schedule_.take_off(call, [&](size_t i) {
      const Cage& cage = cages_[i];
      const double length = call[in_.length][i], tie = call[in_.stirrup][i];
      schedule_.add_concrete(cage.concrete_area() * length, call[in_.materials.fc][i],
                             cage.perimeter(0) * length);
      schedule_.add({BarGroup::main, "column", cage.count(), cage.diameter, length, 0});
      schedule_.add({BarGroup::stirrup, "column",
                     bars_along(length, spacing[i], in_.materials.spacing_step > 0), tie,
                     cage.perimeter(call[in_.materials.cover][i]) + stirrup_hooks(tie), 0,
                     spacing[i]});
    });
    if (!call.reporting() || call.sampled()) return;
    const double longest = std::max(members_[0]->get(PRUMO_BUCKLING_LENGTH)[0],
                                    members_[0]->get(PRUMO_LATERAL_BUCKLING_LENGTH)[0]);
    reported_ = {cages_[0], call[in_.stirrup][0], spacing[0],
                 in_.braced && longest > call[in_.length][0] * (1 + slack)};
  }

  struct Reported {
    Cage cage;
    double stirrup, spacing;
    bool sways;
  };

  Inputs in_;
  uint32_t position_;
  Schedule schedule_;
  uint32_t area_output_, count_output_, spacing_output_;
  std::vector<MemberData*> members_;  ///< the second, if any, has the wind reversed
  std::vector<Structure::Requirement> fit_;
  std::vector<Cage> cages_;
  Detail gap_, spacing_;
  std::optional<Reported> reported_;
};

}  // namespace
}  // namespace prumo::models::rc_column

PRUMO_MODEL(prumo::models::rc_column::RcColumn)
