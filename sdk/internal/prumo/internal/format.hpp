#pragma once

// fmt::format, by the lightest header that has it: format.h doubles the time to compile a file.
#include <fmt/core.h>
#if FMT_VERSION >= 110000
#include <fmt/format.h>
#endif
