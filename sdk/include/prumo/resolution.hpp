#pragma once

#include <prumo/ext/black_box.h>

#include <prumo/host.hpp>

namespace prumo {

/// The relative error that rounding leaves in the outputs of the study's model, or 0.
inline double resolution_of(const Host& host) {
  const auto* table = host.extension<prumo_resolution>(PRUMO_EXTENSION_RESOLUTION);
  return table != nullptr ? table->of_model(host.context()) : 0;
}

}  // namespace prumo
