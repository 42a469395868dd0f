#include "host/core/problem/mode_view.hpp"

#include <prumo/ext/pieces.h>

#include <algorithm>

#include "host/core/problem/gradients.hpp"

namespace prumo::host {

ModeView::ModeView(const Space& space, const Mode& mode, uint64_t seed, double shift)
    : space_(space),
      mode_(mode),
      shift_(mode.system == PRUMO_CONDITION ? 0 : shift),
      has_condition_(mode.system == PRUMO_CONDITION),
      has_parallel_(mode.system == PRUMO_PARALLEL) {
  for (const Mode& part : mode.parts) {
    const auto& view = parts_.emplace_back(std::make_unique<ModeView>(space, part, seed, shift));
    raw_parts_.push_back(view->raw());
    has_condition_ = has_condition_ || view->has_condition_;
    has_parallel_ = has_parallel_ || view->has_parallel_;
  }
  if (!mode.pieces.empty())
    pieces_ = std::make_unique<ModeView>(space, mode.pieces.front(), seed, shift);
  for (const size_t index : space.state.plan.processes)
    processes_.push_back(space.problem.symbols.processes[index].series.raw());
  raw_ = {sizeof raw_,
          this,
          seed,
          space.dimension(),
          [](void* self, size_t count, const double* u, double* g) {
            return guarded(self, {count, u}, g);
          },
          [](void* self, size_t count, const double* z, double* g) {
            return guarded(self, {count, z, true}, g);
          },
          mode.system,
          raw_parts_.size(),
          raw_parts_.data(),
          space.state.steps,
          processes_.size(),
          processes_.data(),
          space.state.plan.uses_step ? 1U : 0U,
          [](void* self, size_t count, const double* u, const double* z, size_t step, double* g) {
            return guarded(self, {count, u, false, z, step}, g);
          },
          pieces_ ? pieces_->raw() : nullptr,
          mode.too_many_pieces ? 1U : 0U,
          space.problem.effort(mode.plan)};
  if (!mode.parts.empty() || !has_gradient_in_u(space, mode.plan)) return;
  raw_.differentiate = [](void* self, const double* u, double* g, double* gradient) {
    const auto& view = *static_cast<const ModeView*>(self);
    return view.space_.problem.context.guard(
        [&] { *g = gradient_in_u(view.space_, view.mode_.plan, u, gradient) - view.shift_; });
  };
}

prumo_status ModeView::guarded(void* context, const Space::Samples& samples, double* g) {
  const auto& view = *static_cast<const ModeView*>(context);
  return view.space_.problem.context.guard([&] { view.evaluate(samples, g); });
}

void ModeView::evaluate(const Space::Samples& samples, double* g) const {
  if (has_condition_ && shift_ != 0) return evaluate_by_parts(samples, g);
  space_.evaluate(mode_.plan, samples, g);
  // The formula's max is NaN if any part is, but a part that holds saves a parallel system.
  if (has_parallel_ && std::any_of(g, g + samples.count, [](double x) { return std::isnan(x); }))
    return evaluate_by_parts(samples, g);
  for (size_t i = 0; shift_ != 0 && i < samples.count; ++i) g[i] -= shift_;
}

void ModeView::evaluate_by_parts(const Space::Samples& samples, double* g) const {
  parts_.front()->evaluate(samples, g);
  std::vector<double> other(samples.count);
  for (const auto& part : std::span(parts_).subspan(1)) {
    part->evaluate(samples, other.data());
    for (size_t i = 0; i < samples.count; ++i) {
      const bool holds = g[i] > 0 || other[i] > 0;
      g[i] = mode_.system == PRUMO_SERIES ? apply(Op::min, g[i], other[i])
             : holds                      ? std::fmax(g[i], other[i])
                                          : apply(Op::max, g[i], other[i]);
    }
  }
}

}  // namespace prumo::host
