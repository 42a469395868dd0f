#include "solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace prumo::fe {
namespace {

/// A critical load factor this high counts as none.
constexpr double never_critical = 1e9;
/// A search for the best design needs the factor only within this multiple of the least allowed.
constexpr double far_from_critical = 1.5;
/// A trial design that collapses gets its linear effects times this: finite, and plainly too much.
constexpr double collapse_scale = 10;
/// In freedoms. Below this a factorization costs no more than correcting a solution on an old one.
constexpr size_t dear_factorization = 200;
constexpr double moderate_rotation = 0.1;
constexpr double tolerable_drift = 0.005;
/// The codes agree that sway which grows by less than this may be ignored.
constexpr double tolerable_amplification = 1.1;

Analysis make_analysis(const Node& options, const Layout& layout, const Loads& loads,
                       const Situations& situations) {
  try {
    return {layout.mesh, loads.blank(), situations.loading_count()};
  } catch (const std::length_error& fault) {
    options.fail(fmt::format("the structure is too large: {}", fault.what()));
  }
}

void blend(std::vector<double>& first, double share, const std::vector<double>& second) {
  for (size_t i = 0; i < first.size(); ++i) first[i] += share * (second[i] - first[i]);
}

}  // namespace

Solver::Solver(const Node& options, const Layout& layout, const Lines& lines, const Loads& loads,
               const Situations& situations, Stability& stability, Structure& structure)
    : layout_(layout),
      lines_(lines),
      loads_(loads),
      situations_(situations),
      stability_(stability),
      host_(options.host()),
      order_(stability.applies() ? Order::as_needed : Order::first),
      nominal_(make_analysis(options, layout, loads, situations)),
      by_section_(layout.sections.size()),
      stiffness_(nominal_.stiffness()),
      patterns_(layout, lines, loads),
      reaction_patterns_(layout, lines, loads),
      superposition_(layout, lines, loads, situations, stability) {
  if (const Node given = options["analysis"])
    order_ = given.text() == "linear" ? Order::first : Order::second;
  const Node service = options["service_analysis"];
  service_second_order_ = service ? service.text() == "second-order" : order_ == Order::second;
  if (stability.applies())
    softened_.emplace(layout.mesh, loads.blank(), situations.loading_count());
  stepping_.iterate = options["method"].text() == "newton";
  const Node steps = options["load_steps"];
  stepping_.steps = steps ? static_cast<size_t>(steps.integer()) : stepping_.iterate ? 1 : 20;
  const bool checks = second_order() || stability.applies();
  if (options["buckling_factor"].flag() || checks) {
    buckling_factor_ =
        structure.add_output("buckling_factor", "", PRUMO_OUTPUT_SUMMARY, PRUMO_ULTIMATE);
  }
  if (checks) buckling_ = structure.add_check("stability", "structure", "", PRUMO_ULTIMATE);

  std::vector<bool> used(layout.sections.size());
  for (const Layout::Member& member : layout.members) {
    if (!used[member.section]) used_sections_.push_back(member.section);
    used[member.section] = true;
  }
  if (!layout.geometry.varies()) check_geometry();
}

