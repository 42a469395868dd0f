/* The ways to fail that apply to a structure and were not checked. They stand in the result.
 *
 * An extension of a code or a model. A code without it is reported as silent. */
#ifndef PRUMO_EXT_UNCHECKED_H
#define PRUMO_EXT_UNCHECKED_H

#include <prumo/abi.h>

/* The host copies the texts, and merges the entries that share a name and a reason. */
typedef struct prumo_unchecked_list {
  size_t size;
  void* context;
  /* `name` is in snake_case. `member` is a member's name, or "" for the whole structure. */
  void (*add)(void* context, const char* name, const char* why, const char* member);
} prumo_unchecked_list;

#define PRUMO_EXTENSION_UNCHECKED "prumo.unchecked/1"
typedef struct prumo_unchecked {
  size_t size;
  /* After a reporting batch of one point. A code is called for each of its members; a model is
   * called once, with NULL for `member`. PRUMO_UNSUPPORTED says that the plugin is silent. */
  prumo_status (*list)(void* self, const prumo_batch* batch, const prumo_member* member,
                       const prumo_unchecked_list* list, prumo_error* error);
} prumo_unchecked;

#endif
