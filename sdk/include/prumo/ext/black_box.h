/* A model that is only a function of its inputs, and whose outputs are rounded. */
#ifndef PRUMO_EXT_BLACK_BOX_H
#define PRUMO_EXT_BLACK_BOX_H

#include <prumo/abi.h>

/* An extension of a model. Its samples do not depend on its latest design, so the host evaluates no
 * design only to prepare them. */
#define PRUMO_EXTENSION_BLACK_BOX "prumo.black-box/1"
typedef struct prumo_black_box {
  size_t size;
  /* The relative error that rounding leaves in an output: 1e-6 for 7 digits. Differences then take
   * steps of about its square root. */
  double (*resolution)(void* self);
} prumo_black_box;

/* From prumo_host.extension, with the host's context, for any plugin that takes differences. */
#define PRUMO_EXTENSION_RESOLUTION "prumo.resolution/1"
typedef struct prumo_resolution {
  size_t size;
  /* That of the study's model; 0 if there is none, or it declares none. From any thread. */
  double (*of_model)(void* context);
} prumo_resolution;

#endif
