#pragma once

#include <string>
#include <vector>

#include "host/core/problem/problem.hpp"

namespace prumo::host {

/// A model's example as a study in which every input is scaled by a design variable of its own,
/// and by a random one where the model allows it. All of them are 1 at the example's values.
struct Specimen {
  std::string model;
  Study study;
  std::vector<bool> is_load;  ///< by design variable
};

/// For a model its own example; for a code that of each installed model whose members it checks.
std::vector<Specimen> specimens_for(const Plugin& plugin, const Registry& registry);

/// Rows of factors, or of results, one for each point.
using Points = std::vector<std::vector<double>>;

/// Evaluates every output and check of a specimen. Any thread may call it.
class TestRig {
 public:
  TestRig(const Specimen& specimen, const Registry& registry);

  /// `width` points at a time, with partial factors.
  Points designs(const Points& factors, size_t width);
  /// Samples of the example's own design, without partial factors.
  Points samples(const Points& factors, size_t width);
  /// One result by itself, since a plugin may have the derivatives of only some, as one factor of
  /// the example's design moves by `step` either way.
  struct Slopes {
    double exact, before, after;
  };
  Slopes slopes(size_t result, size_t factor, double step);
  size_t design_count() const { return problem_.symbols.design.size(); }
  size_t random_count() const { return problem_.symbols.random.size(); }

  /// What each result is. The checks come first, each as demand then capacity.
  std::vector<std::string> names;
  std::vector<std::string> units;
  size_t check_count = 0;

 private:
  Points evaluate(const Points& factors, size_t width, bool sampled);

  Context context_;
  Problem problem_;
  std::vector<NodeId> nodes_;
  Plan plan_;
};

}  // namespace prumo::host
