#include "superposition.hpp"

#include <algorithm>
#include <numeric>

#include "patterns.hpp"

namespace prumo::fe {
namespace {

/// Each intensity costs a solution for every design, which a short search for a design point no
/// longer earns back when there are more.
constexpr size_t most_intensities = 32;
/// Intensities times members: some tens of megabytes of responses.
constexpr size_t most_responses = 100'000;

bool acts(const Loading& loading) {
  const auto any = [](const auto& values) {
    return std::ranges::any_of(values, [](auto value) { return value != decltype(value){}; });
  };
  return any(loading.nodal) || any(loading.imposed) || any(loading.distributed) ||
         any(loading.strains) || std::ranges::any_of(loading.member_loads, &MemberLoad::acts);
}

PRUMO_VECTORISED void accumulate(std::vector<double>& sum, double weight,
                                 const std::vector<double>& part) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += weight * part[i];
}

}  // namespace

bool Superposition::find_intensities() {
  return loads_.list_intensities(intensities_) && intensities_.size() <= most_intensities &&
         intensities_.size() * layout_.members.size() <= most_responses;
}

bool Superposition::is_solved_for(const Stiffness& relative, const Stiffness& reduced,
                                  double modulus) {
  key_.assign(1, modulus);
  layout_.geometry.identify(0, key_);
  loads_.identify_shared(key_);
  if (key_ == solved_key_ && relative == relative_ && reduced == reduced_) return true;
  solved_key_.clear();
  relative_ = relative;
  reduced_ = reduced;
  return false;
}

Superposition::Solution Superposition::solve(Analysis& analysis, size_t loading) {
  std::vector<double> factors(situations_.loading_count());
  factors[loading] = 1;
  analysis.solve_linear(factors.data());
  Solution found{{},
                 analysis.state().displacements,
                 analysis.support_loads(),
                 analysis.loading().member_loads};
  gather_forces(analysis, lines_, layout_.mesh, all_members_, found.forces);
  return found;
}

void Superposition::solve_units(Analysis& nominal, Analysis* softened) {
  all_members_.resize(layout_.members.size());
  std::iota(all_members_.begin(), all_members_.end(), 0);
  axes_ = nominal.axes();
  stiffness_ = nominal.stiffness();
  response_ = {&axes_,
               &stiffness_,
               &sum_.displacements,
               &sum_.support_loads,
               &sum_.loads,
               std::vector<MemberForces>(axes_.size())};
  units_.clear();
  for (size_t k = 0; k <= intensities_.size(); ++k) {
    const Value intensity = k > 0 ? intensities_[k - 1] : Value();
    if (!loads_.fill_unit(intensity, axes_, situations_.sorting(), nominal.change_cases())) return;
    if (softened != nullptr) softened->change_cases() = nominal.change_cases();
    places_ = nominal.load_case(situations_.lean_loading()).member_loads;
    for (size_t c = 0; c < situations_.lean_loading(); ++c) {
      if (!acts(nominal.load_case(c))) continue;
      Unit& unit = units_.emplace_back(Unit{intensity, c, solve(nominal, c)});
      if (softened == nullptr) continue;
      unit.gauges = stability_.gauge(nominal, *softened, c);
      for (size_t axis = 0; axis < layout_.mesh.vertical() && !stability_.lean_axes().empty();
           ++axis) {
        Vector3 lean{};
        lean[axis] = 1;
        stability_.push(nominal, nominal.case_state(c).axial, lean, 0);
        unit.leans.push_back(solve(nominal, situations_.lean_loading()));
      }
    }
  }
  solved_key_ = key_;
}

