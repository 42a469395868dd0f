/* Exact derivatives of a model or a code, in forward mode.
 *
 * Both are called as `evaluate` and `check` are, but on a batch of tangents: in every column, and
 * in every row of effects, point 0 holds a value and each later point its derivative along one
 * direction. A column with step 0 is a constant. The directions are short: value + derivative is a
 * point that suits a forward difference, so a plugin may take differences for some of its work.
 *
 * Either may return PRUMO_UNSUPPORTED for any call. The host then takes differences on that call
 * alone, and only along the directions that reach it. */
#ifndef PRUMO_EXT_DERIVATIVES_H
#define PRUMO_EXT_DERIVATIVES_H

#include <prumo/abi.h>

/* In a sampled batch the directions may move the design too. A model that keeps anything from its
 * latest unsampled batch must refuse a sampled one. */
#define PRUMO_EXTENSION_MODEL_DERIVATIVES "prumo.model-derivatives/1"
typedef struct prumo_model_derivatives {
  size_t size;
  prumo_status (*differentiate)(void* self, const prumo_model_call* call, prumo_error* error);
} prumo_model_derivatives;

#define PRUMO_EXTENSION_CODE_DERIVATIVES "prumo.code-derivatives/1"
typedef struct prumo_code_derivatives {
  size_t size;
  prumo_status (*differentiate)(void* self, const prumo_batch* batch, const prumo_member* member,
                                const prumo_check_result* results, size_t count,
                                prumo_error* error);
} prumo_code_derivatives;

#endif
