#include "solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace prumo::fe {
namespace {

/// A critical load factor this high counts as none.
constexpr double never_critical = 1e9;
/// A search for the best design needs the factor only where it may come to govern.
constexpr double far_from_critical = 1.5;
/// A trial design that collapses gets its linear effects times this: finite, and plainly too much.
constexpr double collapse_scale = 10;
constexpr double moderate_rotation = 0.1;
constexpr double tolerable_drift = 0.005;

Analysis make_analysis(const Node& options, const Layout& layout, const Loads& loads) {
  try {
    return {layout.mesh, loads.blank(), loads.case_count()};
  } catch (const std::length_error& fault) {
    options.fail(fmt::format("the structure is too large: {}", fault.what()));
  }
}

}  // namespace

Solver::Solver(const Node& options, const Layout& layout, const Loads& loads, Structure& structure)
    : layout_(layout),
      loads_(loads),
      host_(options.host()),
      second_order_(options["analysis"].text() == "second-order"),
      service_second_order_(second_order_),
      analysis_(make_analysis(options, layout, loads)),
      by_section_(layout.sections.size()),
      by_member_(layout.members.size()) {
  if (const Node service = options["service_analysis"]) {
    service_second_order_ = service.text() == "second-order";
  }
  stepping_.iterate = options["method"].text() == "newton";
  const Node steps = options["load_steps"];
  stepping_.steps = steps ? static_cast<size_t>(steps.integer()) : stepping_.iterate ? 1 : 20;
  if (options["buckling_factor"].flag() || second_order_) {
    buckling_factor_ =
        structure.add_output("buckling_factor", "", PRUMO_OUTPUT_SUMMARY, PRUMO_ULTIMATE);
  }
  if (second_order_) stability_ = structure.add_check("stability", "structure", "", PRUMO_ULTIMATE);

  std::vector<bool> used(layout.sections.size());
  for (const Layout::Member& member : layout.members) {
    if (!used[member.section]) used_sections_.push_back(member.section);
    used[member.section] = true;
  }
  if (!layout.geometry.varies()) check_geometry();
}

void Solver::set_geometry(size_t point) {
  for (size_t m = 0; m < by_member_.size(); ++m) analysis_.set_axes(m, layout_.axes(m, point));
}

void Solver::check_geometry() {
  set_geometry(0);
  const Mesh& mesh = layout_.mesh;
  double longest = 0;
  for (const Axes& member : axes()) longest = std::max(longest, member.length);
  for (size_t m = 0; m < mesh.elements.size(); ++m) {
    if (axes()[m].length > 1e-9 * longest) continue;
    layout_.members[m].source.fail(
        fmt::format("member '{}' has zero length: nodes '{}' and '{}' are at the same place",
                    layout_.member_names.id(m), layout_.node_names.id(mesh.elements[m].nodes[0]),
                    layout_.node_names.id(mesh.elements[m].nodes[1])));
  }
  const std::optional<Analysis::Mechanism> mechanism = analysis_.find_mechanism();
  if (!mechanism) return;
  const bool flat =
      mesh.dimension == 3 &&
      std::all_of(axes().begin(), axes().end(), [](const Axes& a) { return a.along[2] == 0; });
  layout_.joints[mechanism->node].source.fail(fmt::format(
      "the structure is a mechanism: node '{}' can {} {} freely; add a support or a member{}{}",
      layout_.node_names.id(mechanism->node),
      mechanism->freedom < mesh.dimension ? "move in" : "turn about",
      layout_.directions()[mechanism->freedom].back(), mesh.bending ? ", or remove a release" : "",
      flat ? " (for a plane structure, leave z out)" : ""));
}

void Solver::review(bool checked_by_code) {
  if (layout_.geometry.varies()) check_geometry();
  for (const uint32_t s : used_sections_) {
    const Section& section = layout_.sections[s];
    if (!(section[PRUMO_AREA][0] > 0))
      section.source().fail("a size of this section is not above 0");
  }
  if (checked_by_code && layout_.mesh.bending) warn_of_split_members();
}

void Solver::warn_of_split_members() const {
  std::vector<size_t> splits;
  for (size_t node = 0; node < layout_.joints.size(); ++node) {
    const Layout::Joint& joint = layout_.joints[node];
    if (joint.supported != 0 || joint.members.size() != 2) continue;
    const double cosine = dot(axes()[joint.members[0]].along, axes()[joint.members[1]].along);
    const auto told = [&](size_t i) {
      return layout_.members[joint.members[i]].buckling_lengths[0];
    };
    if (std::abs(cosine) > 0.99 && !(told(0) && told(1))) splits.push_back(node);
  }
  if (splits.empty()) return;
  host_.warn(fmt::format(
      "node '{}'{} only splits a member, and the code checks buckling and deflection on each piece "
      "alone; give the pieces a buckling_length, and the node an entry in displacement_limits",
      layout_.node_names.id(splits[0]),
      splits.size() > 1 ? fmt::format(", like {} more,", splits.size() - 1) : ""));
}

uint32_t Solver::plan(const ModelCall& call) {
  const bool factor = buckling_factor_ && call.wants(*buckling_factor_);
  const bool check =
      stability_ && (call.wants(stability_->demand) || call.wants(stability_->capacity));
  const bool exact = factor || call.sampled() || call.reporting();
  first_critical_ = !factor && !check ? 0 : exact ? never_critical : far_from_critical;
  return factor || check ? PRUMO_ULTIMATE : 0;
}

