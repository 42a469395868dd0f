#pragma once

#include <prumo/model.hpp>

namespace prumo::models {

/// A choice made for each design, which the design's samples keep.
class Detail {
 public:
  void choose(Column values) {
    values_ = values;
    nominal_ = values[0];
  }
  Column in(const ModelCall& call) const {
    return call.sampled() ? Column::shared(&nominal_) : values_;
  }

 private:
  Column values_;
  double nominal_ = 0;
};

}  // namespace prumo::models