void Solver::set_geometry(size_t point) {
  for (size_t m = 0; m < layout_.members.size(); ++m) {
    nominal_.set_axes(m, layout_.axes(m, point));
    if (softened_) softened_->set_axes(m, axes()[m]);
  }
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
  loads_.review(axes());
  const std::optional<Analysis::Mechanism> mechanism = nominal_.find_mechanism();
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

void Solver::review() {
  layout_.geometry.varies() ? check_geometry() : loads_.review(axes());
  for (const uint32_t s : used_sections_) {
    const Section& section = layout_.sections[s];
    if (!(section[PRUMO_AREA][0] > 0))
      section.source().fail("a size of this section is not above 0");
  }
  ignored_amplification_.reset();
}

void Solver::plan(const ModelCall& call, Demand& demand) {
  const bool factor = buckling_factor_ && call.wants(*buckling_factor_);
  wants_critical_ =
      factor || (buckling_ && (call.wants(buckling_->demand) || call.wants(buckling_->capacity)));
  exact_critical_ = factor || call.sampled() || call.reporting();
  criticals_ = demand.take(call, 1);
  if (wants_critical_) demand.kinds |= PRUMO_ULTIMATE;
}

void Solver::set_stiffness(size_t point) {
  // Dividing by one modulus lets samples that differ only in it share a factorization.
  modulus_ = layout_.sections[used_sections_[0]][PRUMO_ELASTIC_MODULUS][point];
  for (const uint32_t s : used_sections_)
    by_section_[s] = layout_.sections[s].rigidity_over(modulus_, point);
  for (size_t m = 0; m < stiffness_.members.size(); ++m)
    stiffness_.members[m] = by_section_[layout_.members[m].section];
  for (size_t s = 0; s < stiffness_.springs.size(); ++s) {
    const double spring = layout_.springs[s][point];
    stiffness_.springs[s] = spring > 0 ? spring / modulus_ : not_a_number;
  }
}

/// Lists the numbers that the analysis of a point depends on.
void Solver::identify(size_t point) {
  std::swap(point_key_, previous_key_);
  point_key_.assign(1, modulus_);
  loads_.values.identify(point, point_key_);
  layout_.geometry.identify(point, point_key_);
  stability_.identify(point, point_key_);
  point_key_.insert(point_key_.end(), stiffness_.springs.begin(), stiffness_.springs.end());
  for (const uint32_t s : used_sections_) {
    const Rigidity& r = by_section_[s];
    const Section& section = layout_.sections[s];
    point_key_.insert(point_key_.end(), {r.axial, r.bending[0], r.bending[1], r.torsion,
                                         section.weight_per_length()[point]});
    for (const uint32_t modulus : {PRUMO_SECTION_MODULUS, PRUMO_LATERAL_SECTION_MODULUS})
      point_key_.push_back(section[modulus] ? section[modulus][point] : 0);
  }
}

/// Whole lines, since a span's deflection needs all its pieces.
void Solver::list_members(const Demand& demand) {
  wanted_members_.clear();
  for (const Line& line : lines_.all()) {
    if (std::ranges::none_of(line.pieces,
                             [&](const Piece& p) { return demand.members[p.element]; }))
      continue;
    for (const Piece& piece : line.pieces) wanted_members_.push_back(piece.element);
  }
}

void Solver::run(const ModelCall& call, const Results& results) {
  const bool moves = !layout_.geometry.uniform();
  const bool resizes =
      std::ranges::any_of(used_sections_,
                          [&](uint32_t s) { return !layout_.sections[s].uniform(); }) ||
      std::ranges::any_of(layout_.springs, [](const Value& k) { return !k.column().uniform(); });
  const bool reloads = moves || !loads_.values.uniform() || (resizes && loads_.has_self_weight());
  const auto is_arranged = [&](const Combination& row) {
    return situations_(row)[Situation::row] > 0;
  };
  const bool costly = second_order() || service_second_order_ || softened_ ||
                      std::ranges::any_of(call.combinations(), is_arranged);
  const bool superposed = superpose(call, results);
  const bool corrects =
      call.nearby() && is_linear(call) && layout_.mesh.size() > dear_factorization;
  list_members(results.demand);
  warned_ = false;
  bool factorized = false, placed = false, begun = false;
  for (size_t point = 0; point < call.count(); ++point) {
    if (superposed && superposition_.serves(point)) continue;
    const bool first = !std::exchange(begun, true);
    if (first || resizes) set_stiffness(point);
    if (costly) identify(point);
    const bool follows = !first && !(superposed && superposition_.serves(point - 1));
    if (follows && (costly ? point_key_ == previous_key_ : !moves && !resizes && !reloads)) {
      results.demand.repeat(point, call.count());
      continue;
    }
    if (first ? layout_.geometry.varies() : moves) set_geometry(point);
    if (first || moves || resizes)
      factorized = nominal_.set_stiffness(stiffness_, modulus_, corrects && !first);
    if (first || reloads) {
      placed = loads_.fill(point, axes(), situations_.sorting(), nominal_.change_cases());
      if (softened_) softened_->change_cases() = nominal_.change_cases();
    }
    solvable_ = factorized && placed;
    patterned_ = nullptr;
    if ((results.demand.kinds & PRUMO_ULTIMATE) != 0)
      run_pass(call, results, prepare_ultimate(call, point), point);
    if (results.demand.kinds != PRUMO_ULTIMATE)
      run_pass(call, results, {&nominal_, false, service_second_order_ ? 1.0 : 0.0}, point);
  }
  if (call.reporting() && !solvable_) {
    host_.warn(
        "the stiffness matrix cannot be solved: a modulus or an inertia is not above 0, or "
        "the members' stiffnesses differ by too many orders");
  }
  if (wants_critical_) finish(call);
}

bool Solver::is_linear(const ModelCall& call) const {
  const auto is_arranged = [&](const Combination& row) {
    return situations_(row)[Situation::row] > 0;
  };
  return !second_order() && !service_second_order_ && !softened_ &&
         !(buckling_factor_ && call.wants(*buckling_factor_)) &&
         std::ranges::none_of(call.combinations(), is_arranged);
}

Analysis* Solver::analyse_first_point() {
  set_stiffness(0);
  if (layout_.geometry.varies()) set_geometry(0);
  const bool factorized = nominal_.set_stiffness(stiffness_, modulus_);
  const bool placed = loads_.fill(0, axes(), situations_.sorting(), nominal_.change_cases());
  return factorized && placed ? &nominal_ : nullptr;
}

void Solver::finish(const ModelCall& call) const {
  const auto unbounded = [](double factor) { return factor == never_critical ? infinity : factor; };
  call.set(*buckling_factor_, call.arena().map(call.count(), unbounded, Column(criticals_)));
  if (!buckling_) return;
  double* const demand = call.arena().take(call.count());
  for (size_t i = 0; i < call.count(); ++i)
    demand[i] = (call.sampled() ? 1 : stability_.least_buckling_factor(i)) / criticals_[i];
  call.set(buckling_->demand, demand);
  call.set(buckling_->capacity, call.arena().constant(1));
}

/// A frame that the code lets off second order keeps its full stiffness too. Both come in together
/// as the frame nears the code's limit.
Solver::Pass Solver::prepare_ultimate(const ModelCall& call, size_t point) {
  criticals_[point] = !solvable_         ? not_a_number
                      : !wants_critical_ ? 0
                      : exact_critical_
                          ? never_critical
                          : far_from_critical * stability_.least_buckling_factor(point);
  Pass pass{&nominal_, true, order_ == Order::second ? 1.0 : 0.0};
  const std::span<const Combination> rows = call.combinations();
  const bool watches = call.reporting() && order_ == Order::first && layout_.mesh.bending &&
                       !rows.empty() && situations_(rows[0])[Situation::coded] != 0;
  if (!solvable_ || (!softened_ && !watches)) return pass;
  const auto soften = [&](double share, bool with_tangent_modulus) {
    reduced_ = stiffness_;
    stability_.soften(point, share, with_tangent_modulus, reduced_);
    solvable_ = softened_->set_stiffness(reduced_, modulus_) && solvable_;
  };
  Analysis& weighed = softened_ ? *softened_ : nominal_;
  if (softened_) soften(1, false);
  stability_.weigh(weighed, rows);
  if (softened_ && stability_.yields(point)) soften(1, true);
  double share = stability_.classify(weighed, point);
  if (watches && stability_.amplification() > tolerable_amplification)
    ignored_amplification_ = stability_.amplification();
  if (order_ == Order::second) share = 1;
  if (!softened_ || share == 0) return pass;
  if (share < 1) soften(share, true);
  return {&*softened_, true, order_ == Order::first ? 0 : share};
}

void Solver::solve_patterns(const ModelCall& call, const Results& results, const Pass& pass,
                            size_t point) {
  const Variations& of_members = situations_.variations(call.sampled(), false);
  const Variations& of_supports = situations_.variations(call.sampled(), true);
  bool members = false, supports = false;
  for (const Combination& row : call.combinations()) {
    if ((row.kind & results.demand.kinds) == 0 || (row.kind == PRUMO_ULTIMATE) != pass.ultimate)
      continue;
    members = members || situations_(row)[Situation::row] > 0;
    supports = supports || (pass.ultimate && results.demand.reactions &&
                            situations_(row).has_choice(of_supports));
  }
  if (!members && !supports) return;
  Analysis& analysis = *pass.analysis;
  bool prestressed = false;
  if (pass.ultimate && pass.geometric > 0 && solvable_) {
    if (!softened_) stability_.weigh(analysis, call.combinations());
    prestress_ = stability_.heaviest();
    for (double& force : prestress_) force *= pass.geometric;
    prestressed = analysis.prestress(prestress_);
  }
  if (supports) reaction_patterns_.solve(analysis, prestressed, point, of_supports, {}, true);
  if (!members || patterned_ == &analysis) return;
  patterns_.solve(analysis, prestressed, point, of_members, wanted_members_, false);
  patterned_ = prestressed ? nullptr : &analysis;
}

void Solver::run_pass(const ModelCall& call, const Results& results, const Pass& pass,
                      size_t point) {
  const bool varies = situations_.variations(call.sampled(), true).count() > 1;
  if (varies) solve_patterns(call, results, pass, point);
  const std::span<const Combination> rows = call.combinations();
  const bool reactions = pass.ultimate && results.demand.reactions;
  for (size_t r = 0; r < rows.size(); ++r) {
    const uint32_t kind = rows[r].kind;
    const Situation situation = situations_(rows[r]);
    if ((kind & results.demand.kinds) == 0 || (kind == PRUMO_ULTIMATE) != pass.ultimate ||
        situation[Situation::row] > 1)
      continue;
    respond(call, pass, rows[r], point, reactions);
    const bool arranged = situation[Situation::row] == 1;
    const std::span<const Aim> aims = arranged ? situations_.aims(kind) : std::span<const Aim>();
    if (arranged) patterns_.select(situation);
    results.members.record(response_, patterns_, point, r, kind, aims);
    results.limits.record(response_, patterns_, point, r, aims.size(), false);
    results.outputs.record(response_, arranged ? &patterns_ : nullptr, point, kind);
    if (!reactions) continue;
    const bool choice = situation.has_choice(situations_.variations(call.sampled(), true));
    if (choice) reaction_patterns_.select(situation);
    results.outputs.record_reactions(response_, choice ? &reaction_patterns_ : nullptr, point);
  }
}

void Solver::run_cracked(const ModelCall& call, const Results& results,
                         const std::vector<Column>& bending) {
  const std::span<const Combination> rows = call.combinations();
  const Pass pass{&nominal_, false, 0};
  wanted_members_.clear();
  for (size_t point = 0; point < call.count(); ++point) {
    if (layout_.geometry.varies()) set_geometry(point);
    set_stiffness(point);
    for (size_t m = 0; m < bending.size(); ++m) {
      if (bending[m]) stiffness_.members[m].bending[0] = bending[m][point] / modulus_;
    }
    const bool placed = loads_.fill(point, axes(), situations_.sorting(), nominal_.change_cases());
    solvable_ = nominal_.set_stiffness(stiffness_, modulus_) && placed;
    patterned_ = nullptr;
    solve_patterns(call, results, pass, point);
    for (size_t r = 0; r < rows.size(); ++r) {
      const Situation situation = situations_(rows[r]);
      if (rows[r].kind == PRUMO_ULTIMATE || situation[Situation::row] > 1) continue;
      respond(call, pass, rows[r], point, false);
      const bool arranged = situation[Situation::row] == 1;
      if (arranged) patterns_.select(situation);
      results.limits.record(response_, patterns_, point, r,
                            arranged ? situations_.aims(rows[r].kind).size() : 0, true);
    }
  }
}

void Solver::respond(const ModelCall& call, const Pass& pass, const Combination& row, size_t point,
                     bool reactions) {
  Analysis& analysis = *pass.analysis;
  double unasked = 0;
  double& critical = pass.ultimate ? criticals_[point] : unasked;
  if (solvable_ && pass.ultimate) stability_.lean(analysis, situations_(row), point);
  const bool blends = solvable_ && pass.geometric > 0 && pass.geometric < 1;
  if (blends) {
    analysis.solve_linear(row.factors);
    gather_forces(analysis, lines_, layout_.mesh, wanted_members_, first_order_);
    displacements_ = analysis.state().displacements;
    if (reactions) support_loads_ = analysis.support_loads();
  }
  if (!solvable_) analysis.solve_linear(row.factors);
  response_.scale = !solvable_           ? not_a_number
                    : pass.geometric > 0 ? solve_second_order(call, analysis, row, critical)
                                         : solve_linear(call, analysis, row, critical);
  response_.geometric = analysis.theory() == Theory::second_order ? pass.geometric : 0;
  response_.axes = &analysis.axes();
  response_.stiffness = &analysis.stiffness();
  response_.loads = &analysis.loading().member_loads;
  response_.displacements = &analysis.state().displacements;
  response_.support_loads = reactions ? &analysis.support_loads() : nullptr;
  gather_forces(analysis, lines_, layout_.mesh, wanted_members_, response_.forces);
  if (!blends) return;
  for (const uint32_t m : wanted_members_) {
    const MemberForces second = response_.forces[m];
    response_.forces[m].add(pass.geometric - 1, second);
    response_.forces[m].add(1 - pass.geometric, first_order_[m]);
  }
  blend(displacements_, pass.geometric, *response_.displacements);
  response_.displacements = &displacements_;
  if (!reactions) return;
  blend(support_loads_, pass.geometric, *response_.support_loads);
  response_.support_loads = &support_loads_;
}

double Solver::solve_linear(const ModelCall& call, Analysis& analysis,
                            const Combination& combination, double& critical) {
  if (critical > 0) critical = analysis.critical_factor(combination.factors, critical);
  if (call.reporting() && combination.kind == PRUMO_ULTIMATE && !buckling_ &&
      !analysis.stands(combination.factors, 1)) {
    host_.warn(
        "the ultimate loads are past the elastic buckling load, which a linear analysis does "
        "not show; analysis = \"second-order\" makes that a check");
  }
  analysis.solve_linear(combination.factors);
  return 1;
}

double Solver::solve_second_order(const ModelCall& call, Analysis& analysis,
                                  const Combination& combination, double& critical) {
  key_.assign(combination.factors, combination.factors + situations_.loading_count());
  key_.push_back(critical);
  key_.insert(key_.end(), point_key_.begin(), point_key_.end());
  if (softened_) {  // both depend on the batch's other situations
    const std::vector<double>& lean = analysis.load_case(situations_.lean_loading()).nodal;
    if (combination.kind == PRUMO_ULTIMATE) key_.insert(key_.end(), lean.begin(), lean.end());
    for (const Rigidity& r : analysis.stiffness().members)
      key_.insert(key_.end(), {r.axial, r.bending[0]});
  }
  const Memory::Solution* solution = memory_.find(key_);
  if (solution == nullptr) {
    Memory::Solution& fresh = memory_.next();
    fresh.key = key_;
    fresh.critical_factor =
        critical > 0 ? analysis.critical_factor(combination.factors, critical) : 0;
    fresh.path = analysis.solve_second_order(combination.factors, stepping_);
    fresh.state = analysis.state();
    solution = &fresh;
  }
  const Analysis::Path& path = solution->path;
  critical = solution->critical_factor;
  if (call.reporting()) report(combination, *solution);
  if (path.reached == 1) {
    analysis.resume(combination.factors, solution->state);
    return 1;
  }
  if (!path.buckled) critical = std::min(critical, std::max(path.reached, 1e-6));
  analysis.solve_linear(combination.factors);
  return call.sampled() || call.reporting() ? not_a_number : collapse_scale;
}

void Solver::report(const Combination& combination, const Memory::Solution& solution) {
  const Analysis::Path& path = solution.path;
  const auto warn = [&](const std::string& what) {
    if (std::exchange(warned_, true)) return;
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
