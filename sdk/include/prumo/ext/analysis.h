/* The kind `analysis`: a further question about a study. */
#ifndef PRUMO_EXT_ANALYSIS_H
#define PRUMO_EXT_ANALYSIS_H

#include <prumo/ext/service.h>

/* When an analysis runs. */
enum {
  PRUMO_AFTER_DESIGN = 0, /* once the study is solved, at its design; in each case of a matrix */
  PRUMO_INSTEAD_OF_DESIGN = 1, /* it poses the objectives itself, so the study needs none */
  PRUMO_OVER_MATRIX = 2        /* once, for all the cases of the matrix, which it runs itself */
};

/* A bit of prumo_input's `varies`: the formula reads a beta or a Pf, so only a case evaluates it.
 */
enum { PRUMO_VARIES_WITH_RATING = 4 };

typedef struct prumo_case_order {
  size_t size;
  size_t index; /* among the cases */
  size_t setting_count;
  const char* const* settings; /* "KEY=VALUE" sets a dotted key, and "KEY" removes it */
  size_t constraint_count;
  const char* const* constraints; /* added to the study's */
  /* NULL, or the free variables of the service: a start, with NaN for none. It gets the design. */
  double* x;
} prumo_case_order;

/* The study without its analysis. Valid during the call that it is given to, from any thread. Only
 * the node_ functions of prumo_host read its trees. */
typedef struct prumo_cases {
  size_t size;
  void* context;
  size_t count;            /* 1, or under PRUMO_OVER_MATRIX the matrix's */
  const prumo_node* study; /* of the first case, which the service describes too */
  /* Solves, rates and judges a case as `prumo run` would, and lends the result to `take`. Beside
   * the keys of the JSON it has `settings`, and a `name` for messages. */
  prumo_status (*run)(void* context, const prumo_case_order* order,
                      void (*take)(void* data, const prumo_node* result), void* data);
} prumo_cases;

typedef struct prumo_analysis {
  size_t size;
  uint32_t stage;
  /* Refuses a study that it cannot answer, before any work is done. May be NULL. */
  prumo_status (*check)(void* self, const prumo_service* service, const prumo_cases* cases,
                        prumo_error* error);
  /* The answer is a JSON object, which the result holds under "analysis". The host reads two of its
   * keys: `status`, which can only worsen the run's, and `display`, for the terminal and the
   * report. The manual's page on plugins has their form. */
  prumo_status (*analyse)(void* self, const prumo_service* service, const prumo_cases* cases,
                          const char** json, prumo_error* error);
} prumo_analysis;

#endif
