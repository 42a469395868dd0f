/* Lets a model and its code rule out a whole box of concrete beams together, for an exact search.
 *
 * The model tells the ranges of a member's sizes and bars, and the least that it must carry. The
 * code tells how far its checks must at least be used. Each claim must hold for every design of the
 * box, also between the values of a discrete variable: a false one makes a false proof. */
#ifndef PRUMO_EXT_BEAM_BOUNDS_H
#define PRUMO_EXT_BEAM_BOUNDS_H

#include <prumo/abi.h>

/* The bars along one face. Distances are from that face to their axes. */
typedef struct prumo_face_box {
  prumo_interval area;
  prumo_interval centroid;
  prumo_interval outermost, innermost;
} prumo_face_box;

/* What the envelope of one kind of combination reaches at least. */
typedef struct prumo_least_effects {
  double moment;     /* sagging */
  double shear;      /* a magnitude */
  double deflection; /* downwards, times EI */
} prumo_least_effects;

/* Rectangular beams on a simple span, without axial force or torque. */
typedef struct prumo_beam_box {
  size_t size;
  const prumo_member_info* info;
  size_t property_count;
  const prumo_interval* properties; /* by property; NaN where the model gives none */
  prumo_face_box bottom, top;
  size_t kind_count;
  const prumo_least_effects* effects; /* [k] is of the kind 1 << k */
} prumo_beam_box;

/* Of a code. Either function may answer PRUMO_UNSUPPORTED, if it knows nothing of this box. */
#define PRUMO_EXTENSION_CODE_BEAM_BOUNDS "prumo.code-beam-bounds/1"
typedef struct prumo_code_beam_bounds {
  size_t size;
  /* Holds all that prumo_code.derive gives in the box. A gap needs only the box's properties. */
  prumo_status (*derive)(void* self, const prumo_beam_box* box, uint32_t property,
                         prumo_interval* range, prumo_error* error);
  /* At every design of the box, one of these checks has at least this utilisation. */
  prumo_status (*check)(void* self, const prumo_beam_box* box, const uint32_t* ids, size_t count,
                        double* utilisation, prumo_error* error);
} prumo_code_beam_bounds;

typedef struct prumo_beam_bounds_call {
  size_t size;
  const prumo_interval* inputs;
  prumo_interval* outputs;
  size_t combination_count;
  const prumo_combination* combinations;
  void* context;
  /* The code's. */
  prumo_status (*derive)(void* context, const prumo_beam_box* box, uint32_t property,
                         prumo_interval* range);
  /* Sets `fails` to 1 if no design of the box passes the member's checks, and else to 0. */
  prumo_status (*judge)(void* context, size_t member, const prumo_beam_box* box, uint32_t* fails);
} prumo_beam_bounds_call;

/* Of a model: as prumo_bounds, in whose place the host calls it if the study's one code has the
 * extension above. The host reads the model's own checks from the outputs. */
#define PRUMO_EXTENSION_MODEL_BEAM_BOUNDS "prumo.model-beam-bounds/1"
typedef struct prumo_model_beam_bounds {
  size_t size;
  prumo_status (*bound)(void* self, const prumo_beam_bounds_call* call, prumo_error* error);
} prumo_model_beam_bounds;

#endif
