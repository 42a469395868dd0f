// The bundled laws share a library, which loads sooner than one for each would.
#include "parametric.hpp"
#include "piecewise.hpp"

namespace prumo::laws {
namespace {

constexpr size_t family_count = static_cast<size_t>(Family::log_student) + 1;

template <Family family>
struct Classical : Parametric {
  static constexpr const char* other_names = family == Family::normal      ? "gaussian"
                                             : family == Family::lognormal ? "log-normal"
                                             : family == Family::gumbel    ? "gumbel-max"
                                             : family == Family::frechet   ? "fréchet"
                                                                           : "";
  static Info info() { return Parametric::info(family); }
  static const void* extension(const char* id) { return Parametric::extension(family, id); }

  explicit Classical(const Node& options) : Parametric(family, options) {}
};

template <class Law>
const prumo_plugin* plugin_of() {
  return detail::library<detail::DistributionGlue<Law>>()->plugins[0];
}

template <size_t... families>
const prumo_library* library_of(std::index_sequence<families...> /*unused*/) {
  static const prumo_plugin* const plugins[] = {
      plugin_of<Classical<static_cast<Family>(families)>>()..., plugin_of<Triangular>(),
      plugin_of<Discrete>(), plugin_of<Tabulated>()};
  static const prumo_library entry{sizeof entry, PRUMO_ABI_VERSION, std::size(plugins), plugins};
  return &entry;
}

}  // namespace
}  // namespace prumo::laws

extern "C" PRUMO_EXPORT const prumo_library* prumo_entry() {
  using namespace prumo::laws;
  return library_of(std::make_index_sequence<family_count>());
}
