#pragma once

#include "host/core/problem/symbols.hpp"

/// How random variables depend on each other, beside Pearson's correlations.
namespace prumo::host {

/// The variables that the first two items of a list name, the earlier first.
std::pair<size_t, size_t> read_pair(const Value& list, const Symbols& symbols);
/// Throws if Nataf's model cannot give this variable a Pearson correlation.
void refuse_pearson(const Value& pair, const RandomVariable& variable, const Marginal& law);
/// Sets the variables' links and groups.
void read_copulas(const Value& list, const std::vector<internal::CorrelatedPair>& correlations,
                  Symbols& symbols);

/// Reorders a discrete law that would hide a value from sampling, so that it is no longer monotone.
/// A copula needs the order, and gets a warning instead.
void expose_rare_values(const RandomVariable& variable, Marginal& law, Context& context);

/// Adds those that must be drawn before these. The list ascends.
void add_parents(const std::vector<RandomVariable>& all, std::vector<size_t>& used);
/// Whether any of these is drawn given another of them.
bool have_parents(const std::vector<RandomVariable>& all, const std::vector<size_t>& used);

}  // namespace prumo::host
