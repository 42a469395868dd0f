#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "mechanics/analysis.hpp"
#include "members.hpp"
#include "memory.hpp"
#include "node_limits.hpp"
#include "outputs.hpp"
#include "patterns.hpp"
#include "stability.hpp"
#include "superposition.hpp"

namespace prumo::fe {

/// Takes the points of a batch through the analysis, redoing only what differs between them.
class Solver {
 public:
  /// Where the responses go.
  struct Results {
    const Demand& demand;
    Members& members;
    Outputs& outputs;
    const NodeLimits& limits;
  };

  Solver(const Node& options, const Layout& layout, const Lines& lines, const Loads& loads,
         const Situations& situations, Stability& stability, Structure& structure);

  /// Whether the ultimate forces include second-order effects, wherever those count.
  bool second_order() const { return order_ != Order::first; }
  const std::vector<Axes>& axes() const { return nominal_.axes(); }
  /// Of the latest reported design, if a first-order analysis has left out that much sway.
  std::optional<double> ignored_amplification() const { return ignored_amplification_; }

  void plan(const ModelCall& call, Demand& demand);
  /// Refuses a structure that cannot be analysed at the first point of a batch.
  void review();
  void run(const ModelCall& call, const Results& results);
  /// Whether each situation is just a sum of the loadings' linear solutions.
  bool is_linear(const ModelCall& call) const;
  /// With the stiffness and the loads of a batch's first point. Null if that cannot be solved.
  Analysis* analyse_first_point();
  /// Solves the service situations again for the vertical limits, with these EI where given.
  void run_cracked(const ModelCall& call, const Results& results,
                   const std::vector<Column>& bending);

 private:
  enum class Order { first, second, as_needed };
  /// How the situations of one sort are solved at a point.
  struct Pass {
    Analysis* analysis;
    bool ultimate;
    double geometric;  ///< the share of second order, from 0 to 1
  };

  void set_geometry(size_t point);
  void check_geometry();
  void set_stiffness(size_t point);
  void identify(size_t point);
  void list_members(const Demand& demand);
  bool is_linear_in_loads(const ModelCall& call, const Demand& demand) const;
  /// Records the points that superposition serves. False if there are none.
  bool superpose(const ModelCall& call, const Results& results);
  Pass prepare_ultimate(const ModelCall& call, size_t point);
  void run_pass(const ModelCall& call, const Results& results, const Pass& pass, size_t point);
  void solve_patterns(const ModelCall& call, const Results& results, const Pass& pass,
                      size_t point);
  void respond(const ModelCall& call, const Pass& pass, const Combination& row, size_t point,
               bool reactions);
  /// Each returns what to multiply the solution by. `critical` is lowered to the load factor at
  /// which the structure fails, if that is less; it is 0 if nobody asks.
  double solve_linear(const ModelCall& call, Analysis& analysis, const Combination& combination,
                      double& critical);
  double solve_second_order(const ModelCall& call, Analysis& analysis,
                            const Combination& combination, double& critical);
  void report(const Combination& combination, const Memory::Solution& solution);
  void finish(const ModelCall& call) const;

  const Layout& layout_;
  const Lines& lines_;
  const Loads& loads_;
  const Situations& situations_;
  Stability& stability_;
  Host host_;
  Order order_;
  bool service_second_order_;
  Stepping stepping_;
  Analysis nominal_;
  std::optional<Analysis> softened_;  ///< with the code's stiffness for the ultimate situations
  std::vector<uint32_t> used_sections_, wanted_members_;
  std::vector<Rigidity> by_section_;
  Stiffness stiffness_, reduced_;  ///< both over the modulus
  double modulus_ = 0;
  bool solvable_ = false;

  std::optional<uint32_t> buckling_factor_;
  std::optional<Structure::Requirement> buckling_;
  bool wants_critical_ = false, exact_critical_ = false;
  double* criticals_ = nullptr;
  Memory memory_;
  std::vector<double> point_key_, previous_key_, key_;

  Patterns patterns_, reaction_patterns_;
  Superposition superposition_;
  std::vector<uint32_t> summed_members_;
  const Analysis* patterned_ = nullptr;  ///< the one whose first-order variations are solved
  Response response_;
  std::vector<MemberForces> first_order_;
  std::vector<double> displacements_, support_loads_, prestress_;
  bool warned_ = false;
  std::optional<double> ignored_amplification_;
};

}  // namespace prumo::fe
