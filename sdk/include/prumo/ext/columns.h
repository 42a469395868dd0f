/* The numbers of a catalogue variable, so that an optimizer can tell which rows are alike. The
 * variable's values are the rows, counted from 0. */
#ifndef PRUMO_EXT_COLUMNS_H
#define PRUMO_EXT_COLUMNS_H

#include <prumo/abi.h>

/* From prumo_host.extension, with the host's context. Any thread may call, during `minimize`. */
#define PRUMO_EXTENSION_COLUMNS "prumo.columns/1"
typedef struct prumo_columns {
  size_t size;
  /* A number for each row, in SI, which the host owns and which outlives the instance. NULL past
   * the last column, and for a variable that is no catalogue. */
  const double* (*column)(void* context, const char* variable, size_t index);
} prumo_columns;

#endif
