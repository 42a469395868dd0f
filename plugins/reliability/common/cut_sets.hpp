#pragma once

#include <optional>
#include <prumo/reliability.hpp>

#include "vectors.hpp"

/// A limit state as a series of cut sets. A cut set fails where all its members do.
namespace prumo::reliability {

/// A part of a system, or a piece of a formula. Its margin is (g - shift) / scale.
struct Member {
  LimitState state;
  double scale = 1;
  double shift = 0;

  bool is_condition() const { return state.system() == PRUMO_CONDITION; }
};

using CutSet = std::vector<Member>;

enum class Split { parts, parts_and_pieces };

/// Nothing if there are more than `most`. Systems below `depth` levels stay whole.
std::optional<std::vector<CutSet>> find_cut_sets(const LimitState& state, Split split, size_t most,
                                                 size_t depth = SIZE_MAX);

/// For a method that needs one search for each. Throws InputError if a system has too many.
std::vector<CutSet> all_cut_sets(const LimitState& state, Split split);

/// The finest split into at most `most` sets, each balanced. At worst it is the state itself.
std::vector<CutSet> affordable_cut_sets(const LimitState& state, size_t most,
                                        uint64_t& evaluations);

/// The standard deviation of g, roughly; 0 if g is flat.
double scatter_of(const LimitState& state, uint64_t& evaluations);

/// Scales the members of a set of several by their scatter, so that their units do not matter.
void balance(CutSet& set, uint64_t& evaluations);

/// The greatest of the members' margins. A member that cannot be evaluated counts as failed, so
/// the result is NaN only where no member holds.
void evaluate(const CutSet& set, size_t count, const double* u, double* g, Vector& spare);

}  // namespace prumo::reliability
