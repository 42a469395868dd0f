#pragma once

#include "likelihood.hpp"

namespace prumo::kriging {

/// A surrogate of one g. It models a rising function of g that keeps its sign, so its values say
/// where g fails but not by how much. Batches go by columns, as a limit state's do.
class GaussianProcess {
 public:
  /// `value` may be infinite, but not NaN. It counts from the next fit().
  void add(const Vector& point, double value);
  /// Needs a point.
  void fit();
  size_t size() const { return points_.size(); }
  bool is_fitted() const { return !conditioned_.weights.empty(); }

  /// `deviation` may be null, which is much quicker. From any thread.
  void predict(size_t count, const double* x, double* mean, double* deviation) const;
  /// The mean and the deviation at one point.
  std::pair<double, double> predict(const Vector& point) const;
  /// The g that a predicted value stands for.
  double value_of(double predicted) const;
  /// Of the errors at these points, by rows, in any unit.
  Vector covariance(const Points& points) const;

 private:
  /// One way to model g; the likeliest serves.
  struct Candidate {
    Kernel kernel;
    bool compresses;  ///< it models asinh(g / scale), which tames a g that runs away
    double cost = 0;
  };

  double shaped(double value, bool compresses) const;
  Vector shaped_values(bool compresses, double& centre) const;
  void choose_kernel();
  void note_surprise(const Vector& point, double value);
  /// The covariances of one block with each point, and then with the factor taken out of them.
  void cross(const double* block, double* rows) const;

  Points points_;
  Vector values_;
  double scale_ = 0;                   ///< a usual size of g
  double largest_ = 0;                 ///< stands for infinity
  std::vector<Candidate> candidates_;  ///< the likeliest first
  size_t size_at_choice_ = 0;
  Conditioned conditioned_;
  double centre_ = 0;
  Vector surprises_;  ///< each new value's error, in the standard deviations foretold for it
  double inflation_ = 1;
};

}  // namespace prumo::kriging
