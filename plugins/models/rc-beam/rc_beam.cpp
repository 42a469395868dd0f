#include <prumo/ext/working.h>

#include <array>
#include <cstring>
#include <functional>
#include <prumo/model.hpp>

#include "bar_layout.hpp"
#include "box.hpp"
#include "detail.hpp"
#include "drawing.hpp"
#include "inputs.hpp"
#include "quantities.hpp"
#include "statics.hpp"

namespace prumo::models::rc_beam {
namespace {

std::vector<uint32_t> supplied(const Inputs& in) {
  std::vector<uint32_t> properties{PRUMO_LENGTH,
                                   PRUMO_WIDTH,
                                   PRUMO_HEIGHT,
                                   PRUMO_CONCRETE_STRENGTH,
                                   PRUMO_CONCRETE_CLASS,
                                   PRUMO_YIELD_STRENGTH,
                                   PRUMO_COVER,
                                   PRUMO_AGGREGATE_SIZE,
                                   PRUMO_STIRRUP_DIAMETER,
                                   PRUMO_STIRRUP_SPACING,
                                   PRUMO_STIRRUP_AREA,
                                   PRUMO_BOTTOM_BAR_DIAMETER,
                                   PRUMO_TOP_BAR_DIAMETER,
                                   PRUMO_ANALYSIS_STIFFNESS,
                                   in.named.stirrup_legs};
  if (in.ec) properties.push_back(PRUMO_ELASTIC_MODULUS);
  if (in.es) properties.push_back(PRUMO_REBAR_MODULUS);
  if (in.deflection_limit) properties.push_back(PRUMO_DISPLACEMENT_LIMIT);
  if (in.flange) in.flange->list(properties);
  return properties;
}

class RcBeam {
 public:
  static Info info() {
    return {.name = "rc-beam",
            .version = "2",
            .summary = "A simply supported reinforced-concrete beam under uniform load",
            .limits =
                "one span, a rectangular, T or L section, and uniform dead and live loads\n"
                "every bar runs the length of the span, with no hooks, laps or curtailment\n"
                "stirrups at one spacing, sized for the shear at the support\n"
                "skin bars count in the cost, not in the resistance",
            .example = R"(span = "4 m"
dead_load = "12 kN/m"
live_load = "18 kN/m"
width = "14 cm"
height = "43 cm"
bottom = { count = 2, diameter = "20 mm" }
top = { count = 2, diameter = "5 mm" }
concrete_strength = "25 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
stirrup_spacing = "12 cm"
prices = { concrete = 330, steel = 6, formwork = 78 }
)",
            .options = options()};
  }

  RcBeam(const Node& node, Structure& structure)
      : host_(node.host()),
        in_(node),
        position_(Names(node).effect(PRUMO_EFFECT_POSITION, "m")),
        quantities_(node, in_, structure),
        member_(structure.add_member("beam", PRUMO_CONCRETE_BEAM, supplied(in_), "",
                                     PRUMO_MEMBER_SIMPLE_SPAN | PRUMO_MEMBER_PLANE)),
        depth_output_(structure.add_output("effective_depth", "cm")),
        spacing_output_(structure.add_output("stirrup_spacing", "cm")),
        stirrups_output_(structure.add_output("stirrup_count", "")),
        skin_output_(structure.add_output("skin_count", "", PRUMO_OUTPUT_DETAIL)),
        area_output_{structure.add_output("bottom_area", "cm^2", PRUMO_OUTPUT_DETAIL),
                     structure.add_output("top_area", "cm^2", PRUMO_OUTPUT_DETAIL)},
        across_{structure.add_check("bottom_bars_fit", "beam", "cm"),
                structure.add_check("top_bars_fit", "beam", "cm")},
        layers_fit_(structure.add_check("layers_fit", "beam", "cm")),
        vibrator_fits_(structure.add_check("vibrator_fits", "beam", "cm")) {
    if (in_.flange) width_output_ = structure.add_output("effective_width", "cm");
    structure.add_load_case("dead", PRUMO_DEAD);
    structure.add_load_case("live", PRUMO_LIVE);
  }

