#pragma once

#include "host/core/problem/space.hpp"

/// Derivatives of limit states, by batches of tangents.
namespace prumo::host {

/// The most directions in one batch of tangents; 0 if the model's batches are too small for any.
size_t most_directions(const Problem& problem, const Plan& plan);

/// Whether gradient_in_u() costs less than differences of g.
bool has_gradient_in_u(const Space& space, const Plan& plan);
/// Returns g of a plan with one target.
double gradient_in_u(const Space& space, const Plan& plan, const double* u, double* gradient);

/// A row for each target, by the free variables. False unless all of it is exact.
bool gradients_in_design(const Space& space, const Plan& plan, const double* u, double* gradients);

/// The step of a free variable that a batch of tangents takes from `x`. `resolution` is the
/// model's, as ext/black_box.h has it.
double step_from(const DesignVariable& variable, double x, double resolution);

}  // namespace prumo::host
