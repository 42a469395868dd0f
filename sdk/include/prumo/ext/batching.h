/* Tells a plugin that small batches are wasteful, because each calls into an interpreter. */
#ifndef PRUMO_EXT_BATCHING_H
#define PRUMO_EXT_BATCHING_H

#include <prumo/abi.h>

/* From prumo_host.extension, with the host's context. */
#define PRUMO_EXTENSION_BATCHING "prumo.batching/1"
typedef struct prumo_batching {
  size_t size;
  /* The points that a batch should have, or 0 if any number will do. It may change how fast a
   * result comes, never the result. */
  size_t (*least_points)(void* context);
} prumo_batching;

#endif