  void evaluate(const ModelCall& call) {
    describe(call);
    member_.bars.clear();
    for (const size_t face : {bottom, top}) {
      if (!call.sampled()) choose_layers(call, face);
      place_bars(call, face);
    }
    analyse(call, in_, member_);
    const bool reported = call.reporting() && call.count() == 1;
    member_.set_effect(position_, reported ? station_positions(call, call[in_.span][0]) : nullptr);
    if (!call.sampled()) choose_web_steel(call);
    const Column spacing = in_.spacing ? call[*in_.spacing] : spacing_.in(call);
    member_.set(PRUMO_STIRRUP_SPACING, spacing);
    member_.set(PRUMO_STIRRUP_AREA, map(
                                        call,
                                        [legs = in_.legs](double bar, double s) {
                                          return legs * bar_area(bar) / at_least(s, 1e-6);
                                        },
                                        call[in_.stirrup], spacing));
    if (call.sampled()) {
      quantities_.repeat(call);
    } else {
      quantities_.take_off(call, stirrup_count_.in(call), skin_count_.in(call));
    }
    report(call, spacing);
    check_fit(call, spacing);
    if (!call.reporting() || call.sampled()) return;
    keep_sketch(call);
    lifts_ = false;
    for (size_t c = 0; c < call.combinations().size(); ++c)
      lifts_ = lifts_ || member_.effects[PRUMO_SHEAR][c * stations * call.count()] < 0;
  }

  /// Only the code knows how many stirrups there are, unless the study spaces them itself.
  void bound(const Interval* inputs, Interval* outputs) const {
    const double stirrups =
        in_.spacing ? at_least(inputs[in_.span.index].lower, 0) / inputs[in_.spacing->index].upper
                    : 0;
    quantities_.bound(inputs, outputs, at_least(stirrups, 0), 0);
  }
  void bound_with_code(const prumo_beam_bounds_call& call) {
    if (!box_.describe(call)) return bound(call.inputs, call.outputs);
    if (box_.fails_its_code()) {
      call.outputs[depth_output_] = {infinity, -infinity};
      return;
    }
    for (const size_t face : {bottom, top}) {
      call.outputs[across_[face].demand].lower = box_.least_room(face);
      call.outputs[across_[face].capacity] = call.inputs[in_.width.index];
    }
    quantities_.bound(call.inputs, call.outputs, box_.least_stirrup_count(),
                      box_.least_skin_count());
  }
  void draw(const Canvas& canvas) const { sketch_.draw(canvas); }
  void calculate(uint32_t demand, const Steps& steps) const {
    sketch_.describe(steps);
    if (demand == across_[bottom].demand) steps.compare(Sketch::row("bot"), "b");
    if (demand == across_[top].demand) steps.compare(Sketch::row("top"), "b");
    if (demand == layers_fit_.demand) steps.compare("2 * edge + h_bot + h_top + av_bot", "h");
    if (demand == vibrator_fits_.demand) steps.compare("vibrator + 10 mm", "gap");
  }
  void unchecked(const Unchecked& list) const {
    if (lifts_) list.add("uplift", "a combination lifts the beam off its supports", "beam");
  }

 private:
  template <class Function, class... Columns>
  static Column map(const ModelCall& call, Function function, const Columns&... columns) {
    return call.arena().map(call.count(), function, columns...);
  }

