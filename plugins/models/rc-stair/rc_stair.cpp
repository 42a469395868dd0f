#include <cmath>
#include <prumo/model.hpp>

#include "drawing.hpp"
#include "stair.hpp"

namespace prumo::stair {
namespace {

/// The main bars cross where the slope meets the landing, each running on by 50 diameters.
constexpr double crossing_diameters = 100;

class RcStair {
 public:
  static Info info() {
    return {.name = "rc-stair",
            .version = "2",
            .summary = "Two reinforced-concrete flights, each simply supported with its landing",
            .limits =
                "axial force, and the stiffness of the steps\n"
                "concentrated loads, handrails and vibration\n"
                "the supporting beams, and any top steel at them",
            .example = R"(storey_height = "3.2 m"
available_length = "4 m"
width = "1.5 m"
riser = "17.8 cm"
tread = "28 cm"
waist = "12 cm"
cover = "25 mm"
dead_load = "1 kPa"
live_load = "4 kPa"
concrete_strength = "35 MPa"
steel_strength = "500 MPa"
main = { diameter = "12.5 mm", count = 8 }
secondary = { diameter = "6.3 mm", spacing = "20 cm" }
prices = { concrete = 477.07, steel = 7.91 }
)",
            .options = stair_options()};
  }

  RcStair(const Node& options, Structure& structure)
      : in_(options), structure_(structure), stair_(in_, structure) {}

  void evaluate(const ModelCall& call) {
    stair_.evaluate(call);
    report_quantities(call);
    report_comfort(call);
    if (!call.reporting()) return;
    const Detailing& bars = stair_.first_detailing();
    drawn_shape_ = stair_.first_shape();
    drawn_bars_ = {call[in_.cover][0], bars.main_count, call[in_.main_diameter][0],
                   bars.secondary_count, call[in_.secondary_diameter][0]};
  }

  void draw(const Canvas& canvas) const { draw_flight(canvas, drawn_shape_, drawn_bars_); }

  static void unchecked(const Unchecked& list) {
    list.add("end_restraint",
             "the supports are taken as pins; a flight cast with them needs top bars there",
             "flight");
  }

 private:
  struct Account {
    uint32_t total, concrete, steel, formwork;
  };
  Account add_account(models::Ledger ledger) {
    const auto add = [&](const char* part) { return add_ledger_output(structure_, ledger, part); };
    return {add(""), add("concrete"), add("steel"), add("formwork")};
  }

  template <class Function>
  void report(const ModelCall& call, uint32_t output, Function function) const {
    if (call.wants(output)) call.set(output, stair_.each(call, function));
  }

  void report_quantities(const ModelCall& call) const {
    using S = const Shape&;
    using D = const Detailing&;
    const auto volume = [](S s, D, size_t) { return flights * s.side_area() * s.width; };
    const auto main_mass = [&](S s, D d, size_t i) {
      const double diameter = call[in_.main_diameter][i];
      const double length = s.slab_length() + 2 * d.anchorage + crossing_diameters * diameter;
      return flights * models::steel_density * d.main_count * bar_area(diameter) * length;
    };
    const auto secondary_mass = [&](S s, D d, size_t i) {
      return flights * models::steel_density * d.secondary_count *
             bar_area(call[in_.secondary_diameter][i]) * positive(s.width - 2 * call[in_.cover][i]);
    };
    const auto concrete = [&](S s, D d, size_t i) { return d.concrete_price * volume(s, d, i); };
    const auto steel = [&](S s, D d, size_t i) {
      return d.main_price * main_mass(s, d, i) + d.secondary_price * secondary_mass(s, d, i);
    };
    const auto account = [&](const Account& outputs, auto of_concrete, auto of_steel,
                             double per_m2) {
      const auto formwork = [&](S s, D, size_t) { return per_m2 * flights * s.formwork(); };
      report(call, outputs.total,
             [&](auto&&... at) { return of_concrete(at...) + of_steel(at...) + formwork(at...); });
      report(call, outputs.concrete, of_concrete);
      report(call, outputs.steel, of_steel);
      report(call, outputs.formwork, formwork);
    };
    account(cost_, concrete, steel, in_.formwork_price);
    if (const auto& factors = in_.carbon) {
      const auto of_bars = [&](const Input& diameter, size_t i) {
        return factors->steel.at(call[diameter][i], call.listed());
      };
      account(
          *carbon_,
          [&](S s, D d, size_t i) {
            return factors->concrete.at(d.concrete_class, call.listed()) * volume(s, d, i);
          },
          [&](S s, D d, size_t i) {
            return of_bars(in_.main_diameter, i) * main_mass(s, d, i) +
                   of_bars(in_.secondary_diameter, i) * secondary_mass(s, d, i);
          },
          factors->formwork);
    }
    report(call, volume_, volume);
    report(call, steel_mass_, [&](auto... at) { return main_mass(at...) + secondary_mass(at...); });
    report(call, risers_, [](S s, D, size_t) { return s.risers; });
    report(call, landing_, [](S s, D, size_t) { return s.landing; });
    report(call, slope_, [](S s, D, size_t) { return std::atan2(s.riser, s.tread); });
    report(call, mean_thickness_, [](S s, D, size_t) { return s.mean_thickness(); });
    report(call, secondary_count_, [](S, D d, size_t) { return d.secondary_count; });
    report(call, moment_, [&](S, D, size_t i) { return stair_.service_moment(call, i); });
    call.set(span_, stair_.slab().get(PRUMO_LENGTH));
    call.set(main_count_, stair_.slab().bars.front().count);
    call.set(main_spacing_, stair_.slab().get(PRUMO_BAR_SPACING));
    call.set(secondary_spacing_, stair_.slab().get(PRUMO_SECONDARY_SPACING));
  }

