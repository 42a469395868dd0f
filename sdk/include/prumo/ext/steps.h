/* A check's calculation, step by step, for the report.
 *
 * The host evaluates each formula itself, and shows a calculation only if it arrives at the demand
 * and the capacity that the code's `check` gave. It is asked for only when a report is made. */
#ifndef PRUMO_EXT_STEPS_H
#define PRUMO_EXT_STEPS_H

#include <prumo/abi.h>

typedef struct prumo_step {
  size_t size;
  const char* name;
  /* As a study writes one, over the names of earlier steps; "" for a given value. */
  const char* formula;
  /* In SI. NaN leaves it to the formula. A formula that gives another value is not shown. */
  double value;
  const char* unit; /* to show it in */
  const char* note; /* a clause, or how the value was found; may be "" */
  uint32_t aside;   /* 1 shows it even if neither the demand nor the capacity needs it */
} prumo_step;

typedef struct prumo_steps {
  size_t size;
  size_t combination; /* under which the check governs, or SIZE_MAX */
  double demand, capacity;
  void* context;
  /* A calculation ends with a step named "demand" and then one named "capacity". Another may
   * follow, as for the other face of a beam; the first that fits is shown. The host copies all. */
  void (*add)(void* context, const prumo_step* step);
} prumo_steps;

#define PRUMO_EXTENSION_STEPS "prumo.steps/1"
typedef struct prumo_calculation {
  size_t size;
  /* After a reporting batch of one point, with all its combinations. A model may offer this for
   * its own checks: `member` is then NULL, and `check` is the output that is the demand. */
  prumo_status (*calculate)(void* self, const prumo_batch* batch, const prumo_member* member,
                            uint32_t check, const prumo_steps* steps, prumo_error* error);
} prumo_calculation;

#endif
