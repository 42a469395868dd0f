#pragma once

#include <memory>
#include <vector>

#include "host/core/problem/space.hpp"

namespace prumo::host {

/// A mode as a reliability plugin sees it, with `shift` taken from every margin.
class ModeView {
 public:
  ModeView(const Space& space, const Mode& mode, uint64_t seed, double shift = 0);
  ModeView(const ModeView&) = delete;
  ModeView& operator=(const ModeView&) = delete;
  const prumo_limit_state* raw() const { return &raw_; }

 private:
  static prumo_status guarded(void* context, const Space::Samples& samples, double* g);
  void evaluate(const Space::Samples& samples, double* g) const;
  void evaluate_by_parts(const Space::Samples& samples, double* g) const;

  const Space& space_;
  const Mode& mode_;
  double shift_;
  bool has_condition_;
  bool has_parallel_;
  std::vector<std::unique_ptr<ModeView>> parts_;
  std::unique_ptr<ModeView> pieces_;
  std::vector<const prumo_limit_state*> raw_parts_;
  std::vector<prumo_process> processes_;
  prumo_limit_state raw_{};
};

}  // namespace prumo::host
