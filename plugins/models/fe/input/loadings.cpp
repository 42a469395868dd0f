// The loads of a point of a batch, as an analysis takes them.
#include <algorithm>

#include "input/loads.hpp"

namespace prumo::fe {

template <class Size>
bool Loads::fill_with(Size size, bool with_self_weight, size_t point, const std::vector<Axes>& axes,
                      const Sorting& sorting, std::vector<Loading>& loadings) const {
  for (Loading& loading : loadings) loading = blank_;
  const auto into = [&](size_t part) {
    return sorting[part] ? &loadings[*sorting[part]] : nullptr;
  };
  for (const AtNode& load : forces_) {
    if (Loading* sum = into(load.portion)) sum->nodal[load.index] += size(load.value);
  }
  for (const AtNode& load : imposed_) {
    if (Loading* sum = into(load.portion)) sum->imposed[load.index] += size(load.value);
  }
  for (const Uniform& load : uniform_) {
    if (Loading* sum = into(load.portion)) {
      Vector3& total = sum->distributed[load.member];
      total = total + size(load.value) * load.direction.of(axes[load.member]);
    }
  }
  for (const Warming& load : warmings_) {
    if (Loading* sum = into(load.portion))
      sum->strains[load.member] += size(load.change) * load.expansion[point];
  }
  for (size_t m = 0; with_self_weight && m < weights_.size(); ++m) {
    if (Loading* sum = into(weights_[m])) {
      sum->distributed[m][layout_.mesh.vertical()] -=
          size(layout_.sections[layout_.members[m].section].weight());
    }
  }
  for (size_t i = 0; i < uneven_.size(); ++i) {
    const Uneven& load = uneven_[i];
    const auto range = extent(load, point, axes[load.member].length);
    if (!range) return false;
    for (Loading& loading : loadings) loading.member_loads[i] = {(*range)[0], (*range)[1]};
    if (into(load.portion) == nullptr) continue;
    MemberLoad& sum = into(load.portion)->member_loads[i];
    const Vector3 unit = load.direction.of(axes[load.member]);
    if (load.force) sum.force = size(load.force) * unit;
    if (load.couple) sum.couple = size(load.couple) * unit;
    if (load.line[0]) sum.line = {size(load.line[0]) * unit, size(load.line[1]) * unit};
    if (load.difference)
      sum.curvature = -size(load.difference) * load.expansion[point] / load.depth[point];
  }
  return true;
}

bool Loads::fill(size_t point, const std::vector<Axes>& axes, const Sorting& sorting,
                 std::vector<Loading>& loadings, bool with_self_weight) const {
  return fill_with([point](const Value& value) { return value[point]; }, with_self_weight, point,
                   axes, sorting, loadings);
}

bool Loads::fill_unit(const Value& intensity, const std::vector<Axes>& axes, const Sorting& sorting,
                      std::vector<Loading>& loadings) const {
  const auto size = [&](const Value& value) -> double {
    if (intensity) return value.same_as(intensity) ? 1 : 0;
    return value.column().uniform() ? value[0] : 0;
  };
  return fill_with(size, true, 0, axes, sorting, loadings);
}

template <class Visit>
void Loads::for_each_input(Visit visit) const {
  values.for_each_input(visit);
  for (const uint32_t s : weighed_sections_) visit(layout_.sections[s].weight());
}

bool Loads::list_intensities(std::vector<Value>& intensities) const {
  const auto differs = [](const Value& value) { return value && !value.column().uniform(); };
  intensities.clear();
  for_each_input([&](const Value& value) {
    if (differs(value)) intensities.push_back(value);
  });
  const auto moves = [&](const Uneven& load) {
    return differs(load.from) || differs(load.to) || differs(load.depth);
  };
  return std::ranges::none_of(uneven_, moves) && std::ranges::none_of(expansions_, differs);
}

void Loads::identify_shared(std::vector<double>& key) const {
  for_each_input([&](const Value& value) {
    const bool shared = value.column().uniform();
    key.insert(key.end(), {shared ? 1.0 : 0.0, shared ? value[0] : 0});
  });
}

}  // namespace prumo::fe
