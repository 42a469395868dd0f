#include "patterns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace prumo::fe {
namespace {

/// A peak and its pattern are found in turn; they settle after one or two rounds.
constexpr int most_rounds = 4;
/// A run of more pieces is sampled at their ends and middles, not at their quarter points too.
constexpr size_t few_pieces = 4;

double weighed(const Effects& weights, const Effects& effects) {
  return std::inner_product(weights.begin(), weights.end(), effects.begin(), 0.0);
}

}  // namespace

void gather_forces(const Analysis& analysis, const Lines& lines, const Mesh& mesh,
                   const std::vector<uint32_t>& members, std::vector<MemberForces>& forces) {
  forces.resize(mesh.elements.size());
  if (!mesh.bending && analysis.loading().distributed.empty()) {
    for (const uint32_t m : members) forces[m].axial = analysis.state().axial[m];
    return;
  }
  for (const uint32_t m : members) forces[m] = analysis.forces(m);
  for (const uint32_t m : members) {
    const Line& line = lines.line_of(m);
    for (size_t p = 0; p < mesh.planes(); ++p) {
      const Span& span = lines.span_of(m, p);
      if (line.pieces[span.first].element == m && (span.root || span.end > span.first + 1))
        Lines::measure_sags(line, span, p, analysis.axes(), forces);
    }
  }
}

void Patterns::solve(Analysis& analysis, bool prestressed, size_t point,
                     const Variations& variations, const std::vector<uint32_t>& members,
                     bool with_reactions) {
  const Mesh& mesh = layout_.mesh;
  variations_ = &variations;
  count_ = variations.count();
  point_ = point;
  ++stamp_;
  loadings_.resize(count_);
  loads_.fill(point, analysis.axes(), variations.sorting, loadings_);
  forces_.resize(members.empty() ? 0 : mesh.elements.size() * count_);
  displacements_.resize(mesh.size() * count_);
  support_loads_.resize(with_reactions ? mesh.size() * count_ : 0);
  for (size_t v = 0; v < count_; ++v) {
    analysis.solve_increment(loadings_[v], prestressed);
    gather_forces(analysis, lines_, mesh, members, arranged_.forces);
    for (const uint32_t m : members) forces_[m * count_ + v] = arranged_.forces[m];
    for (size_t i = 0; i < mesh.size(); ++i)
      displacements_[i * count_ + v] = analysis.state().displacements[i];
    if (!with_reactions) continue;
    const std::vector<double>& loads = analysis.support_loads();
    for (size_t i = 0; i < mesh.size(); ++i) support_loads_[i * count_ + v] = loads[i];
  }
}

void Patterns::select(const Situation& situation) {
  changes_.clear();
  family_changes_.clear();
  for (const Variations::Family& family : variations_->families) {
    family_changes_.push_back(situation.change(family));
    changes_.resize(family.end, family_changes_.back());
  }
}

template <class Of>
Range Patterns::range(Of of) const {
  Range sum;
  for (size_t v = 0; v < count_; ++v) {
    const double change = changes_[v] * of(v);
    (change < 0 ? sum.least : sum.greatest) += change;
  }
  return sum;
}

Range Patterns::displacement(size_t index, std::optional<size_t> less) const {
  return range([&](size_t v) {
    return displacements_[index * count_ + v] - (less ? displacements_[*less * count_ + v] : 0);
  });
}

Range Patterns::support_load(size_t index) const {
  return range([&](size_t v) { return support_loads_[index * count_ + v]; });
}

