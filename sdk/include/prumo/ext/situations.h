/* Lets a model turn each load combination into the situations that it stands for: the wind from
 * either side, the structure leaning either way, the live load on some spans only.
 *
 * The host asks before any evaluation, and puts the situations in every batch in place of the
 * combinations, in their order. So a code checks them as it checks any combination. */
#ifndef PRUMO_EXT_SITUATIONS_H
#define PRUMO_EXT_SITUATIONS_H

#include <prumo/abi.h>

typedef struct prumo_situation_request {
  size_t size;
  uint32_t sampled;
  uint32_t has_code;
  uint32_t own_kinds; /* the kinds of which the study gives its own combinations */
  size_t count;
  const prumo_combination* combinations;
  void* list;
  /* The host copies it. `factors` start with one for each load case; any more are the model's. */
  void (*add)(void* list, const prumo_combination* situation, size_t factor_count);
} prumo_situation_request;

/* From a model's prumo_plugin.extension. Only one instance is asked, so the others must learn all
 * that they need from a situation's factors. */
#define PRUMO_EXTENSION_SITUATIONS "prumo.situations/1"
typedef struct prumo_situations {
  size_t size;
  prumo_status (*expand)(void* self, const prumo_situation_request* request, prumo_error* error);
} prumo_situations;

#endif
