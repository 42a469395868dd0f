/* Properties, effects and actions by name, beyond those that abi.h lists.
 *
 * A code declares what it needs, and a model what it gives. The same name gets the same number in
 * one run, and the number serves wherever abi.h takes one of its own. A study's codes are created
 * before its model, so a model can read from the study whatever a code has declared. */
#ifndef PRUMO_EXT_NAMES_H
#define PRUMO_EXT_NAMES_H

#include <prumo/abi.h>

enum { PRUMO_NAME_PROPERTY = 0, PRUMO_NAME_EFFECT = 1, PRUMO_NAME_ACTION = 2 };

/* The host owns it, and it outlives the instance. */
typedef struct prumo_name {
  size_t size;
  uint32_t number;
  const char* name;
  const char* unit;  /* the dimension, as a unit such as "MPa"; values are in SI */
  uint32_t by_code;  /* 1 if a code has declared it */
  uint32_t by_model; /* 1 if a model has */
} prumo_name;

/* From prumo_host.extension, with the host's context. For `create` alone. */
#define PRUMO_EXTENSION_NAMES "prumo.names/1"
typedef struct prumo_names {
  size_t size;
  /* `sort` is a PRUMO_NAME_*. The names of abi.h's own, such as "width" or "live", give their
   * numbers. Two plugins that give one name different dimensions stop the run. */
  prumo_status (*declare)(void* context, uint32_t sort, const char* name, const char* unit,
                          uint32_t* number);
  /* Those beyond abi.h's that have been declared so far; NULL past the last. */
  const prumo_name* (*declared)(void* context, uint32_t sort, size_t index);
} prumo_names;

#endif
