/* Processes in time. The distribution with PRUMO_TRAIT_TIME offers this extension, and so gives
 * meaning to a study's [process]. The functions need no instance, and any thread may call them. */
#ifndef PRUMO_EXT_PROCESS_H
#define PRUMO_EXT_PROCESS_H

#include <prumo/abi.h>

/* What the host takes of an answer. It copies what it is given. */
typedef struct prumo_process_sink {
  size_t size;
  void* context;
  void (*process)(void* context, const prumo_process* process);
  /* Of a fit: "mean" and "std", and any others. A dot nests: "residuals.skewness". */
  void (*figure)(void* context, const char* name, double value);
  void (*warn)(void* context, const char* message);
  prumo_status (*proceed)(void* context); /* PRUMO_ABORTED once the user has stopped the run */
} prumo_process_sink;

#define PRUMO_EXTENSION_PROCESS "prumo.process/1"
typedef struct prumo_process_law {
  size_t size;
  /* Completes a process of which only the coefficients are given. PRUMO_BAD_INPUT if it is not
   * stationary. */
  prumo_status (*complete)(const prumo_process* coefficients, const prumo_process_sink* sink,
                           prumo_error* error);
  /* Fits one of these orders to readings at equal steps. PRUMO_BAD_INPUT if they allow none. */
  prumo_status (*fit)(const double* readings, size_t count, size_t ar_count, size_t ma_count,
                      const prumo_process_sink* sink, prumo_error* error);
} prumo_process_law;

#endif
