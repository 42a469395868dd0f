#pragma once

#include <algorithm>

#include "cut_sets.hpp"

namespace prumo::reliability {

/// The limit state to first order at a point.
struct Linearisation {
  Vector u;
  double g = not_a_number;
  Vector alpha{};    ///< the unit vector along which g falls fastest
  double slope = 0;  ///< the length of the gradient

  /// How far along alpha the tangent plane puts the surface.
  double gap() const { return g / slope; }
};

/// The point nearest to the origin among those of some kind.
struct NearestPoint {
  double distance = infinity;
  Vector u{};
};

/// A search's view of a limit state: it batches and counts the evaluations, and remembers the
/// nearest failure, which refutes any design point that is farther away.
class Evaluator {
 public:
  Evaluator(CutSet set, double difference_step);

  size_t dimension() const { return point_.size(); }
  const CutSet& set() const { return set_; }
  double difference_step() const { return step_; }
  uint64_t evaluations() const { return evaluations_; }
  const NearestPoint& nearest_failure() const { return failure_; }
  const NearestPoint& nearest_invalid() const { return invalid_; }

  /// Swaps safety and failure.
  void reverse();
  double sign() const { return sign_; }

  double value(const Vector& u);

  /// g at `count` points, which `place(index, point)` writes. Valid until the next call.
  template <class Place>
  const Vector& values(size_t count, Place place) {
    results_.resize(count);
    for (size_t first = 0; first < count; first += largest_batch) {
      const size_t batch = std::min(largest_batch, count - first);
      columns_.resize(batch * dimension());
      for (size_t i = 0; i < batch; ++i) {
        place(first + i, point_);
        for (size_t j = 0; j < dimension(); ++j) columns_[j * batch + i] = point_[j];
      }
      evaluate(batch, columns_.data(), results_.data() + first);
    }
    return results_;
  }

  /// Fills in g, alpha and slope, in one batch. False if there is no usable gradient.
  bool linearise(Linearisation& at) { return find_gradient(at, true); }
  /// The same where g is known.
  bool differentiate(Linearisation& at) { return find_gradient(at, false); }

  /// Wide central differences see through noise that defeats narrow forward ones.
  void use_wide_differences(bool wide) { wide_ = wide; }
  bool uses_wide_differences() const { return wide_; }

 private:
  static constexpr size_t largest_batch = 256;

  void evaluate(size_t count, const double* u, double* g);
  /// Also gives g the present sign.
  void note_failures(size_t count, const double* u, double* g);
  bool find_gradient(Linearisation& at, bool with_value);
  /// These two leave in alpha how fast g falls.
  bool ask_the_host(Linearisation& at);
  void take_differences(Linearisation& at, bool with_value);

  CutSet set_;
  double step_;
  double sign_ = 1;
  bool wide_ = false;
  uint64_t evaluations_ = 0;
  NearestPoint failure_, invalid_;
  Vector point_, columns_, results_, spare_;
};

}  // namespace prumo::reliability