/// From each axis in turn: the pattern that moves it most that way gives the next way.
double Patterns::greatest_shift(const Response& full, size_t node) const {
  const size_t dimension = layout_.mesh.dimension, first = node * layout_.mesh.freedoms();
  double greatest = 0;
  for (size_t start = 0; start < 2 * dimension; ++start) {
    Vector3 way{};
    way[start / 2] = start % 2 == 0 ? 1 : -1;
    for (int round = 0; round < most_rounds; ++round) {
      Vector3 shift{};
      std::copy_n(&(*full.displacements)[first], dimension, shift.begin());
      for (size_t v = 0; v < count_; ++v) {
        Vector3 change{};
        for (size_t i = 0; i < dimension; ++i)
          change[i] = changes_[v] * displacements_[(first + i) * count_ + v];
        if (dot(change, way) > 0) shift = shift + change;
      }
      if (shift == way) break;
      way = shift;
    }
    greatest = std::max(greatest, norm(way));
  }
  return greatest;
}

void Patterns::begin(const Run& run, const Response& full, bool ultimate) {
  run_ = &run;
  full_ = &full;
  ultimate_ = ultimate;
  stations_.solve(run, full);
  samples_.clear();
  const int parts = run.bar ? 1 : run.pieces.size() > few_pieces ? 2 : 4;
  for (uint32_t i = 0; i < run.pieces.size(); ++i) {
    const auto first = std::ssize(samples_);
    for (int k = 0; k <= parts; ++k) samples_.push_back({i, 1.0 * k / parts});
    for (const MemberLoad& load :
         loads_on(layout_.mesh.elements[run.pieces[i].element], *full.loads)) {
      samples_.push_back({i, std::max(load.from - Diagram::beside, 0.0)});
      samples_.push_back({i, std::min(load.to + Diagram::beside, 1.0)});
    }
    std::sort(samples_.begin() + first, samples_.end(), [&](const Place& a, const Place& b) {
      return run.pieces[i].reversed ? b.at < a.at : a.at < b.at;
    });
  }
  samples_.push_back(stations_.place_at(0.5));
  sampled_.clear();
  for (const Place& place : samples_) sampled_.push_back(stations_.at(place));

  arranged_loads_.resize(full.loads->size());
  arranged_.forces.resize(full.forces.size());
  arranged_.axes = full.axes;
  arranged_.stiffness = full.stiffness;
  arranged_.loads = &arranged_loads_;
  arranged_.geometric = full.geometric;
}

std::span<const Place> Patterns::samples(const Goal& goal) const {
  const std::span<const Place> all = samples_;
  if (goal.where == Goal::anywhere) return all.first(all.size() - 1);
  if (goal.where == Goal::start) return all.first(1);
  return all.subspan(all.size() - (goal.where == Goal::middle ? 1 : 2), 1);
}

void Patterns::list_weightings(const Goal& goal) {
  weightings_.clear();
  if (goal.effect != Goal::fibre) {
    for (const int sign : {1, -1}) {
      if (goal.sign != -sign) weightings_.emplace_back()[goal.effect] = sign;
    }
    return;
  }
  const Section& section = layout_.sections[layout_.members[run_->pieces[0].element].section];
  const double area = section[PRUMO_AREA][point_];
  // Without a section modulus, that of two flanges stands in.
  const auto modulus = [&](uint32_t plane) {
    const Column given = section[PRUMO_SECTION_MODULUS + plane];
    return given ? given[point_] : std::sqrt(area * section[PRUMO_INERTIA + plane][point_]);
  };
  const size_t planes = layout_.mesh.planes();
  for (size_t corner = 0; corner < 2 * planes; ++corner) {
    Effects& weights = weightings_.emplace_back();
    weights[PRUMO_AXIAL] = goal.sign / area;
    for (uint32_t p = 0; p < planes; ++p)
      weights[PRUMO_MOMENT + 2 * p] = ((corner >> p & 1) != 0 ? -1 : 1) / modulus(p);
  }
}

