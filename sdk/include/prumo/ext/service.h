/* What the host does for the kinds `strategy` and `analysis`: it evaluates g(x, u), rates
 * and minimizes. A design x holds the free variables, in the order of `variables`. */
#ifndef PRUMO_EXT_SERVICE_H
#define PRUMO_EXT_SERVICE_H

#include <prumo/abi.h>

enum {
  PRUMO_METHOD_OWN = 0,     /* the one that rates this limit state */
  PRUMO_METHOD_DEFAULT = 1, /* the usual one, which is quick */
  PRUMO_METHOD_VERIFIER = 2 /* the one that gives its second opinion */
};

typedef struct prumo_method_info {
  size_t size;
  const char* name;
  uint32_t traits;
  uint32_t inverts; /* 1 if it has PRUMO_EXTENSION_INVERSE */
} prumo_method_info;

typedef struct prumo_limit_state_info {
  size_t size;
  const char* name;
  double target_beta;  /* of each member; NaN for none */
  size_t member_count; /* 1, or for a check the members that have it */
  size_t dimension;
  const char* const* variable_names; /* of the random variables behind u */
  uint32_t is_correlated;
  size_t process_count;
  size_t steps; /* these three as in prumo_limit_state */
  uint32_t system;
  double effort;
  size_t method_count;
  const prumo_method_info* const* methods; /* by PRUMO_METHOD_*; NULL where there is none */
  /* By free variable: 1 if g or the model reads it, 0 if it acts only through a distribution. */
  const uint8_t* reads_design;
} prumo_limit_state_info;

/* One design, with the distributions that it gives. */
typedef struct prumo_design prumo_design;

typedef struct prumo_rating_order {
  size_t size;
  size_t limit_state;
  size_t member;
  uint32_t method;  /* a PRUMO_METHOD_* */
  double invert_at; /* the beta of an inverse analysis; NaN for a rating */
  double shift;     /* taken from g */
  const prumo_rating_request* request;
} prumo_rating_order;

/* Valid during the call that it is given to. Any thread may use it, but for `minimize`. */
typedef struct prumo_service {
  size_t size;
  void* context;
  const prumo_host* host; /* the one that the plugin was created with */
  uint64_t seed;
  size_t variable_count;
  const prumo_variable* variables;
  /* A strategy's first guess, or the design that an analysis is of. */
  const double* design;
  /* The study's; then for an analysis each formula that it has read as an input, whose index is the
   * prumo_input's. */
  size_t limit_state_count;
  const prumo_limit_state_info* const* limit_states;
  /* The objective, with the constraints and checks but no targets. NULL if nothing is free. */
  const prumo_design_problem* problem;

  prumo_status (*open)(void* context, const double* x, prumo_design** design);
  void (*close)(prumo_design* design);
  /* g of member m at point i goes to g[m * count + i]. `z` has a column for each process, or is
   * NULL for their means; the step is the last. */
  prumo_status (*evaluate)(const prumo_design* design, size_t limit_state, size_t count,
                           const double* u, const double* z, double* g);
  /* Lends the rating to `take`. */
  prumo_status (*rate)(const prumo_design* design, const prumo_rating_order* order,
                       void (*take)(void* data, const prumo_rating* rating), void* data);
  /* Runs the study's optimizer on `problem`, or on a problem that the plugin has made of it. The
   * note is valid until the next call. */
  prumo_status (*minimize)(void* context, const prumo_design_problem* problem,
                           prumo_optimum* optimum);
  /* The random variables of a limit state at one point u, in SI. */
  prumo_status (*physical)(const prumo_design* design, size_t limit_state, const double* u,
                           double* values);
  /* 1 inside a task of a parallel loop. There the order of calls varies, so what is learnt in one
   * must not reach another. */
  uint32_t (*in_parallel_task)(void* context);
  /* The exact derivatives of g in the design at one point u: that of member `first + m` by variable
   * j goes to gradients[m * variable_count + j]. `count` is 1, or all the members. It answers
   * PRUMO_UNSUPPORTED where the model has none, or a distribution follows the design. */
  prumo_status (*differentiate)(const prumo_design* design, size_t limit_state, size_t first,
                                size_t count, const double* u, double* gradients);
  /* The effort of one design's objective alone, and of its constraints, as a limit state's. */
  double objective_effort;
  double constraint_effort;
} prumo_service;

/* ---- Strategies: how targets of reliability enter an optimization ---------------------------- */

typedef struct prumo_solution {
  size_t size;
  double* x;         /* the host's array; it comes with the start, NaN where there is none */
  uint32_t refining; /* from the host: 1 if that start is the solution of an earlier call */
  uint32_t outcome;  /* as in prumo_optimum */
  uint32_t feasible; /* by the strategy's own reckoning */
  const char* used;  /* the names of the strategies that it came to use, or NULL for its own */
  const char* note;  /* why it has not converged, or NULL */
} prumo_solution;

/* The host's rating of one member at the strategy's solution. */
typedef struct prumo_finding {
  size_t size;
  size_t limit_state;
  size_t member;
  double beta;
  double error;        /* its standard error; 0 if it is not sampled */
  uint32_t method;     /* the PRUMO_METHOD_* that it is due to */
  const double* point; /* a design point or a likely failure, or NULL */
} prumo_finding;

typedef struct prumo_strategy {
  size_t size;
  prumo_status (*solve)(void* self, const prumo_service* service, prumo_solution* solution,
                        prumo_error* error);
  /* Sets `again` to 1 if another call of `solve` would now do better. May be NULL. */
  prumo_status (*learn)(void* self, const prumo_service* service, const double* x,
                        const prumo_finding* const* findings, size_t count, uint32_t* again,
                        prumo_error* error);
} prumo_strategy;

#endif