  void describe(const ModelCall& call) {
    if (!call.sampled()) grade_.choose(call[in_.fc]);
    member_.set(PRUMO_LENGTH, call[in_.span]);
    member_.set(PRUMO_WIDTH, call[in_.width]);
    member_.set(PRUMO_HEIGHT, call[in_.height]);
    member_.set(PRUMO_CONCRETE_STRENGTH, call[in_.fc]);
    member_.set(PRUMO_CONCRETE_CLASS, grade_.in(call));
    member_.set(PRUMO_YIELD_STRENGTH, call[in_.fy]);
    member_.set(PRUMO_COVER, call[in_.cover]);
    member_.set(PRUMO_AGGREGATE_SIZE, call[in_.aggregate]);
    member_.set(PRUMO_STIRRUP_DIAMETER, call[in_.stirrup]);
    member_.set(in_.named.stirrup_legs, Column::shared(&in_.legs));
    member_.set(PRUMO_BOTTOM_BAR_DIAMETER, call[in_.diameter[bottom]]);
    member_.set(PRUMO_TOP_BAR_DIAMETER, call[in_.diameter[top]]);
    if (in_.ec) member_.set(PRUMO_ELASTIC_MODULUS, call[*in_.ec]);
    if (in_.es) member_.set(PRUMO_REBAR_MODULUS, call[*in_.es]);
    if (in_.deflection_limit) member_.set(PRUMO_DISPLACEMENT_LIMIT, call[*in_.deflection_limit]);
    if (in_.flange) in_.flange->fill(call, member_);
    edge_ = map(call, std::plus(), call[in_.cover], call[in_.stirrup]);
  }

  /// Without a rule from the code, bars stand a diameter apart.
  void choose_layers(const ModelCall& call, size_t face) {
    const Column diameter = call[in_.diameter[face]];
    const auto gap_of = [&](uint32_t property) {
      const Column gap = call.derive(member_, property);
      return gap ? gap : diameter;
    };
    Column gap = gap_of(face == bottom ? PRUMO_BOTTOM_BAR_GAP : PRUMO_TOP_BAR_GAP);
    if (face == top) {
      gap = map(
          call,
          [](double least, double vibrator) { return at_least(least, vibrator_gap(vibrator)); },
          gap, call[in_.vibrator]);
    }
    gap_[face].choose(gap);
    layer_gap_[face].choose(gap_of(face == bottom ? PRUMO_BOTTOM_LAYER_GAP : PRUMO_TOP_LAYER_GAP));
    per_layer_[face].choose(map(
        call,
        [](double b, double edge, double bar, double between) {
          return bars_per_layer(b - 2 * edge, bar, between);
        },
        call[in_.width], edge_, diameter, gap));
  }

  void place_bars(const ModelCall& call, size_t face) {
    const Column count = call[in_.count[face]], diameter = call[in_.diameter[face]];
    const Column per_layer = per_layer_[face].in(call);
    layers_[face] = map(
        call, [](double n, double most) { return layer_count(n, most); }, count, per_layer);
    const size_t layers = layers_in_batch(layers_[face], call.count());
    const Column each = map(
        call,
        [](double bar, double loss) { return bar_area(bar) * std::clamp(1 - loss, 0.0, 1.0); },
        diameter, face == bottom ? call[in_.loss] : call.arena().constant(0));
    for (size_t k = 0; k < layers; ++k) {
      const auto layer = static_cast<double>(k);
      const Column bars = map(
          call, [=](double n, double most) { return bars_in_layer(n, most, layer); }, count,
          per_layer);
      const auto depth = [=](double h, double edge, double bar, double gap) {
        const double offset = layer_offset(edge, bar, gap, layer);
        return face == bottom ? h - offset : offset;
      };
      member_.bars.push_back(
          {.face = face == bottom ? PRUMO_FACE_BOTTOM : PRUMO_FACE_TOP,
           .area = map(call, std::multiplies(), bars, each),
           .depth = map(call, depth, call[in_.height], edge_, diameter, layer_gap_[face].in(call)),
           .offset = Column(),
           .diameter = diameter,
           .count = bars});
    }
  }

