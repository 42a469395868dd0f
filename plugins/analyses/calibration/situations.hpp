#pragma once

#include <prumo/analysis.hpp>

#include "fit.hpp"

namespace prumo::calibration {

/// What the study asks for.
struct Request {
  std::vector<Factor> factors;
  std::string limit_state;
  Node weight, target;  ///< formulas of each case's parameters
  double floor;
};

/// One situation under some factors.
struct Rating {
  double beta = not_a_number;  ///< NaN unless its run has ended `ok`
  Answer result{};
};

/// The cases that have weight. Each is sized as the study says, and then rated.
class Situations {
 public:
  /// Runs each case as the study has it.
  Situations(const Request& request, const Cases& cases, Host host);

  size_t size() const { return indices_.size(); }
  const Goal& goal() const { return goal_; }
  /// The study's own factors, each brought within its range.
  const Numbers& start() const { return start_; }
  size_t runs() const { return runs_; }

  /// By the first method, with the errors that second opinions have found in it.
  Numbers betas(const Numbers& factors);
  /// With second opinions. Where one has ever been believed, it is from then on.
  std::vector<Rating> verify(const Numbers& factors);
  /// Has betas() give these verified ones at their factors.
  void correct(const std::vector<Rating>& verified, const Numbers& searched);
  size_t overruled() const { return static_cast<size_t>(std::ranges::count(is_overruled_, 1)); }

 private:
  Answer run(size_t index, const Numbers& factors, std::vector<std::string> settings) const;
  template <class Work>
  void for_each(size_t count, Work work);

  const Request& request_;
  const Cases& cases_;
  Host host_;
  std::vector<size_t> indices_;
  Goal goal_;
  Numbers start_, offsets_;
  std::vector<char> is_overruled_;
  size_t runs_ = 0;
};

}  // namespace prumo::calibration
