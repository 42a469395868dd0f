#include "model.hpp"

#include <algorithm>

#include "drawing.hpp"
#include "input/layout.hpp"
#include "input/loads.hpp"
#include "quantities.hpp"
#include "results.hpp"
#include "solver.hpp"

namespace prumo::fe {

struct Model::Parts {
  Parts(const Node& options, Structure& structure, bool bending)
      : layout(options, bending),
        declared(options, layout),
        loads(options, layout, structure),
        quantities(options["prices"], layout, structure),
        solver(options, layout, loads, structure),
        results(options["displacement_limits"], layout, declared,
                !loads.blank().distributed.empty(), solver.second_order(), structure),
        first_members(layout.sections.size()) {
    for (size_t m = layout.members.size(); m-- > 0;) {
      first_members[layout.members[m].section] = &results.member(m);
    }
  }

  Layout layout;
  DeclaredProperties declared;
  Loads loads;
  Quantities quantities;
  Solver solver;
  Results results;
  std::vector<MemberData*> first_members;  ///< by section; null for one that no member has
  Drawing drawing;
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
      Option::data("supports", "rows of node and fix: fixed, pin, roller, or directions"),
      Option::data("loads",
                   bending ? "rows of case, and node with fx, my, uz, ... or member with wx, ..."
                           : "rows of case, node and fx, fy, fz, or ux, uy, uz"),
      Option::data("cases", "load cases besides dead, live, wind and snow: { crane = \"live\" }"),
      Option::text("self_weight", "true for the case dead, false, or a case").fallback("true"),
      Option::data("displacement_limits", "rows of node, direction, and limit or span"),
      Option::data("prices", bending ? "steel and stirrups per kg, concrete per m3, formwork per m2"
                                     : "steel, per kg"),
      Option::text("analysis", "second-order finds equilibrium in the deformed shape")
          .choices("linear|second-order")
          .fallback("linear"),
      Option::text("service_analysis", "for the service combinations; by default as analysis")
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
  }
  return all;
}

Model::Model(const Node& options, Structure& structure, bool bending)
    : parts_(std::make_unique<Parts>(options, structure, bending)) {
  const size_t members = parts_->layout.members.size();
  structure.limit_batch(std::max<size_t>(4, (bending ? 2048 : 16384) / members));
}

Model::~Model() = default;

void Model::evaluate(const ModelCall& call) {
  auto& [layout, declared, loads, quantities, solver, results, first_members, drawing, unused] =
      *parts_;
  for (Values* values : {&layout.geometry, &layout.others, &loads.values}) {
    values->bind(call.arena(), call.count(), [&](const Input& input) { return call[input]; });
  }
  const uint32_t kinds = results.plan(call) | solver.plan(call);
  for (size_t s = 0; s < layout.sections.size(); ++s) {
    if (first_members[s] == nullptr) continue;
    layout.sections[s].measure(call.arena(), call.count());
    layout.sections[s].complete(call, *first_members[s], kinds != 0);
  }
  quantities.measure_lengths(call.arena(), call.count());
  quantities.evaluate(call);
  results.describe(call, quantities);
  if (call.reporting()) {
    solver.review(results.members_wanted());
    drawing = Drawing(layout, loads, solver.axes());
  }
  if (kinds != 0) solver.run(call, kinds, results);
}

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

void Model::draw(const Canvas& canvas) const { parts_->drawing.draw(canvas); }

}  // namespace prumo::fe