/// By first-order theory within the member, which is enough to tell what relieves.
void Patterns::find_influences(const Effects& of_the_run, const Place& place) {
  const Piece& piece = run_->pieces[place.piece];
  const Axes& axes = (*full_->axes)[piece.element];
  const Rigidity& rigidity = full_->stiffness->members[piece.element];
  Effects w = of_the_run;
  for (size_t e = 0; piece.reversed && e < w.size(); ++e) w[e] *= Stations::turned[e];
  const double x = place.at, length = axes.length, arch = x * (1 - x);
  const MemberForces* const forces = &forces_[piece.element * count_];
  influences_.assign(count_, 0);
  if (w[PRUMO_AXIAL] != 0 || w[PRUMO_TORSION] != 0) {
    for (size_t v = 0; v < count_; ++v) {
      influences_[v] =
          w[PRUMO_AXIAL] * (forces[v].axial + forces[v].axial_load * length * (0.5 - x)) +
          w[PRUMO_TORSION] * forces[v].torsion;
    }
  }
  const size_t planes = run_->bar ? 0 : layout_.mesh.planes();
  const auto bends = [&](size_t p) {
    return w[PRUMO_SHEAR + 2 * p] != 0 || w[PRUMO_MOMENT + 2 * p] != 0 ||
           w[PRUMO_DEFLECTION + p] != 0;
  };
  for (size_t p = 0; p < planes; ++p) {
    if (!bends(p)) continue;
    const double shear = w[PRUMO_SHEAR + 2 * p], moment = w[PRUMO_MOMENT + 2 * p];
    const double sag = w[PRUMO_DEFLECTION + p];
    const double bow = sag * length * length * arch / (6 * rigidity.bending[p]);
    const double of_start = shear / length - moment * (1 - x) - bow * (2 - x);
    const double of_end = shear / length + moment * x + bow * (1 + x);
    const double of_load =
        shear * length * (x - 0.5) - length * length * (moment * arch / 2 + bow * (1 + arch) / 4);
    for (size_t v = 0; v < count_; ++v) {
      const Flexure& f = forces[v].planes[p];
      influences_[v] += of_start * f.moments[0] + of_end * f.moments[1] + of_load * f.load +
                        sag * ((1 - x) * f.sags[0] + x * f.sags[1]);
    }
  }
  const Element& element = layout_.mesh.elements[piece.element];
  for (size_t v = 0; element.load_count > 0 && v < count_; ++v) {
    const std::span<const MemberLoad> loads = loads_on(element, loadings_[v].member_loads);
    if (std::ranges::none_of(loads, &MemberLoad::acts)) continue;
    const auto [axial, torque] = axial_and_torque(forces[v], axes, loads, x);
    influences_[v] = w[PRUMO_AXIAL] * axial + w[PRUMO_TORSION] * torque;
    for (size_t p = 0; p < planes; ++p) {
      if (!bends(p)) continue;
      diagram_.solve({axes, p, rigidity.bending[p], 0, loads}, forces[v]);
      influences_[v] += w[PRUMO_SHEAR + 2 * p] * diagram_.at(Diagram::Curve::shear, x) +
                        w[PRUMO_MOMENT + 2 * p] * diagram_.at(Diagram::Curve::moment, x) +
                        w[PRUMO_DEFLECTION + p] * diagram_.at(Diagram::Curve::deflection, x);
    }
  }
}

const std::vector<Range>& Patterns::table(const Goal& goal) {
  constexpr size_t signs = 3, wheres = 4;
  if (tables_.size() <= run_->number) tables_.resize(run_->number + 1);
  tables_[run_->number].resize((Goal::fibre + 1) * signs * wheres);
  Table& found =
      tables_[run_->number]
             [(goal.effect * signs + static_cast<size_t>(goal.sign + 1)) * wheres + goal.where];
  if (found.stamp == stamp_) return found.sums;
  found.stamp = stamp_;
  found.sums.clear();
  for (const Effects& weights : weightings_) {
    for (const Place& place : samples(goal)) {
      find_influences(weights, place);
      for (const Variations::Family& family : variations_->families) {
        Range sum;
        for (size_t v = family.first; v < family.end; ++v) {
          sum.least += std::min(influences_[v], 0.0);
          sum.greatest += std::max(influences_[v], 0.0);
        }
        found.sums.push_back(sum);
      }
    }
  }
  return found.sums;
}

