#pragma once

#include <prumo/ext/distribution.h>

#include <algorithm>
#include <prumo/plugin.hpp>
#include <utility>

namespace prumo {

/// The values of a distribution's parameters at one design, or at one point of a batch.
class Parameters {
 public:
  explicit Parameters(const double* values) : values_(values) {}
  Parameters(const prumo_column* columns, size_t point) : columns_(columns), point_(point) {}
  double operator[](const Input& input) const {
    if (columns_ == nullptr) return values_[input.index];
    return columns_[input.index].values[point_ * columns_[input.index].step];
  }

 private:
  const double* values_ = nullptr;
  const prumo_column* columns_ = nullptr;
  size_t point_ = 0;
};

namespace detail {

template <class T>
struct DistributionGlue {
  using Plugin = T;
  using Law = decltype(std::declval<const T&>().fix(std::declval<Parameters>()));
  explicit DistributionGlue(const Node& options) : plugin(options) {}

  static prumo_status fix(void* self, const double* inputs, prumo_marginal* out,
                          prumo_error* error) {
    return guard(error, [&] {
      auto* law = new Law(static_cast<DistributionGlue*>(self)->plugin.fix(Parameters(inputs)));
      out->law = law;
      out->mean = law->mean;
      out->std = law->std;
      if constexpr (requires { law->shape_number(); }) out->shape = law->shape_number();
      if constexpr (requires { law->jumps(); }) {
        if (!PRUMO_HAS(prumo_marginal, out, jump_count)) return;
        out->jumps = law->jumps().data();
        out->jump_count = law->jumps().size();
      }
    });
  }

  static void transform(const void* raw, size_t count, const double* u, double* x) {
    const Law& law = *static_cast<const Law*>(raw);
    try {
      if constexpr (requires { law.transform(count, u, x); }) {
        law.transform(count, u, x);
      } else {
        for (size_t i = 0; i < count; ++i) x[i] = law.at(u[i]);
      }
    } catch (...) {
      std::fill_n(x, count, not_a_number);
    }
  }

  static void transform_each(void* self, const prumo_column* inputs, size_t count, const double* u,
                             double* x) {
    const T& own = static_cast<DistributionGlue*>(self)->plugin;
    for (size_t i = 0; i < count; ++i) {
      try {
        if constexpr (requires { own.value_at(Parameters(inputs, i), u[i]); }) {
          x[i] = own.value_at(Parameters(inputs, i), u[i]);
        } else {
          const Law law = own.fix(Parameters(inputs, i));
          transform(&law, 1, u + i, x + i);
        }
      } catch (...) {
        x[i] = not_a_number;
      }
    }
  }

  static const char* moment([[maybe_unused]] void* self, [[maybe_unused]] uint32_t which) {
    if constexpr (requires { &T::moment; }) {
      return static_cast<DistributionGlue*>(self)->plugin.moment(which);
    } else {
      return nullptr;
    }
  }

  static const void* extension([[maybe_unused]] const char* id) {
    if constexpr (requires { T::extension(id); }) {
      return T::extension(id);
    } else {
      return nullptr;
    }
  }

  static constexpr const char* other_names() {
    if constexpr (requires { T::other_names; }) {
      return T::other_names;
    } else {
      return nullptr;
    }
  }

  static constexpr uint32_t kind = PRUMO_KIND_DISTRIBUTION;
  static constexpr prumo_distribution functions{sizeof(prumo_distribution),
                                                other_names(),
                                                &fix,
                                                &transform,
                                                [](void* law) { delete static_cast<Law*>(law); },
                                                &moment,
                                                &transform_each};
  T plugin;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`,
/// `Law fix(const Parameters&) const` and, if it can, `const char* moment(uint32_t which) const`.
/// A Law has `mean`, `std`, and `double at(double u) const` or, for batches,
/// `void transform(size_t count, const double* u, double* x) const`. A discrete one also has
/// `const std::vector<double>& jumps() const`. Where fix() is dear, the class may speed up random
/// parameters with `double value_at(const Parameters&, double u) const`.
#define PRUMO_DISTRIBUTION(Class) PRUMO_DETAIL_ENTRY(prumo::detail::DistributionGlue<Class>)
