#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "host/core/problem/model_bounds.hpp"
#include "host/core/problem/plan.hpp"

namespace prumo::host {

/// The formulas that every evaluation of a study starts with.
struct Prelude {
  Prelude() = default;
  Prelude(const Symbols& symbols, const Structure& structure);

  Program nominals;
  Program distributions;
  Program inputs;
  std::vector<prumo_combination> combinations;
};

/// A search may relax discrete variables; a listed design and a reported one lie on their grids.
/// Derivatives take a batch of tangents, as ext/derivatives.h has them.
enum class Purpose { search, listed, report, derivatives };

/// One thread's columns and its instances of the model and the codes.
class Worker {
 public:
  Worker(const Symbols& symbols, Structure& structure, const Prelude& prelude);

  /// Starts a batch, with `x` as the one design of all its points.
  void begin(std::span<const double> x);
  /// After begin(): evaluates with nominal values and partial factors.
  void run_designs(const Plan& plan, size_t count, Purpose purpose = Purpose::search);
  /// After begin(), and once the random leaves are set: evaluates samples of the latest design.
  void run_samples(const Plan& plan, size_t count);
  /// The same on tangents. False if they are wanted `only_exactly`, and the model cannot.
  bool differentiate_samples(const Plan& plan, size_t count, bool only_exactly);
  /// After begin(): makes a leaf a column of tangents that moves along one direction.
  void move_along(NodeId leaf, size_t direction, double step, size_t count);
  /// Intervals by node that hold every feasible design of a box. Null if there is none.
  const Interval* bound(const Plan& plan, std::span<const Interval> box);
  const Instance* model() const { return model_.get(); }
  const Instance& code(size_t index) const { return *codes_[index]; }
  /// The latest batch, and a member that was wanted of it.
  const prumo_batch& batch() const { return batch_; }
  const prumo_member* member(size_t index) const { return members_[index]; }
  /// As one code sees it: the combinations of the others have no kind. Valid until the next call.
  prumo_batch batch_for(size_t code, const prumo_batch& batch);

  std::vector<Column> columns;  ///< by node
  Arena arena;
  uint64_t design_in_model = 0;  ///< the DesignPoint whose samples the model would take; 0 for none

 private:
  void run_model(const Plan& plan, const prumo_batch& batch);
  bool differentiate_model(const Plan& plan, prumo_batch batch, bool only_exactly);
  /// These two are false if the function is an extension's, and refuses.
  bool call_model(const Plan& plan, const prumo_batch& batch, decltype(prumo_model::evaluate));
  bool call_code(const Plan::MemberChecks& entry, const prumo_batch& batch,
                 const prumo_member* member, decltype(prumo_code::check));
  /// Valid until the next call.
  const prumo_member* member_at_points(const prumo_member& member, const prumo_batch& batch);
  bool derive(const prumo_batch& batch, const prumo_member& member, uint32_t property,
              double* values);

  const Symbols& symbols_;
  const Structure& structure_;
  const Prelude& prelude_;
  std::unique_ptr<Instance> model_;
  std::vector<std::unique_ptr<Instance>> codes_;
  prumo_batch batch_{};
  std::vector<prumo_combination> own_combinations_;
  std::vector<double> constants_;
  std::vector<prumo_column> inputs_;
  std::vector<prumo_column> outputs_;
  std::vector<const prumo_member*> members_;
  std::vector<prumo_check_result> results_;
  std::vector<size_t> moving_;
  struct {
    prumo_member raw;
    std::vector<prumo_column> properties;
    std::vector<prumo_bars> bars;
    std::vector<const double*> effects;
  } moved_member_{};
  std::optional<ModelBounds> bounds_;
  std::vector<Interval> intervals_;
  std::vector<Interval> input_intervals_;
  std::vector<Interval> output_intervals_;
};

}  // namespace prumo::host