  /// The spacing that the code allows, or a column that tests false.
  Column widest_spacing(const ModelCall& call) {
    const Column area = call.derive(member_, PRUMO_STIRRUP_AREA);
    if (!area) return {};
    const Column greatest = call.derive(member_, PRUMO_STIRRUP_SPACING);
    const auto widest = [step = in_.spacing_step, legs = in_.legs](double bar, double needed,
                                                                   double most) {
      return round_spacing(at_least(std::min(legs * bar_area(bar) / needed, most), 1e-6), step);
    };
    return map(call, widest, call[in_.stirrup], area, greatest ? greatest : call[in_.span]);
  }

  void choose_web_steel(const ModelCall& call) {
    const Column none = call.arena().constant(0);
    const Column spacing = in_.spacing ? call[*in_.spacing] : widest_spacing(call);
    const auto along = [whole = in_.spacing_step > 0](double span, double s) {
      const double count = span / at_least(s, 1e-6);
      return whole ? std::ceil(count - slack) : count;
    };
    spacing_.choose(spacing ? spacing : call[in_.span]);
    stirrup_count_.choose(spacing ? map(call, along, call[in_.span], spacing) : none);
    if (!spacing && call.reporting()) {
      host_.warn(
          "the beam has no stirrups: name a code that sizes them, or give model.stirrup_spacing");
    }
    const Column skin = call.derive(member_, PRUMO_SKIN_STEEL);
    const auto enough = [](double area, double bar) {
      return at_least(std::ceil(area / bar_area(bar) - slack), 0) + 0.0;
    };
    skin_count_.choose(skin ? map(call, enough, skin, call[in_.skin]) : none);
  }

  void report(const ModelCall& call, Column spacing) {
    if (in_.flange && call.wants(width_output_)) {
      const Column effective = call.derive(member_, in_.flange->named.effective_width);
      call.set(width_output_, effective ? effective : call[in_.width]);
    }
    call.set(spacing_output_, spacing);
    call.set(stirrups_output_, stirrup_count_.in(call));
    call.set(skin_output_, skin_count_.in(call));
    if (!call.wants(depth_output_) && !call.wants(area_output_[bottom]) &&
        !call.wants(area_output_[top]))
      return;
    const Column none = call.arena().constant(0);
    std::array<Column, 2> area{none, none};
    Column count = none, moment = none;
    for (const prumo_bars& layer : member_.bars) {
      const size_t face = layer.face == PRUMO_FACE_BOTTOM ? bottom : top;
      area[face] = map(call, std::plus(), area[face], Column(layer.area));
      if (face == top) continue;
      count = map(call, std::plus(), count, Column(layer.count));
      moment = map(
          call, [](double sum, double n, double depth) { return sum + n * depth; }, moment,
          Column(layer.count), Column(layer.depth));
    }
    call.set(depth_output_, map(call, std::divides(), moment, count));
    for (const size_t face : {bottom, top}) call.set(area_output_[face], area[face]);
  }

  void check_fit(const ModelCall& call, Column spacing) const {
    const auto wanted = [&](const Structure::Requirement& check) {
      return call.wants(check.demand) || call.wants(check.capacity);
    };
    for (const size_t face : {bottom, top}) {
      if (!wanted(across_[face])) continue;
      const auto needed = [](double edge, double n, double bar, double gap) {
        return room_for_row(edge, std::min(n, 2.0), bar, gap);
      };
      call.set(across_[face].demand, map(call, needed, edge_, call[in_.count[face]],
                                         call[in_.diameter[face]], gap_[face].in(call)));
      call.set(across_[face].capacity, call[in_.width]);
    }
    if (wanted(layers_fit_)) {
      const auto stack = [&](size_t face) {
        return map(
            call, [](double n, double bar, double gap) { return row_length(n, bar, gap); },
            layers_[face], call[in_.diameter[face]], layer_gap_[face].in(call));
      };
      const auto needed = [](double edge, double lower, double upper, double gap) {
        return 2 * edge + lower + upper + gap;
      };
      call.set(layers_fit_.demand,
               map(call, needed, edge_, stack(bottom), stack(top), layer_gap_[bottom].in(call)));
      call.set(layers_fit_.capacity, call[in_.height]);
    }
    if (wanted(vibrator_fits_)) {
      call.set(vibrator_fits_.demand, map(call, vibrator_gap, call[in_.vibrator]));
      call.set(vibrator_fits_.capacity, spacing);
    }
  }

