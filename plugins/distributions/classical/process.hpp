#pragma once

#include <prumo/ext/process.h>

namespace prumo::laws {

extern const prumo_process_law gaussian_arma;

}  // namespace prumo::laws
