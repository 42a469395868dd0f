#pragma once

#include <cstddef>

/// Far above real use. Past one, a refusal is quicker and clearer than running out of memory.
namespace prumo::host::limits {

inline constexpr size_t study_bytes = size_t{4} << 20;
inline constexpr size_t table_bytes = size_t{32} << 20;
inline constexpr size_t table_cells = 2'000'000;
inline constexpr size_t workbook_bytes = size_t{64} << 20;  // unpacked
inline constexpr size_t workbook_tags = 4 * table_cells;
inline constexpr size_t key_depth = 32;
inline constexpr size_t formula_length = 20'000;
inline constexpr size_t formula_depth = 200;  // brackets and the parameters behind names, together
inline constexpr size_t variables = 2'500;    // design, and random
inline constexpr size_t variable_values = 1'000'000;
inline constexpr size_t grid_values = 10'000'000;  // of all design variables
inline constexpr size_t system_parts = 10'000;
inline constexpr size_t system_comparisons = 100'000;  // of k-of-n systems: k times n
inline constexpr size_t matrix_cases = 1'000'000;
inline constexpr size_t process_steps = 100'000;
inline constexpr size_t process_order = 24;
inline constexpr size_t anova_terms = 2'000;
inline constexpr size_t threads = 1'024;

}  // namespace prumo::host::limits