bool Patterns::choose(const Effects& weights, const Place& place) {
  // A load that does nothing here but for rounding stays, so that mirrored members agree.
  constexpr double rounding = 1e-11;
  find_influences(weights, place);
  double size = 0;
  for (size_t v = 0; v < count_; ++v) size += std::abs(changes_[v] * influences_[v]);
  pattern_.resize(count_);
  for (size_t v = 0; v < count_; ++v)
    pattern_[v] = changes_[v] * influences_[v] > rounding * size ? changes_[v] : 0;
  if (std::ranges::count(std::span(tried_.data(), tried_count_), pattern_) > 0) return false;
  if (tried_.size() == tried_count_) tried_.emplace_back();
  tried_[tried_count_++] = pattern_;
  return true;
}

void Patterns::apply(const std::vector<double>& pattern) {
  for (const Piece& piece : run_->pieces) {
    const Element& element = layout_.mesh.elements[piece.element];
    const size_t first = element.first_load, end = first + element.load_count;
    MemberForces sum = full_->forces[piece.element];
    for (size_t i = first; i < end; ++i) arranged_loads_[i] = (*full_->loads)[i];
    for (size_t v = 0; v < count_; ++v) {
      if (pattern[v] == 0) continue;
      sum.add(pattern[v], forces_[piece.element * count_ + v]);
      for (size_t i = first; i < end; ++i)
        arranged_loads_[i].add(pattern[v], loadings_[v].member_loads[i]);
    }
    arranged_.forces[piece.element] = sum;
  }
  stations_.compute(*run_, arranged_, ultimate_);
}

const Stations& Patterns::arrange(const Goal& goal) {
  list_weightings(goal);
  const std::span<const Place> places = samples(goal);
  const Effects* const loaded = &sampled_[static_cast<size_t>(places.data() - samples_.data())];
  const Range* sums = table(goal).data();
  size_t way = 0, at = 0;
  double greatest = -infinity;
  for (size_t w = 0; w < weightings_.size(); ++w) {
    for (size_t s = 0; s < places.size(); ++s) {
      double value = weighed(weightings_[w], loaded[s]);
      for (const double change : family_changes_) {
        value += change * (change < 0 ? sums->least : sums->greatest);
        ++sums;
      }
      if (!(value > greatest)) continue;
      greatest = value;
      way = w;
      at = s;
    }
  }
  const Effects& weights = weightings_[way];
  tried_count_ = 0;
  choose(weights, places[at]);
  apply(pattern_);
  if (goal.where != Goal::anywhere || run_->bar) return stations_;

  // The peak lies between the samples, where another pattern may do better. The envelope has a kink
  // wherever the pattern changes, so the peak is climbed from either side too.
  greatest = -infinity;
  bool best_is_applied = false;
  const auto climb = [&] {
    bool inner = false;
    for (int round = 1;; ++round) {
      size_t peak = 0;
      for (size_t s = 1; s < run_->stations; ++s)
        peak = weighed(weights, stations_[s]) > weighed(weights, stations_[peak]) ? s : peak;
      const double value = weighed(weights, stations_[peak]);
      best_is_applied = !(value <= greatest);
      if (best_is_applied) {
        greatest = value;
        best_ = pattern_;
      }
      inner = inner || (peak > 0 && peak + 1 < run_->stations);
      if (round == most_rounds || !choose(weights, stations_.place(peak))) return inner;
      apply(pattern_);
    }
  };
  const bool inner = climb();
  for (const size_t side : {at - 1, at + 1}) {
    if (!inner || side >= places.size() || !choose(weights, places[side])) continue;
    apply(pattern_);
    climb();
  }
  if (!best_is_applied) apply(best_);
  return stations_;
}

}  // namespace prumo::fe
