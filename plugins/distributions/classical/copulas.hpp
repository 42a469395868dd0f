#pragma once

#include <prumo/ext/copula.h>

namespace prumo::laws {

extern const prumo_copulas classical_copulas;

}  // namespace prumo::laws