bool Solver::set_rigidities(size_t point) {
  // Dividing by one modulus lets samples that differ only in it share a factorization.
  modulus_ = layout_.sections[used_sections_[0]][PRUMO_ELASTIC_MODULUS][point];
  for (const uint32_t s : used_sections_)
    by_section_[s] = layout_.sections[s].rigidity_over(modulus_, point);
  for (size_t m = 0; m < by_member_.size(); ++m)
    by_member_[m] = by_section_[layout_.members[m].section];
  return analysis_.set_rigidities(by_member_, modulus_);
}

void Solver::run(const ModelCall& call, uint32_t kinds, Results& results) {
  const bool moves = !layout_.geometry.uniform();
  const bool resizes = std::any_of(used_sections_.begin(), used_sections_.end(),
                                   [&](uint32_t s) { return !layout_.sections[s].uniform(); });
  const bool reloads = moves || !loads_.values.uniform() || (resizes && loads_.has_self_weight());
  const std::span<const Combination> combinations = call.combinations();
  double* const criticals = call.arena().take(call.count());
  bool solvable = false;
  for (size_t point = 0; point < call.count(); ++point) {
    if (point == 0 ? layout_.geometry.varies() : moves) set_geometry(point);
    if (point == 0 || moves || resizes) solvable = set_rigidities(point);
    if (point == 0 || reloads) loads_.fill(point, axes(), analysis_.change_cases());
    criticals[point] = solvable ? first_critical_ : not_a_number;
    for (size_t c = 0; c < combinations.size(); ++c) {
      const Combination& combination = combinations[c];
      if ((combination.kind & kinds) == 0) continue;
      const bool ultimate = combination.kind == PRUMO_ULTIMATE;
      double unasked = 0;
      double& critical = ultimate ? criticals[point] : unasked;
      const double scale = !solvable ? not_a_number
                           : (ultimate ? second_order_ : service_second_order_)
                               ? solve_second_order(call, point, combination, critical)
                               : solve_linear(call, combination, critical);
      results.record(analysis_, point, c, combination.kind, scale);
    }
  }
  if (call.reporting() && !solvable) {
    host_.warn(
        "the stiffness matrix cannot be solved: a modulus or an inertia is not above 0, or "
        "the members' stiffnesses differ by too many orders");
  }
  if (first_critical_ == 0) return;
  const auto unbounded = [](double factor) { return factor == never_critical ? infinity : factor; };
  call.set(*buckling_factor_, call.arena().map(call.count(), unbounded, Column(criticals)));
  if (!stability_) return;
  call.set(stability_->demand,
           call.arena().map(
               call.count(), [](double factor) { return 1 / factor; }, Column(criticals)));
  call.set(stability_->capacity, call.arena().constant(1));
}

double Solver::solve_linear(const ModelCall& call, const Combination& combination,
                            double& critical) {
  if (critical > 0) critical = analysis_.critical_factor(combination.factors, critical);
  if (call.reporting() && combination.kind == PRUMO_ULTIMATE &&
      !analysis_.stands(combination.factors, 1)) {
    host_.warn(
        "the ultimate loads are past the elastic buckling load, which a linear analysis does "
        "not show; analysis = \"second-order\" makes that a check");
  }
  analysis_.solve_linear(combination.factors);
  return 1;
}

double Solver::solve_second_order(const ModelCall& call, size_t point,
                                  const Combination& combination, double& critical) {
  key_.assign({modulus_, critical});
  key_.insert(key_.end(), combination.factors, combination.factors + loads_.case_count());
  loads_.values.identify(point, key_);
  layout_.geometry.identify(point, key_);
  for (const uint32_t s : used_sections_) {
    const Rigidity& r = by_section_[s];
    key_.insert(key_.end(), {r.axial, r.bending[0], r.bending[1], r.torsion,
                             layout_.sections[s].weight_per_length()[point]});
  }
  const Memory::Solution* solution = memory_.find(key_);
  if (solution == nullptr) {
    Memory::Solution& fresh = memory_.next();
    fresh.key = key_;
    fresh.critical_factor =
        critical > 0 ? analysis_.critical_factor(combination.factors, critical) : 0;
    fresh.path = analysis_.solve_second_order(combination.factors, stepping_);
    fresh.state = analysis_.state();
    solution = &fresh;
  }
  const Analysis::Path& path = solution->path;
  critical = solution->critical_factor;
  if (call.reporting()) report(combination, *solution);
  if (path.reached == 1) {
    analysis_.resume(combination.factors, solution->state);
    return 1;
  }
  if (!path.buckled) critical = std::min(critical, std::max(path.reached, 1e-6));
  analysis_.solve_linear(combination.factors);
  return call.sampled() || call.reporting() ? not_a_number : collapse_scale;
}

void Solver::report(const Combination& combination, const Memory::Solution& solution) const {
  const Analysis::Path& path = solution.path;
  const auto warn = [&](const std::string& what) {
    host_.warn(fmt::format("under the combination '{}', {}", combination.name, what));
  };
  if (path.buckled) return warn("the structure buckles, so it has no forces or displacements");
  if (path.reached < 1) {
    return warn(fmt::format("there is no stable equilibrium past {:.4g} % of the load{}",
                            100 * path.reached,
                            stepping_.iterate ? "" : ", or the load steps are too few"));
  }
  if (path.drift > tolerable_drift) {
    warn(fmt::format(
        "the Euler steps end {:.2g} % from equilibrium; raise load_steps, or use newton",
        100 * path.drift));
  }
  const std::vector<double>& moved = solution.state.displacements;
  for (size_t i = 0; layout_.mesh.planes() == 2 && i < moved.size(); ++i) {
    if (i % 6 < 3 || std::abs(moved[i]) <= moderate_rotation) continue;
    return warn(
        fmt::format("node '{}' turns by {:.2g} rad; a space frame's analysis holds up to {} rad",
                    layout_.node_names.id(i / 6), std::abs(moved[i]), moderate_rotation));
  }
}

}  // namespace prumo::fe
