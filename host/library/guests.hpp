#pragma once

#include <prumo.h>

#include "host/core/registry/registry.hpp"

namespace prumo::host {

/// Adds the functions and plugins that a client brings with its job.
void admit(const prumo_guests& guests, Registry& registry);

}  // namespace prumo::host
