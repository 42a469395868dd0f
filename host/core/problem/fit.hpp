#pragma once

#include "host/core/problem/symbols.hpp"
#include "host/core/study/history.hpp"

/// Laws that are fitted to data, by the plugins that offer ext/fit.h.
namespace prumo::host {

/// The values that a variable's `data` lists, or names the file of.
History read_data(const Value& spec, Symbols& symbols);
/// Gives the values the study's `unit`, unless their header has one.
void settle_unit(History& values, const Value& spec);

/// `spec` has what goes with a fit, such as `predictive`. The law's `fit` holds `count`,
/// `parameters` (each with `value`, `unit` and `error`), `log_likelihood` and `warnings`.
std::shared_ptr<Law> fit_to_data(const Plugin& plugin, Value spec, const History& sample,
                                 Symbols& symbols, uint8_t allowed);

}  // namespace prumo::host
