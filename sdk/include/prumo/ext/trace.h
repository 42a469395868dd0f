/* How a search or a rating went, for the report's plots. */
#ifndef PRUMO_EXT_TRACE_H
#define PRUMO_EXT_TRACE_H

#include <prumo/abi.h>

/* What the values of a row are. */
enum {
  PRUMO_TRACE_START = 1,      /* u, where a search for a design point begins */
  PRUMO_TRACE_STEP = 2,       /* u, after each of its steps */
  PRUMO_TRACE_ESTIMATE = 4,   /* the samples so far, Pf, and its standard error */
  PRUMO_TRACE_RUN = 8,        /* none: an optimizer begins afresh */
  PRUMO_TRACE_DESIGN = 16,    /* the variables of its next design; the host adds each one that it
                                 differentiates */
  PRUMO_TRACE_GENERATION = 32 /* the best and the mean objective of the feasible designs */
};

/* From prumo_host.extension. Only calls from within `rate` or `minimize` count, outside their
 * parallel loops. The host drops what no report will show. */
#define PRUMO_EXTENSION_TRACE "prumo.trace/1"
typedef struct prumo_trace {
  size_t size;
  void (*add)(void* context, uint32_t kind, const double* values, size_t count);
} prumo_trace;

#endif
