#include "model.hpp"

#include <algorithm>
#include <prumo/framing.hpp>
#include <prumo/tangents.hpp>

#include "drawing.hpp"
#include "remarks.hpp"
#include "solver.hpp"

namespace prumo::fe {
namespace {

/// A batch holds about this many members of all its points, so that their effects stay in a cache.
constexpr size_t beams_a_batch = 2048;
constexpr size_t bars_a_batch = 65536;

}  // namespace

struct Model::Parts {
  Parts(const Node& options, Structure& structure, bool bending)
      : layout(options, bending),
        lines(layout, layout.typical_axes()),
        storeys(layout, lines),
        lateral(layout, lines, storeys),
        declared(options, layout),
        loads(options, layout, lines, structure),
        situations(options, layout, lines, loads),
        quantities(options, layout, structure),
        stability(options, layout, lines, storeys, loads, situations, structure),
        solver(options, layout, lines, loads, situations, stability, structure),
        members(options, layout, lines, lateral, declared, loaded_along(), solver.second_order(),
                structure),
        outputs(layout, loaded_along(), members.run_count(), structure),
        limits(options, layout, lines, storeys, loads, structure),
        first_members(layout.sections.size()),
        bar_tangents(layout, loads, situations),
        output_count(structure.raw()->output_count),
        host(options.host()),
        by_sway_chart(framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::sway_chart)),
        cracked_nodes(bending && options["cracked_nodes"].flag()) {
    for (size_t m = layout.members.size(); m-- > 0;)
      first_members[layout.members[m].section] = &members[m];
  }

  bool loaded_along() const { return !loads.blank().distributed.empty(); }
  template <class Source>
  bool prepare(const ModelCall& call, Source column_of);
  void evaluate(const ModelCall& call);
  bool differentiate(const ModelCall& call);

  Layout layout;
  Lines lines;
  Storeys storeys;
  LateralSupports lateral;
  DeclaredProperties declared;
  Loads loads;
  Situations situations;
  Quantities quantities;
  Stability stability;
  Solver solver;
  Members members;
  Outputs outputs;
  NodeLimits limits;
  std::vector<MemberData*> first_members;  ///< by section; null for one that no member has
  BarTangents bar_tangents;
  size_t output_count;
  Host host;
  bool by_sway_chart, cracked_nodes;
  Demand demand;
  Envelopes envelopes;
  Remarks remarks;
  Arena bounds_arena;
};

