#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "mechanics/assembly.hpp"
#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// How a second-order analysis applies its load.
struct Stepping {
  bool iterate = true;  ///< Newton-Raphson; else Euler, one solution a step
  size_t steps = 1;     ///< Newton takes more where it must
};

/// Analyses one structure again and again. It allocates only on first use, and factorizes the
/// linear stiffness only when that changes by more than a common factor. No result depends on what
/// was analysed before.
class Analysis {
 public:
  Analysis(const Mesh& mesh, const Loading& blank, size_t case_count);

  const std::vector<Axes>& axes() const { return axes_; }
  void set_axes(size_t element, const Axes& axes);

  struct Mechanism {
    size_t node = 0;
    size_t freedom = 0;
  };
  /// The freedom that moves most in a motion without strain. It depends on the geometry alone.
  std::optional<Mechanism> find_mechanism();

  /// `relative` is the stiffness divided by `modulus`. False if there is no solution.
  /// A `nearby` stiffness or geometry keeps the last factorization, and linear solutions are then
  /// corrected to first order: the semi-analytical direct method of sensitivities.
  bool set_stiffness(const Stiffness& relative, double modulus, bool nearby = false);
  const Stiffness& stiffness() const { return stiffness_; }
  /// The load cases, for the caller to fill before it solves.
  std::vector<Loading>& change_cases();
  Loading& change_case(size_t index);
  const Loading& load_case(size_t index) const { return cases_[index]; }

  /// `factors` has one for each load case.
  void solve_linear(const double* factors);
  /// The linear solution of one case.
  const State& case_state(size_t index);

  /// Makes solve_increment allow for these axial forces, until the next second-order work. False if
  /// they buckle the structure.
  bool prestress(const std::vector<double>& axial);
  /// What a further loading adds, by linear theory, to the structure at rest or prestressed.
  void solve_increment(const Loading& loading, bool prestressed);

  struct Path {
    double reached = 0;    ///< the share of the load that has a stable equilibrium
    double drift = 0;      ///< of Euler steps from equilibrium, as a share of the displacements
    bool buckled = false;  ///< the load is past the elastic critical load
  };
  Path solve_second_order(const double* factors, const Stepping& stepping);
  /// The elastic critical load factor, or `limit` if that is less. It spoils the latest solution.
  double critical_factor(const double* factors, double limit);
  /// Whether the loads times `multiple` stay below it.
  bool stands(const double* factors, double multiple);

  /// Of the latest solution.
  const State& state() const { return state_; }
  const Loading& loading() const { return loading_; }
  Theory theory() const { return theory_; }
  MemberForces forces(size_t element) const;
  /// The opposite of the reactions, at the held freedoms and the springs.
  const std::vector<double>& support_loads();
  /// Takes up a second-order solution that was found earlier for the same data.
  void resume(const double* factors, const State& state);

 private:
  void combine(const double* factors);
  void solve_case(const Loading& loading, bool with_imposed, State& state,
                  Theory tangent = Theory::linear);
  void find_axial_forces(State& state, const std::vector<double>& strains) const;
  void find_buckling_forces(const double* factors);
  bool stable_at(double multiple);
  bool factorize_tangent(const State& state, double load_factor);
  bool take_step(double load_factor, bool iterate);
  double drift();
  double as_length(size_t index, double displacement) const;
  bool step_was_smooth();

  const Mesh& mesh_;
  std::vector<Axes> axes_;
  std::unique_ptr<Assembly> assembly_;
  Stiffness relative_, stiffness_;
  double modulus_ = 0;
  bool factorized_ = false;
  bool solvable_ = false;
  bool nearby_ = false;

  Loading blank_, loading_;
  std::vector<Loading> cases_;
  std::vector<State> case_states_;
  std::vector<uint8_t> case_solved_;

  Theory theory_ = Theory::linear;
  bool prestressed_ = false;  ///< the latest solution is such an increment
  /// By element and plane: what the prestress adds to its end moments for each end rotation.
  std::vector<std::array<std::array<double, 3>, 2>> softening_;
  State rest_, state_, trial_, buckling_;
  std::vector<double> buckling_forces_, work_, first_forces_, first_movement_;
};

}  // namespace prumo::fe
