/* Fitting a law to a sample. A distribution that offers this extension takes `data` in a study, and
 * joins the comparison of `prumo fit`. The function needs no instance, and any thread may call it.
 */
#ifndef PRUMO_EXT_FIT_H
#define PRUMO_EXT_FIT_H

#include <prumo/ext/distribution.h>

/* Independent values, all finite, in any one unit. */
typedef struct prumo_sample {
  size_t size;
  size_t count;
  const double* values;
  /* 1 asks for the law of one more value, which takes in how unsure the parameters are. */
  uint32_t predictive;
  double cov; /* of a predictive law: the coefficient of variation if it is known, else NaN */
} prumo_sample;

typedef struct prumo_fitted_parameter {
  const char* name; /* an option of the law */
  const char* unit; /* PRUMO_UNIT_OF_VARIABLE for the sample's, or "" */
  double value;
  double error; /* the standard error, or NaN */
} prumo_fitted_parameter;

typedef struct prumo_fit {
  size_t size;
  const char* law; /* the distribution that takes the parameters; NULL for this one */
  size_t parameter_count;
  const prumo_fitted_parameter* parameters;
  double log_likelihood; /* at its maximum; NaN for a predictive law */
  size_t warning_count;
  const char* const* warnings;
} prumo_fit;

#define PRUMO_EXTENSION_FIT "prumo.fit/1"
typedef struct prumo_fitter {
  size_t size;
  /* Calls `take` once, which copies what it needs. PRUMO_BAD_INPUT if there is no such fit. */
  prumo_status (*fit)(const prumo_sample* sample, void (*take)(void* data, const prumo_fit* fit),
                      void* data, prumo_error* error);
} prumo_fitter;

#endif