std::vector<Option> Model::options(bool bending) {
  std::vector<Option> all{
      Option::data("units",
                   "the units of plain numbers: length, section, area, force, stress, ..."),
      Option::data("nodes", "rows of id, x, y and in space z, or a CSV file"),
      Option::data("members", bending
                                  ? "rows of id, from, to, section, release, roll, or a CSV file"
                                  : "rows of id, from, to, section, or a CSV file"),
      Option::data("sections", "a table of sections by name, rows of them, or a CSV file")
          .required(),
      Option::data("material", "what sections share: elastic_modulus, density, strengths, ..."),
      Option::data(
          "supports",
          "rows of node, and fix (fixed, pin, roller, or directions) or springs kx, ky, ..."),
      Option::data("loads",
                   bending ? "rows of case, and node with fx, my, uz, ... or member with "
                             "wx, fy and at, temperature, ..."
                           : "rows of case, and node with fx, uy, ... or member with temperature"),
      Option::data("cases",
                   "more load cases, each with its kind: { walls = \"dead\", crane = \"live\" }"),
      Option::data("actions",
                   "each action's parts or alternatives, and whether it is patterned or "
                   "reversible; false keeps the code's combinations as they are"),
      Option::text("self_weight", "true for the case dead, false, or a case").fallback("true"),
      Option::data("displacement_limits", "rows of node, direction, and limit or span"),
      Option::data("prices", bending ? "steel and stirrups per kg, concrete per m3, formwork per m2"
                                     : "steel, per kg"),
      Option::data("carbon", "kg of CO2e, by the same keys and units; gives `carbon`"),
      Option::text("analysis",
                   bending
                       ? "by default linear, or second-order where the code asks for it"
                       : "linear by default; second-order finds equilibrium in the deformed shape")
          .choices("linear|second-order"),
      Option::text("service_analysis",
                   "for the service combinations; by default as analysis, if that is given")
          .choices("linear|second-order"),
      Option::text("method", "of second order: newton checks equilibrium, euler only takes steps")
          .choices("newton|euler")
          .fallback("newton"),
      Option::integer("load_steps", "by default 20 for euler, and as few as it needs for newton")
          .range(1, 100'000),
      Option::flag("buckling_factor", "give that output in a linear analysis too")
          .fallback("false"),
  };
  if (bending) {
    all.insert(all.begin() + 1,
               Option::data("grid", "a regular building: x, y, storeys, columns, beams"));
    all.insert(
        all.end(),
        {Option::data("braced_nodes", "those that are held sideways and against twist"),
         Option::flag("stability", "apply the code's lean, reduced stiffness and second order")
             .fallback("true"),
         Option::flag("imperfections", "apply the code's lean").fallback("true"),
         Option::flag("storey_drift", "apply the code's limits on drift").fallback("true"),
         Option::flag("cracked_nodes",
                      "limit vertical displacements with the beams' cracked stiffness")
             .fallback("true")});
  }
  return all;
}

Model::Model(const Node& options, Structure& structure, bool bending)
    : parts_(std::make_unique<Parts>(options, structure, bending)) {
  const size_t members = parts_->layout.members.size();
  const size_t points = (bending ? beams_a_batch : bars_a_batch) / members;
  structure.limit_batch(
      std::max<size_t>(4, (points + vector_points / 2) / vector_points * vector_points));
}

Model::~Model() = default;

/// All that comes before the analysis. Returns whether that needs the cracked stiffness.
template <class Source>
bool Model::Parts::prepare(const ModelCall& call, Source column_of) {
  for (Values* values : {&layout.geometry, &layout.others, &loads.values})
    values->bind(call.arena(), call.count(), column_of);
  demand.reset(layout.members.size());
  limits.plan(call, demand);
  const bool cracks = members.can_crack() && limits.any_vertical_wanted() && cracked_nodes;
  members.plan(call, cracks, demand);
  outputs.plan(call, demand);
  stability.plan(call, demand);
  solver.plan(call, demand);
  for (size_t s = 0; s < layout.sections.size(); ++s) {
    if (first_members[s] == nullptr) continue;
    layout.sections[s].measure(call.arena(), call.count());
    layout.sections[s].complete(call, *first_members[s], demand.kinds != 0);
  }
  quantities.measure_lengths(call.arena(), call.count());
  quantities.evaluate(call);
  return cracks;
}

// Sections and quantities are differenced; most are linear in their inputs.
bool Model::Parts::differentiate(const ModelCall& call) {
  // A profile keeps the nominal yield strength of its design for the samples.
  const auto is_plain = [&](const Section& s) {
    return !s.concrete() && !(s.profile() && call.sampled());
  };
  if (layout.mesh.bending || !std::ranges::all_of(layout.sections, is_plain) ||
      !solver.is_linear(call))
    return false;
  prepare(call,
          [&](const Input& input) { return points_of(call[input], call.count(), call.arena()); });
  if (!layout.geometry.uniform() || outputs.any_wanted() || !members.all_plain()) return false;
  if (demand.kinds != 0) {
    Analysis* analysis = solver.analyse_first_point();
    if (analysis == nullptr) return false;
    bar_tangents.solve(call, *analysis);
    members.describe(call, quantities);
    members.record(call, bar_tangents);
    limits.record(call, bar_tangents);
  }
  for (uint32_t output = 0; output < output_count; ++output) {
    if (call.wants(output))
      call.set(output, tangents_of(call.get(output), call.count(), call.arena()));
  }
  return true;
}

void Model::Parts::evaluate(const ModelCall& call) {
  const bool cracks = prepare(call, [&](const Input& input) { return call[input]; });
  const bool draws = call.reporting() && layout.members.size() <= Envelopes::most_members;
  if (call.reporting()) solver.review();
  if (draws) envelopes = Envelopes(layout.mesh, call.combinations());
  members.envelopes = draws ? &envelopes : nullptr;
  if (demand.kinds == 0) return;
  stability.ask_the_code(call, first_members);
  members.describe(call, quantities);
  const Solver::Results results{demand, members, outputs, limits};
  solver.run(call, results);
  if (cracks) solver.run_cracked(call, results, members.cracked_stiffness(call));
  outputs.finish(call);
  if (!call.reporting()) return;
  remarks = {};
  if (call.combinations().empty() || situations(call.combinations()[0])[Situation::coded] == 0)
    return;
  Remarks::on_lines(host, layout, lines, solver.axes());
  remarks.on_uplift(host, layout, outputs.uplifts());
  remarks.on_sway(host, stability, solver.ignored_amplification(), limits.drift_is_free());
  remarks.on_extent(layout, lines, limits.any_vertical_wanted(), outputs.has_compression());
  remarks.on_actions(layout, loads);
  if (!layout.mesh.bending) return;
  const std::vector<bool> struts = Remarks::find_struts(call, layout, members);
  remarks.on_bracing(layout, lateral, struts);
  if (by_sway_chart) remarks.on_leaning_columns(layout, lines, struts);
}

void Model::evaluate(const ModelCall& call) { parts_->evaluate(call); }

bool Model::tangents(const ModelCall& call) { return parts_->differentiate(call); }

void Model::expand(const prumo_situation_request& request) const {
  parts_->situations.expand(request, parts_->stability.lean_axes());
}

void Model::unchecked(const Unchecked& list) const { parts_->remarks.list(list); }

void Model::bound(const Interval* inputs, Interval* outputs) {
  Layout& layout = parts_->layout;
  if (layout.geometry.varies()) return;
  // Area and weight grow with every size and density, so two corners of the box bound them.
  Arena& arena = parts_->bounds_arena;
  arena.reset();
  layout.others.bind(arena, 2, [&](const Input& input) {
    double* corners = arena.take(2);
    corners[0] = inputs[input.index].lower;
    corners[1] = inputs[input.index].upper;
    return Column(corners);
  });
  for (Section& section : layout.sections) section.measure(arena, 2);
  parts_->quantities.bound(outputs);
}

void Model::calculate(uint32_t demand, const Steps& steps) const {
  parts_->quantities.calculate(demand, steps);
}

void Model::draw(const Canvas& canvas) const {
  draw_structure(canvas, parts_->layout, parts_->loads, parts_->solver.axes(), parts_->envelopes);
  draw_sections(canvas, parts_->layout);
}

}  // namespace prumo::fe
