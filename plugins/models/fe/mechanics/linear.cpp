#include <algorithm>
#include <cmath>

#include "mechanics/analysis.hpp"

namespace prumo::fe {
namespace {

/// A motion that meets less than this share of its nodes' stiffness is lost in rounding.
constexpr double negligible_stiffness = 1e-13;

template <class Values>
void add_multiple(Values& sum, double factor, const Values& values) {
  for (size_t i = 0; i < values.size(); ++i) sum[i] = sum[i] + factor * values[i];
}

}  // namespace

Analysis::Analysis(const Mesh& mesh, const Loading& blank, size_t case_count)
    : mesh_(mesh),
      axes_(mesh.elements.size()),
      assembly_(Assembly::create(mesh, axes_)),
      stiffness_{std::vector<Rigidity>(axes_.size()), std::vector<double>(mesh.springs.size())},
      blank_(blank),
      loading_(blank),
      cases_(case_count, blank),
      case_solved_(case_count),
      rest_{std::vector<double>(mesh.size()), std::vector<double>(axes_.size())},
      state_(rest_),
      work_(mesh.size()) {
  case_states_.assign(case_count, rest_);
}

void Analysis::set_axes(size_t element, const Axes& axes) {
  Axes& old = axes_[element];
  if (old.length == axes.length && old.along == axes.along && old.across == axes.across) return;
  old = axes;
  factorized_ = false;
}

std::optional<Analysis::Mechanism> Analysis::find_mechanism() {
  // Members that resist every deformation alike, so that no slender one passes for a mechanism.
  Stiffness even;
  double longest = 0;
  for (const Axes& axes : axes_) {
    const double bending = std::pow(axes.length, 3) / 12;
    even.members.push_back({axes.length, {bending, bending}, bending});
    longest = std::max(longest, axes.length);
  }
  for (const size_t index : mesh_.springs)
    even.springs.push_back(index % mesh_.freedoms() < mesh_.dimension ? 1 : longest * longest);
  factorized_ = false;
  const Assembly::Situation unloaded{even, rest_, blank_};
  if (assembly_->factorize(Theory::linear, unloaded, -negligible_stiffness)) return std::nullopt;

  // Inverse iteration on a slightly stiffened structure brings the motion out.
  assembly_->factorize(Theory::linear, unloaded, 1e-10);
  for (size_t i = 0; i < work_.size(); ++i) work_[i] = std::sin(static_cast<double>(i * i + 1));
  for (int pass = 0; pass < 3; ++pass) assembly_->solve(Theory::linear, work_);
  const size_t freedoms = mesh_.freedoms();
  const auto size = [&](size_t i) {
    return std::abs(work_[i]) * (i % freedoms < mesh_.dimension ? 1 : 1e-4 * longest);
  };
  size_t largest = 0;
  for (size_t i = 0; i < work_.size(); ++i) {
    if (size(i) > size(largest) * (1 + 1e-6)) largest = i;
  }
  return Mechanism{largest / freedoms, largest % freedoms};
}

bool Analysis::set_stiffness(const Stiffness& relative, double modulus, bool nearby) {
  nearby_ = nearby;
  if (!nearby && (!factorized_ || relative != relative_)) {
    relative_ = relative;
    solvable_ = assembly_->factorize(Theory::linear, {relative_, rest_, blank_}, 0);
    factorized_ = true;
  }
  modulus_ = modulus;
  bool positive = modulus > 0;
  for (size_t e = 0; e < relative.members.size(); ++e) {
    const Rigidity& r = relative.members[e];
    stiffness_.members[e] = {
        modulus * r.axial, {modulus * r.bending[0], modulus * r.bending[1]}, modulus * r.torsion};
    positive = positive && r.axial > 0;
  }
  for (size_t s = 0; s < relative.springs.size(); ++s)
    stiffness_.springs[s] = modulus * relative.springs[s];
  std::fill(case_solved_.begin(), case_solved_.end(), 0);
  return solvable_ && positive;
}

std::vector<Loading>& Analysis::change_cases() {
  std::fill(case_solved_.begin(), case_solved_.end(), 0);
  return cases_;
}

Loading& Analysis::change_case(size_t index) {
  case_solved_[index] = 0;
  return cases_[index];
}

void Analysis::combine(const double* factors) {
  loading_ = blank_;
  for (size_t c = 0; c < cases_.size(); ++c) {
    if (factors[c] == 0) continue;
    add_multiple(loading_.nodal, factors[c], cases_[c].nodal);
    add_multiple(loading_.imposed, factors[c], cases_[c].imposed);
    add_multiple(loading_.distributed, factors[c], cases_[c].distributed);
    add_multiple(loading_.strains, factors[c], cases_[c].strains);
    for (size_t i = 0; i < loading_.member_loads.size(); ++i)
      loading_.member_loads[i].add(factors[c], cases_[c].member_loads[i]);
  }
}

void Analysis::find_axial_forces(State& state, const std::vector<double>& strains) const {
  const size_t freedoms = mesh_.freedoms();
  for (size_t e = 0; e < axes_.size(); ++e) {
    const double* start = &state.displacements[freedoms * mesh_.elements[e].nodes[0]];
    const double* end = &state.displacements[freedoms * mesh_.elements[e].nodes[1]];
    const Vector3 shift{end[0] - start[0], end[1] - start[1],
                        mesh_.dimension == 3 ? end[2] - start[2] : 0};
    state.axial[e] = stiffness_.members[e].axial / axes_[e].length * dot(shift, axes_[e].along);
  }
  for (size_t e = 0; e < strains.size(); ++e)
    state.axial[e] -= stiffness_.members[e].axial * strains[e];
}

void Analysis::solve_case(const Loading& loading, bool with_imposed, State& state, Theory tangent) {
  with_imposed = with_imposed && !loading.imposed.empty();
  const bool strained = with_imposed || !loading.strains.empty();
  if (strained) {
    state.displacements = with_imposed ? loading.imposed : rest_.displacements;
    find_axial_forces(state, loading.strains);
    assembly_->unbalanced(Theory::linear, {stiffness_, state, loading}, work_);
  } else {
    assembly_->equivalent_loads({stiffness_, rest_, loading}, work_);
  }
  assembly_->solve(tangent, work_);
  const double compliance = tangent == Theory::linear ? 1 / modulus_ : 1;
  for (size_t i = 0; i < work_.size(); ++i) state.displacements[i] = compliance * work_[i];
  if (with_imposed) add_multiple(state.displacements, 1, loading.imposed);
  find_axial_forces(state, loading.strains);
  if (!nearby_) return;
  assembly_->unbalanced(Theory::linear, {stiffness_, state, loading}, work_);
  assembly_->solve(Theory::linear, work_);
  add_multiple(state.displacements, compliance, work_);
  find_axial_forces(state, loading.strains);
}

const State& Analysis::case_state(size_t index) {
  if (case_solved_[index] == 0) solve_case(cases_[index], true, case_states_[index]);
  case_solved_[index] = 1;
  return case_states_[index];
}

void Analysis::solve_linear(const double* factors) {
  theory_ = Theory::linear;
  prestressed_ = false;
  combine(factors);
  state_ = rest_;
  for (size_t c = 0; c < cases_.size(); ++c) {
    if (factors[c] == 0) continue;
    const State& part = case_state(c);
    add_multiple(state_.displacements, factors[c], part.displacements);
    add_multiple(state_.axial, factors[c], part.axial);
  }
}

void Analysis::solve_increment(const Loading& loading, bool prestressed) {
  theory_ = Theory::linear;
  prestressed_ = prestressed;
  loading_ = loading;
  solve_case(loading_, true, state_, prestressed ? Theory::second_order : Theory::linear);
}

MemberForces Analysis::forces(size_t element) const {
  MemberForces found = assembly_->forces(theory_, {stiffness_, state_, loading_}, element);
  for (size_t p = 0; prestressed_ && p < mesh_.planes(); ++p) {
    const auto [first, both, second] = softening_[element][p];
    Flexure& flexure = found.planes[p];
    flexure.moments[0] += first * flexure.rotations[0] + both * flexure.rotations[1];
    flexure.moments[1] += both * flexure.rotations[0] + second * flexure.rotations[1];
  }
  return found;
}

const std::vector<double>& Analysis::support_loads() {
  assembly_->unbalanced(theory_, {stiffness_, state_, loading_}, work_);
  for (size_t s = 0; s < mesh_.springs.size(); ++s)
    work_[mesh_.springs[s]] = stiffness_.springs[s] * state_.displacements[mesh_.springs[s]];
  return work_;
}

}  // namespace prumo::fe
