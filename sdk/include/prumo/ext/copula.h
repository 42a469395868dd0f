/* Copulas of two variables. Any distribution may offer some, and a study's `copula` then finds them
 * by name. The functions need no instance, and any thread may call them. */
#ifndef PRUMO_EXT_COPULA_H
#define PRUMO_EXT_COPULA_H

#include <prumo/abi.h>

/* A family with one parameter, which is the same if its two variables change places. */
typedef struct prumo_copula {
  const char* name;
  double min, max; /* of the parameter */
  /* The normal score z of one variable, from that of the other and an independent standard normal
   * u: Rosenblatt's transformation, inverted. */
  void (*condition)(double parameter, size_t count, const double* given, const double* u,
                    double* z);
} prumo_copula;

#define PRUMO_EXTENSION_COPULAS "prumo.copulas/1"
typedef struct prumo_copulas {
  size_t size;
  size_t count;
  const prumo_copula* families;
} prumo_copulas;

#endif
