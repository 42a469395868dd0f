/* Tells the host which of a model's inputs are strengths of materials.
 *
 * A code's checks take characteristic strengths. So a random variable that feeds such an input, and
 * has no `nominal`, takes its lower characteristic value in place of its mean. */
#ifndef PRUMO_EXT_STRENGTHS_H
#define PRUMO_EXT_STRENGTHS_H

#include <prumo/abi.h>

/* From prumo_host.extension, with the host's context. For `create` alone. */
#define PRUMO_EXTENSION_STRENGTHS "prumo.strengths/1"
typedef struct prumo_strengths {
  size_t size;
  prumo_status (*declare)(void* context, uint32_t input); /* a prumo_input's index */
  /* The same, but such a variable stays at its mean, and the result's `unchecked` says so. */
  prumo_status (*declare_as_given)(void* context, uint32_t input);
} prumo_strengths;

#endif
