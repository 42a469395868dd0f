/* The kind `distribution`: the law of a random variable, as a map from a standard normal one.
 *
 * Its parameters are its options of the type PRUMO_OPTION_INPUT, which may follow the design and
 * other random variables. A study may truncate any law, with no help from its plugin. The host
 * creates one instance for each variable, and any thread may call these functions at once. */
#ifndef PRUMO_EXT_DISTRIBUTION_H
#define PRUMO_EXT_DISTRIBUTION_H

#include <prumo/abi.h>

/* As an option's unit: the dimension of the variable itself. For an analysis, any dimension. */
#define PRUMO_UNIT_OF_VARIABLE "*"

typedef struct prumo_marginal {
  size_t size;
  void* law; /* the plugin's, until the host releases it */
  double mean, std;
  /* Laws that differ only in location and scale may share a number, which spares the host work on
   * correlations. 0 if unknown. */
  uint64_t shape;
  /* Of a discrete law, else NULL: the u at which it steps to its next value, ascending. They last
   * as long as the law. */
  const double* jumps;
  size_t jump_count;
} prumo_marginal;

enum { PRUMO_MOMENT_MEAN = 0, PRUMO_MOMENT_STD = 1 };

typedef struct prumo_distribution {
  size_t size;
  const char* other_names; /* between bars, or NULL */
  /* The law for these values, by prumo_input's index. PRUMO_BAD_INPUT if there is none. */
  prumo_status (*fix)(void* self, const double* inputs, prumo_marginal* marginal,
                      prumo_error* error);
  /* x[i] is the quantile at the probability Phi(u[i]). `x` may be `u`. */
  void (*transform)(const void* law, size_t count, const double* u, double* x);
  void (*release)(void* law);
  /* A PRUMO_MOMENT_* as a formula of the parameters, such as "(min + max) / 2", or NULL. Without
   * it, a variable whose parameters follow the design needs a `nominal`. May itself be NULL. */
  const char* (*moment)(void* self, uint32_t which);
  /* As `transform`, where the parameters are random too: a column for each, by prumo_input's index.
   * An impossible law gives NaN. If this is NULL, the host calls `fix` for every point. */
  void (*transform_each)(void* self, const prumo_column* inputs, size_t count, const double* u,
                         double* x);
} prumo_distribution;

#endif
