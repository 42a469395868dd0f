/* Tells a model more of an input that varies than that it does. */
#ifndef PRUMO_EXT_INPUTS_H
#define PRUMO_EXT_INPUTS_H

#include <prumo/abi.h>

/* From prumo_host.extension, with the host's context. For `create` alone. `input` is a
 * prumo_input's index. */
#define PRUMO_EXTENSION_INPUTS "prumo.inputs/1"
typedef struct prumo_inputs {
  size_t size;
  /* With each design variable at its start or the middle of its range, and each random variable at
   * its nominal value: enough to tell how a structure is laid out. */
  prumo_status (*typical)(void* context, uint32_t input, double* value);
  /* Calls `visit` with a number of its own for each random variable or process that it reads. */
  prumo_status (*random)(void* context, uint32_t input,
                         void (*visit)(void* data, uint32_t variable), void* data);
} prumo_inputs;

#endif