  void report_comfort(const ModelCall& call) const {
    const auto require = [&](Structure::Requirement check, auto demand, auto capacity) {
      report(call, check.demand, demand);
      report(call, check.capacity, capacity);
    };
    const auto given = [&](const Input& input) {
      return [column = call[input]](auto&, auto&, size_t i) { return column[i]; };
    };
    const auto stride = [](auto& s, auto&, size_t) { return 2 * s.riser + s.tread; };
    const auto rise = [](auto& s, auto&, size_t) { return s.rise(); };
    const auto half = [&](auto&, auto&, size_t i) { return call[in_.storey_height][i] / flights; };
    require(maximum_riser_, given(in_.riser), given(in_.max_riser));
    require(minimum_tread_, given(in_.min_tread), given(in_.tread));
    require(minimum_stride_, given(in_.min_stride), stride);
    require(maximum_stride_, stride, given(in_.max_stride));
    require(minimum_rise_, half, rise);
    require(maximum_rise_, rise, [&](auto& s, auto& d, size_t i) {
      return half(s, d, i) + call[in_.rise_tolerance][i];
    });
    require(
        plan_length_, [&](auto& s, auto&, size_t i) { return s.run() + call[in_.min_landing][i]; },
        given(in_.available_length));
  }

  uint32_t detail_output(const char* name, const char* unit, uint32_t combinations = 0) {
    return structure_.add_output(name, unit, PRUMO_OUTPUT_DETAIL, combinations);
  }
  Structure::Requirement comfort(const char* name) {
    return structure_.add_check(name, "flight", "cm");
  }

  Inputs in_;
  Structure& structure_;
  Stair stair_;

  Account cost_ = add_account(models::money);
  std::optional<Account> carbon_ =
      in_.carbon ? std::optional(add_account(models::carbon)) : std::nullopt;
  uint32_t volume_ = structure_.add_output("volume", "m^3");
  uint32_t steel_mass_ = structure_.add_output("steel_mass", "kg");
  uint32_t main_count_ = structure_.add_output("main_count", "");
  uint32_t main_spacing_ = structure_.add_output("main_spacing", "cm");
  uint32_t secondary_count_ = structure_.add_output("secondary_count", "");
  uint32_t secondary_spacing_ = structure_.add_output("secondary_spacing", "cm");
  uint32_t risers_ = detail_output("risers", "");
  uint32_t span_ = detail_output("span", "m");
  uint32_t landing_ = detail_output("landing", "m");
  uint32_t slope_ = detail_output("slope", "deg");
  uint32_t mean_thickness_ = detail_output("mean_thickness", "cm");
  uint32_t moment_ = detail_output("moment", "kN*m", PRUMO_CHARACTERISTIC);

  Structure::Requirement maximum_riser_ = comfort("maximum_riser");
  Structure::Requirement minimum_tread_ = comfort("minimum_tread");
  Structure::Requirement minimum_stride_ = comfort("minimum_stride");
  Structure::Requirement maximum_stride_ = comfort("maximum_stride");
  Structure::Requirement minimum_rise_ = comfort("minimum_rise");
  Structure::Requirement maximum_rise_ = comfort("maximum_rise");
  Structure::Requirement plan_length_ = comfort("plan_length");

  Shape drawn_shape_;
  Reinforcement drawn_bars_;
};

}  // namespace
}  // namespace prumo::stair

PRUMO_MODEL(prumo::stair::RcStair)