  void keep_sketch(const ModelCall& call) {
    const auto value = [&](const Input& input) { return call[input][0]; };
    sketch_ = {.span = value(in_.span),
               .width = value(in_.width),
               .height = value(in_.height),
               .cover = value(in_.cover),
               .stirrup = value(in_.stirrup),
               .legs = in_.legs,
               .spacing = spacing_.in(call)[0],
               .stirrup_count = stirrup_count_.in(call)[0],
               .skin = value(in_.skin),
               .skin_count = skin_count_.in(call)[0],
               .count = {value(in_.count[bottom]), value(in_.count[top])},
               .diameter = {value(in_.diameter[bottom]), value(in_.diameter[top])}};
    if (in_.flange) {
      sketch_.overhang = at_least(value(in_.flange->width) - sketch_.width, 0);
      sketch_.flange = value(in_.flange->thickness);
      sketch_.flange_sides = in_.flange->sides;
    }
    sketch_.vibrator = value(in_.vibrator);
    for (const size_t face : {bottom, top}) {
      sketch_.gap[face] = gap_[face].in(call)[0];
      sketch_.layer_gap[face] = layer_gap_[face].in(call)[0];
      sketch_.layer_count[face] = layers_[face][0];
    }
    sketch_.dead = value(in_.dead);
    sketch_.live = value(in_.live);
    for (size_t c = 0; c < call.combinations().size(); ++c) {
      if (call.combinations()[c].kind != PRUMO_ULTIMATE) continue;
      const double shear = member_.effects[PRUMO_SHEAR][c * stations * call.count()];
      sketch_.least_shear = std::min(sketch_.least_shear, shear);
      sketch_.greatest_shear = std::max(sketch_.greatest_shear, shear);
    }
    for (const prumo_bars& layer : member_.bars) {
      if (!(*layer.count.values > 0)) continue;
      sketch_.layers.push_back(
          {sketch_.height - *layer.depth.values, *layer.count.values, *layer.diameter.values});
    }
  }

  Host host_;
  Inputs in_;
  uint32_t position_;
  Quantities quantities_;
  MemberData& member_;
  uint32_t depth_output_, spacing_output_, stirrups_output_, skin_output_;
  uint32_t width_output_ = 0;
  std::array<uint32_t, 2> area_output_;
  std::array<Structure::Requirement, 2> across_;
  Structure::Requirement layers_fit_, vibrator_fits_;

  Detail grade_, spacing_, stirrup_count_, skin_count_;
  std::array<Detail, 2> gap_, layer_gap_, per_layer_;
  Column edge_;  ///< the cover plus the stirrup
  std::array<Column, 2> layers_;
  Sketch sketch_;
  bool lifts_ = false;
  BeamBox box_{in_, member_};
};

/// What PRUMO_MODEL exports, and the bounds that take a code.
struct Glue : detail::ModelGlue<RcBeam> {
  using ModelGlue::ModelGlue;

  static const void* extension(const char* id) {
    static constexpr prumo_model_beam_bounds bounds{
        sizeof(prumo_model_beam_bounds),
        [](void* self, const prumo_beam_bounds_call* call, prumo_error* error) {
          return detail::guard(error,
                               [&] { static_cast<Glue*>(self)->plugin.bound_with_code(*call); });
        }};
    if (std::strcmp(id, PRUMO_EXTENSION_MODEL_BEAM_BOUNDS) == 0) return &bounds;
    return ModelGlue::extension(id);
  }
};

}  // namespace
}  // namespace prumo::models::rc_beam

PRUMO_DETAIL_ENTRY(prumo::models::rc_beam::Glue)