bool Superposition::stays_in_first_order(std::span<const Combination> rows, size_t point) {
  const auto axial_forces = [&](const Combination& row, std::vector<double>& axial) {
    axial.assign(axes_.size(), 0);
    for (const Unit& unit : units_) {
      if (row.factors[unit.loading] != 0)
        accumulate(axial, unit.weight(row, point), unit.gauges.axial);
    }
  };
  const Combination* heaviest = stability_.weigh(axes_, rows, std::ref(axial_forces));
  if (heaviest == nullptr || units_.empty() || stability_.yields(point)) return false;
  sway_.assign(units_[0].gauges.sway.size(), 0);
  for (const Unit& unit : units_)
    accumulate(sway_, unit.weight(*heaviest, point), unit.gauges.sway);
  return stability_.classify(sway_, point) == 0;
}

void Superposition::weigh_lean(const Combination& row, size_t point, double* weights) const {
  double overturning = 0;
  Vector3 wind{};
  for (const Unit& unit : units_) {
    overturning += unit.weight(row, point) * unit.gauges.overturning;
    wind = wind + unit.weight(row, point) * unit.gauges.wind;
  }
  const Vector3 lean = stability_.lean_of(situations_(row), overturning, wind, point);
  for (const Unit& unit : units_) {
    for (size_t axis = 0; axis < unit.leans.size(); ++axis, weights += stride_)
      weights[point] = unit.weight(row, point) * lean[axis];
  }
}

bool Superposition::weigh(const ModelCall& call, bool ultimate) {
  if (solved_key_.empty()) return false;
  const std::span<const Combination> rows = call.combinations();
  stride_ = (call.count() + vector_points - 1) / vector_points * vector_points;
  const auto zeros = [&](size_t count) {
    double* const values = call.arena().take(count * stride_);
    std::fill_n(values, count * stride_, 0.0);
    return values;
  };
  const auto add = [&](const Solution& solution, const double* weights) {
    terms_.push_back({solution.forces.data(), weights});
    solutions_.push_back(&solution);
  };
  terms_.clear();
  solutions_.clear();
  first_terms_.assign(1, 0);
  lean_weights_.clear();
  for (const Combination& row : rows) {
    const bool leans = ultimate && row.factors[situations_.lean_loading()] != 0;
    double* lean = leans ? zeros(units_.size() * layout_.mesh.vertical()) : nullptr;
    lean_weights_.push_back(lean);
    for (const Unit& unit : units_) {
      const bool takes_part = row.factors[unit.loading] != 0;
      for (size_t axis = 0; leans && axis < unit.leans.size(); ++axis, lean += stride_) {
        if (takes_part) add(unit.leans[axis], lean);
      }
      if (!takes_part) continue;
      double* const weights = zeros(1);
      for (size_t point = 0; point < call.count(); ++point)
        weights[point] = unit.weight(row, point);
      add(unit.solution, weights);
    }
    first_terms_.push_back(terms_.size());
  }

  served_.assign(call.count(), 1);
  for (size_t point = 0; ultimate && stability_.applies() && point < call.count(); ++point) {
    served_[point] = stays_in_first_order(rows, point) ? 1 : 0;
    for (size_t r = 0; r < rows.size() && serves(point); ++r) {
      if (lean_weights_[r] != nullptr) weigh_lean(rows[r], point, lean_weights_[r]);
    }
  }
  return std::ranges::count(served_, 1) > 0;
}

const Response& Superposition::respond(size_t row, size_t point, std::span<const uint32_t> members,
                                       bool displacements, bool reactions) {
  sum_.displacements.assign(displacements ? layout_.mesh.size() : 0, 0);
  sum_.support_loads.assign(reactions ? layout_.mesh.size() : 0, 0);
  sum_.loads = places_;
  for (const uint32_t m : members) response_.forces[m] = {};
  for (size_t t = first_terms_[row]; t < first_terms_[row + 1]; ++t) {
    const Solution& part = *solutions_[t];
    const double weight = terms_[t].weights[point];
    accumulate(sum_.displacements, weight, part.displacements);
    accumulate(sum_.support_loads, weight, part.support_loads);
    for (size_t i = 0; i < sum_.loads.size(); ++i) sum_.loads[i].add(weight, part.loads[i]);
    for (const uint32_t m : members) response_.forces[m].add(weight, part.forces[m]);
  }
  return response_;
}

}  // namespace prumo::fe
