/* A check's working, for the report: where it governs, and its named terms.
 *
 * The host finds where a check governs for any code. It repeats the check with the `kind` of the
 * other combinations set to 0, and then with one station's effects at every station. A model says
 * where its stations are by the effect PRUMO_EFFECT_POSITION of ext/names.h. A code needs this
 * extension only to add terms, or to overrule the host. */
#ifndef PRUMO_EXT_WORKING_H
#define PRUMO_EXT_WORKING_H

#include <prumo/abi.h>

/* The distance of a station from its member's start, in m. */
#define PRUMO_EFFECT_POSITION "position"

typedef struct prumo_working {
  size_t size;
  size_t combination, station; /* as the host found them, or SIZE_MAX; the code may change them */
  void* context;
  /* `value` is in SI, and is shown in `unit`. The host copies the texts. */
  void (*term)(void* context, const char* name, double value, const char* unit);
} prumo_working;

#define PRUMO_EXTENSION_WORKING "prumo.working/1"
typedef struct prumo_explanation {
  size_t size;
  /* After a reporting batch of one point. Where a combination governs, the batch hides the others
   * of its kind. */
  prumo_status (*explain)(void* self, const prumo_batch* batch, const prumo_member* member,
                          uint32_t check, prumo_working* working, prumo_error* error);
} prumo_explanation;

#endif
