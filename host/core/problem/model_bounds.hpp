#pragma once

#include <prumo/ext/beam_bounds.h>

#include <span>
#include <vector>

#include "host/core/problem/structure.hpp"
#include "host/core/study/program.hpp"

namespace prumo::host {

/// Asks one thread's model, and its code if that can help, what they know of a box of designs.
class ModelBounds {
 public:
  /// `code` is null unless the study has exactly one.
  ModelBounds(const Structure& structure, const Instance& model, const Instance* code,
              Context& context);

  /// Narrows the outputs. False if no design of the box is feasible.
  bool narrow(const Interval* inputs, std::span<const prumo_combination> combinations,
              std::span<Interval> outputs);

 private:
  const Instance& model_;
  const Instance* code_;
  Context& context_;
  const prumo_bounds* alone_;
  const prumo_model_beam_bounds* with_code_;
  const prumo_code_beam_bounds* rules_ = nullptr;
  /// The checks that the study does not skip: the code's by member, and the model's own.
  std::vector<std::vector<uint32_t>> ids_;
  std::vector<std::pair<size_t, size_t>> demands_and_capacities_;
};

}  // namespace prumo::host
