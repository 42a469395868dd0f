#pragma once

#include <deque>

#include "continuous/drawing.hpp"
#include "continuous/region.hpp"
#include "continuous/statics.hpp"
#include "schedule.hpp"

namespace prumo::continuous {

/// A concrete beam or a one-way slab over one span or several, with real bars.
class Model {
 public:
  Model(const Node& options, Structure& structure, bool slab);

  void evaluate(const ModelCall& call);
  void draw(const Canvas& canvas) const {
    sketch_.draw(canvas, schedule_.groups());
    sketch_.draw_forces(canvas, statics_, ultimate_);
  }
  void tabulate(const Tables& tables) const { schedule_.tabulate(tables); }
  void unchecked(const Unchecked& list) const;

 private:
  /// One region's effects over a batch.
  struct Forces {
    double *shear, *moment, *deflection, *position;
  };
  struct Reaction {
    uint32_t least, greatest;  ///< outputs
    double *lower = nullptr, *upper = nullptr;
  };

  void solve(const ModelCall& call, size_t point);
  /// Where a span's own stirrups lie; the rest of it has its supports'.
  Stretch own_stretch(size_t span) const;
  void analyse(const ModelCall& call);
  void record(const ModelCall& call, size_t point, size_t combination);
  void take_off(const ModelCall& call, size_t point);
  Stretch list_top_bars(const ModelCall& call, size_t point, size_t support);
  void list_span_bars(const ModelCall& call, size_t point, size_t span, Stretch bare);
  void list_cross_bars(const ModelCall& call, size_t point, const Region& region, Stretch along);
  void list_bars(const Region& region, size_t point, bool top, double count, Stretch along);
  void keep_for_report(const ModelCall& call);

  Inputs in_;
  uint32_t position_;
  models::Schedule schedule_;
  std::deque<Region> regions_;  ///< along the beam: span i is 2 i, and inner support i is 2 i - 1
  std::vector<Reaction> reactions_;
  Statics statics_;
  std::vector<Forces> forces_;
  std::vector<Diagram> diagrams_;
  std::vector<std::vector<Diagram>> ultimate_;  ///< by span
  std::vector<double> places_;                  ///< of the supports

  Sketch sketch_;
  std::vector<size_t> lifted_;
  bool anchored_ = true;
};

}  // namespace prumo::continuous
