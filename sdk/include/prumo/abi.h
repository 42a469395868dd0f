/* The Prumo plugin ABI: everything that crosses between the host and a plugin.
 *
 * - Numbers are doubles in SI units. NaN marks a point that cannot be evaluated, or a figure that
 *   does not exist. Text is UTF-8 and ends in a zero byte.
 * - A struct that starts with `size` may grow at its end: read a later field only if PRUMO_HAS says
 *   so. Structs without `size` never change. Enumerations only gain values.
 * - One thread at a time uses an instance; the host creates one for each thread that needs it.
 * - Arguments are borrowed for the call. What an instance hands out stays its own, and is valid
 *   until the next call of the same function on it.
 * - Extensions, and the kinds distribution, strategy and analysis, have their headers in ext/. */
#ifndef PRUMO_ABI_H
#define PRUMO_ABI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PRUMO_ABI_VERSION 1
#define PRUMO_EXPORT __attribute__((visibility("default")))
#define PRUMO_HAS(type, pointer, field) \
  ((pointer)->size >= offsetof(type, field) + sizeof((pointer)->field))

/* ---- Status ---------------------------------------------------------------------------------- */

typedef int32_t prumo_status;
enum {
  PRUMO_OK = 0,
  PRUMO_BAD_INPUT = 1,  /* the study is at fault; the error says how to mend it */
  PRUMO_FAILED = 2,     /* the plugin is at fault; the error says why */
  PRUMO_ABORTED = 3,    /* the host has its reason: clean up and return this status too */
  PRUMO_UNSUPPORTED = 4 /* only where a function's comment allows it */
};

/* A value of the study. The host owns it, and it outlives the instance. */
typedef struct prumo_node prumo_node;

typedef struct prumo_error {
  const prumo_node* node; /* the value to blame, or NULL; the host adds its file, line and key */
  char message[1024];
} prumo_error;

/* Point i of a batch is values[i * step]. step is 1, or 0 when all points share one value. */
typedef struct prumo_column {
  const double* values;
  size_t step;
} prumo_column;

/* ---- Options and host services --------------------------------------------------------------- */

enum {
  PRUMO_OPTION_FLAG = 0,
  PRUMO_OPTION_INTEGER = 1,
  PRUMO_OPTION_NUMBER = 2, /* a constant */
  PRUMO_OPTION_TEXT = 3,
  PRUMO_OPTION_INPUT =
      4, /* of a model or a distribution: a formula that may differ from point to point */
  PRUMO_OPTION_DATA = 5 /* a list or a table that the plugin reads itself */
};

typedef struct prumo_option {
  const char* name; /* dots nest: "bottom.count" */
  uint32_t type;
  uint32_t required;
  const char* unit;     /* the dimension, as a unit such as "kN/m"; "" for a pure number */
  const char* fallback; /* the default as a study would write it, or "" */
  const char* choices;  /* the allowed values between bars, "I|II|III", or "" */
  double min, max;      /* checked on constants */
  const char* help;
} prumo_option;

enum {
  PRUMO_NODE_FLAG = 0,
  PRUMO_NODE_NUMBER = 1,
  PRUMO_NODE_TEXT = 2,
  PRUMO_NODE_LIST = 3,
  PRUMO_NODE_TABLE = 4
};

enum { PRUMO_VARIES_WITH_DESIGN = 1, PRUMO_VARIES_WITH_SAMPLE = 2 };

typedef struct prumo_input {
  uint32_t index;  /* its column in every batch */
  uint32_t varies; /* PRUMO_VARIES_* bits; 0 for a constant */
  double value;    /* the constant, else NaN */
} prumo_input;

typedef prumo_status (*prumo_task)(void* data, size_t index, uint32_t thread);

/* Valid for the life of the instance. The functions on nodes are for `create` alone. A key that
 * `create` never asks for is reported to the user as unknown. */
typedef struct prumo_host {
  size_t size;
  void* context;
  uint32_t (*node_type)(const prumo_node* node);
  size_t (*node_count)(const prumo_node* node); /* items of a list, or keys of a table */
  const prumo_node* (*node_item)(const prumo_node* node, size_t index); /* in the user's order */
  const char* (*node_key)(const prumo_node* node);
  const prumo_node* (*node_child)(const prumo_node* node, const char* key); /* NULL if absent */
  const char* (*node_text)(const prumo_node* node); /* a flag or a number too, as written */
  /* Reads a number or a formula with the dimension of `unit`. A plain number is in `bare_unit`, a
   * node that holds a unit's name; with NULL it is refused unless `unit` is "". */
  prumo_status (*read_number)(void* context, const prumo_node* node, const char* unit,
                              const prumo_node* bare_unit, double* value);
  prumo_status (*read_input)(void* context, const prumo_node* node, const char* unit,
                             const prumo_node* bare_unit, prumo_input* input);
  /* Gives a list of tables, from a list of tables, a list of lists in the order of `columns`
   * ("id|x|y|z"), or the name of a CSV file. Empty cells are absent keys. */
  prumo_status (*read_rows)(void* context, const prumo_node* node, const char* columns,
                            const prumo_node** rows);

  /* From any thread. */
  void (*warn)(void* context, const char* message);
  /* Returns PRUMO_ABORTED when the user has interrupted the run. */
  prumo_status (*progress)(void* context, double done, double total);
  uint32_t thread_count;
  /* Runs task(data, i, thread) for each i below count. No two running tasks of one call share a
   * `thread`, which is below thread_count. Returns the status of a task that failed. */
  prumo_status (*parallel_for)(void* context, size_t count, prumo_task task, void* data);
  const void* (*extension)(void* context, const char* id); /* NULL if unknown */
} prumo_host;

/* ---- Optimizers ------------------------------------------------------------------------------ */

typedef struct prumo_variable {
  const char* name;
  double min, max;
  double start;         /* NaN if the study gives none */
  size_t value_count;   /* 0 for a continuous variable */
  const double* values; /* ascending; points between them can be evaluated, as a relaxation */
} prumo_variable;

/* Matrices hold one column after another: variable j of point i is x[j * count + i]. */
typedef struct prumo_design_batch {
  size_t size;
  size_t count;
  const double* x;
  double* objective;
  double* constraints; /* NULL asks for the objective alone, which may be far cheaper */
  /* NaN asks for every constraint. Otherwise only feasible points with an objective below this
   * matter: the host may leave the others early, with some constraint above the tolerance. */
  double cutoff;
} prumo_design_batch;

/* Constraints are scaled to about 1. An inequality holds when c <= tolerance, an equality when
 * |c| <= tolerance. The functions may be called from several threads, and use threads too. */
typedef struct prumo_design_problem {
  size_t size;
  void* context;
  uint64_t seed;
  size_t variable_count;
  const prumo_variable* variables;
  size_t constraint_count;
  size_t equality_count; /* the first constraints are the equalities */
  double tolerance;
  uint32_t expensive; /* 1 if the constraints of each point need reliability analyses */
  uint32_t noisy;     /* 1 if they come from sampling, and so move in small steps */
  uint32_t refining;  /* 1 if the start is the optimum of a nearly identical problem */
  prumo_status (*evaluate)(void* context, const prumo_design_batch* batch);
  /* values: the objective, then each constraint. gradients: a row of variable_count for each. */
  prumo_status (*differentiate)(void* context, const double* x, double* values, double* gradients);
  /* A number that no feasible point of the box undercuts: -inf if nothing is known, +inf if no
   * point of it is feasible. */
  prumo_status (*bound)(void* context, const double* lower, const double* upper, double* least);
  /* Adds the best point so far to the history. One thread at a time. */
  prumo_status (*record)(void* context, uint64_t evaluations, double objective, double violation);
} prumo_design_problem;

enum { PRUMO_NOT_CONVERGED = 0, PRUMO_CONVERGED = 1, PRUMO_PROVEN = 2 };

typedef struct prumo_optimum {
  size_t size;
  double* x; /* the host's array: the best point, or the least infeasible one */
  uint32_t outcome;
  uint64_t evaluations;
  const char* note; /* how the point was found, in a sentence, or NULL */
} prumo_optimum;

typedef struct prumo_optimizer {
  size_t size;
  prumo_status (*minimize)(void* self, const prumo_design_problem* problem, prumo_optimum* optimum,
                           prumo_error* error);
} prumo_optimizer;

/* ---- Reliability methods --------------------------------------------------------------------- */

/* A stationary process of mean 0 and variance 1: z_t = sum ar_i z_t-i + e_t + sum ma_j e_t-j. */
typedef struct prumo_process {
  size_t ar_count, ma_count;
  const double *ar, *ma;
  double innovation_std;
  /* F, by rows, square of order ar_count + ma_count. For independent standard normal w, F w is a
   * draw of (z_0, z_-1, ..., e_0, e_-1, ...) from the stationary law. Steps count from 1. */
  const double* start_factor;
} prumo_process;

enum { PRUMO_SINGLE = 0, PRUMO_SERIES = 1, PRUMO_PARALLEL = 2 };

/* Failure is g <= 0. Variable j of point i is u[j * count + i]. Call from any thread; a call runs
 * on the calling thread alone. */
typedef struct prumo_limit_state {
  size_t size;
  void* context;
  uint64_t seed;
  size_t dimension;
  prumo_status (*evaluate)(void* context, size_t count, const double* u, double* g);
  /* The same, with the variables linear in z: only their means and covariances count. */
  prumo_status (*evaluate_linear)(void* context, size_t count, const double* z, double* g);
  /* A system's g is the least (series) or greatest (parallel) of its parts, which share its u. */
  uint32_t system;
  size_t part_count;
  const struct prumo_limit_state* const* parts;
  /* With processes or the step number, g is evaluated one step at a time. z holds a column for
   * each process. `steps` is 0 for a limit state that knows no time. */
  size_t steps;
  size_t process_count;
  const prumo_process* processes;
  uint32_t uses_step;
  prumo_status (*evaluate_step)(void* context, size_t count, const double* u, const double* z,
                                size_t step, double* g);
  /* A single g whose formula has min, max, abs or if, as a system of smooth parts that fails where
   * g does. The parts' values need not be g's. NULL if g is in one piece, or has too many. */
  const struct prumo_limit_state* pieces;
  uint32_t too_many_pieces;
  /* Evaluating one point takes about this many times the work of a short formula. It is an estimate
   * from the problem's size, never a measured time, so a budget that follows it is repeatable. */
  double effort;
  /* g at one point, and its gradient in u. NULL where differences of `evaluate` are as cheap. */
  prumo_status (*differentiate)(void* context, const double* u, double* g, double* gradient);
} prumo_limit_state;

typedef struct prumo_rating_request {
  size_t size;
  /* 1 inside an optimization: be quick, skip restarts and curves, reuse the random numbers. */
  uint32_t searching;
  const double* start; /* the design point of a nearby design, or NULL */
  /* The first method's beta, in a second opinion, and the study's target, outside a search; else
   * NaN. They may only decide when to stop: early where the answer is plain, late where it is in
   * dispute. */
  double claimed_beta;
  double target_beta;
} prumo_rating_request;

typedef struct prumo_figure {
  const char* name;
  double value;
} prumo_figure;

typedef struct prumo_rating {
  size_t size;
  uint32_t converged;        /* 0 if the figures cannot be trusted; a warning says why */
  double beta, pf;           /* NaN if unknown, as when no sample failed */
  double cov;                /* of a sampled pf */
  double pf_lower, pf_upper; /* 95 % confidence */
  double performance;        /* inverse analysis: the quantile of g at the target */
  uint64_t evaluations;
  uint64_t invalid; /* samples that could not be evaluated; they count as failures */
  size_t point_count;
  const double* points;   /* design points, the nearest first, `dimension` numbers each */
  const double* gradient; /* of g at the first, or NULL */
  size_t figure_count;
  const prumo_figure* figures;
  size_t curve_count; /* Pf by each step, and its 95 % band */
  const double *curve, *curve_lower, *curve_upper;
  size_t warning_count;
  const char* const* warnings;
} prumo_rating;

typedef struct prumo_reliability {
  size_t size;
  prumo_status (*rate)(void* self, const prumo_limit_state* limit_state,
                       const prumo_rating_request* request, prumo_rating* rating,
                       prumo_error* error);
} prumo_reliability;

/* Finds `performance` directly. Without it the host shifts g until `rate` gives the target. */
#define PRUMO_EXTENSION_INVERSE "prumo.inverse/1"
typedef struct prumo_inverse {
  size_t size;
  prumo_status (*invert)(void* self, const prumo_limit_state* limit_state, double target_beta,
                         const prumo_rating_request* request, prumo_rating* rating,
                         prumo_error* error);
} prumo_inverse;

/* ---- Loads and members: what models and codes tell each other -------------------------------- */

/* Further actions, properties and effects get their numbers by name: see ext/names.h. */
enum { PRUMO_DEAD = 0, PRUMO_LIVE = 1, PRUMO_WIND = 2, PRUMO_SNOW = 3 };

typedef struct prumo_load_case {
  const char* name;
  uint32_t action;
} prumo_load_case;

/* Kinds of combination, as bits. PRUMO_PERMANENT is the dead load alone. */
enum {
  PRUMO_ULTIMATE = 1,
  PRUMO_CHARACTERISTIC = 2,
  PRUMO_FREQUENT = 4,
  PRUMO_QUASI_PERMANENT = 8,
  PRUMO_PERMANENT = 16
};

typedef struct prumo_combination {
  const char* name;
  uint32_t kind;
  const double* factors; /* one for each load case */
} prumo_combination;

/* Properties of a member. Its section has a width and a height; "lateral" is across the width. */
enum {
  PRUMO_LENGTH = 0, /* of a node: the span that its displacement is compared with */
  PRUMO_WIDTH,
  PRUMO_HEIGHT,
  PRUMO_DIAMETER, /* outer, of a tube */
  PRUMO_WALL,
  PRUMO_AREA,
  PRUMO_INERTIA,
  PRUMO_LATERAL_INERTIA,
  PRUMO_SECTION_MODULUS,
  PRUMO_LATERAL_SECTION_MODULUS,
  PRUMO_BUCKLING_LENGTH,
  PRUMO_LATERAL_BUCKLING_LENGTH,
  PRUMO_ANALYSIS_STIFFNESS, /* the EI behind PRUMO_DEFLECTION, for a code to rescale it */
  PRUMO_DISPLACEMENT_LIMIT, /* the study's own, in place of the code's */
  PRUMO_ELASTIC_MODULUS,    /* of a concrete member: the concrete's */
  PRUMO_YIELD_STRENGTH,     /* of a concrete member: the reinforcement's */
  PRUMO_TENSILE_STRENGTH,
  PRUMO_CONCRETE_STRENGTH,
  PRUMO_CONCRETE_CLASS, /* the nominal strength, also in a sampled batch */
  PRUMO_REBAR_MODULUS,
  PRUMO_COVER,
  PRUMO_AGGREGATE_SIZE,
  PRUMO_VIBRATOR_DIAMETER,
  PRUMO_STIRRUP_DIAMETER,
  PRUMO_STIRRUP_SPACING,
  PRUMO_STIRRUP_AREA, /* of all legs, per length of member */
  PRUMO_BOTTOM_BAR_DIAMETER,
  PRUMO_TOP_BAR_DIAMETER,
  PRUMO_BOTTOM_BAR_GAP, /* least clear gap between the bars of a layer */
  PRUMO_TOP_BAR_GAP,
  PRUMO_BOTTOM_LAYER_GAP, /* least clear gap between layers */
  PRUMO_TOP_LAYER_GAP,
  PRUMO_SKIN_STEEL,      /* area on each side face */
  PRUMO_MAIN_STEEL,      /* area that the bottom needs, for the forces and the minimum */
  PRUMO_BAR_SPACING,     /* of a slab's main bars; from a code: the greatest allowed */
  PRUMO_SECONDARY_STEEL, /* of a slab, area per length */
  PRUMO_SECONDARY_SPACING,
  PRUMO_ANCHORAGE_LENGTH, /* of a hooked bottom bar */
  PRUMO_PROPERTY_COUNT
};

enum {
  PRUMO_AXIAL = 0, /* tension is positive */
  PRUMO_SHEAR,
  PRUMO_MOMENT, /* positive stretches the bottom face */
  PRUMO_LATERAL_SHEAR,
  PRUMO_LATERAL_MOMENT, /* positive stretches the right face */
  PRUMO_TORSION,
  PRUMO_DEFLECTION, /* from the chord, positive towards the bottom; of a node: its displacement */
  PRUMO_LATERAL_DEFLECTION,
  PRUMO_EFFECT_COUNT
};

/* Kinds of member. A model and a code may agree on others. */
#define PRUMO_CONCRETE_BEAM "concrete-beam"
#define PRUMO_CONCRETE_SLAB "concrete-slab"
#define PRUMO_CONCRETE_COLUMN "concrete-column"
#define PRUMO_BAR "bar"                 /* axial force only */
#define PRUMO_BEAM_COLUMN "beam-column" /* of one material, with axial force and bending */
#define PRUMO_NODE "node"               /* a displacement to be limited, at one station */

enum {
  PRUMO_MEMBER_SECOND_ORDER = 1, /* the forces include second-order effects */
  PRUMO_MEMBER_CANTILEVER = 2,
  PRUMO_MEMBER_PLANE = 4,       /* held against lateral bending and buckling */
  PRUMO_MEMBER_SWAY = 8,        /* a node whose displacement is horizontal */
  PRUMO_MEMBER_SIMPLE_SPAN = 16 /* simply supported: its top face is never stretched */
};

typedef struct prumo_member_info {
  size_t size;
  const char* name;
  const char* kind;
  const char* group; /* members that share a section; "" for none */
  uint32_t flags;
  size_t property_count;
  const uint32_t* properties; /* those that the model supplies */
} prumo_member_info;

enum { PRUMO_FACE_BOTTOM = 0, PRUMO_FACE_TOP = 1, PRUMO_FACE_SIDE = 2 };

/* A layer of bars, or in a column one bar. Where a point has no such layer its area is 0. */
typedef struct prumo_bars {
  uint32_t face;
  prumo_column area;
  prumo_column depth;  /* from the top face */
  prumo_column offset; /* from the left face */
  prumo_column diameter;
  prumo_column count;
} prumo_bars;

typedef struct prumo_member {
  size_t size;
  const prumo_member_info* info;
  size_t property_count;
  const prumo_column* properties; /* by property; values is NULL where there is none */
  size_t bars_count;
  const prumo_bars* bars;
  size_t station_count; /* sections along the member: the first and the last are its ends */
  size_t effect_count;
  /* By effect, NULL for zero: [(combination * station_count + station) * count + point]. */
  const double* const* effects;
} prumo_member;

typedef struct prumo_batch {
  size_t size;
  size_t count;
  /* 0: designs, with nominal values and partial factors. 1: samples, with every partial factor at
   * 1, of the design in the model's latest unsampled batch, whose count was 1. */
  uint32_t sampled;
  uint32_t reporting; /* 1 for the design that the user will read: the time to warn */
  size_t combination_count;
  const prumo_combination* combinations; /* a sampled batch has only the kinds in demand */
  /* 1 if every discrete variable is at a value that the study lists; 0 if some may lie between. */
  uint32_t listed;
  uint32_t reserved; /* was padding, so `size` cannot tell whether it is there */
  /* 1 if the later points are short steps from the first, for differences. They need be right only
   * to first order, as on the first one's factorization. */
  uint32_t nearby;
} prumo_batch;

/* ---- Design codes ---------------------------------------------------------------------------- */

typedef struct prumo_check {
  uint32_t id; /* the code's own */
  const char* name;
  const char* clause;
  const char* unit;      /* to show demand and capacity in */
  uint32_t combinations; /* the kinds that it reads */
} prumo_check;

typedef struct prumo_check_result {
  uint32_t id;
  double *demand, *capacity; /* the host's arrays: the governing station and combination */
} prumo_check_result;

typedef struct prumo_code {
  size_t size;
  prumo_status (*combine)(void* self, const prumo_load_case* cases, size_t case_count,
                          uint32_t sampled, const prumo_combination** combinations, size_t* count,
                          prumo_error* error);
  prumo_status (*list_checks)(void* self, const prumo_member_info* member,
                              const prumo_check** checks, size_t* count, prumo_error* error);
  prumo_status (*check)(void* self, const prumo_batch* batch, const prumo_member* member,
                        const prumo_check_result* results, size_t count, prumo_error* error);
  /* A material law or a detailing rule: one property of a member that the model has filled in
   * part. PRUMO_UNSUPPORTED if the code has no such rule. */
  prumo_status (*derive)(void* self, const prumo_batch* batch, const prumo_member* member,
                         uint32_t property, double* values, prumo_error* error);
} prumo_code;

/* ---- Models ---------------------------------------------------------------------------------- */

enum {
  PRUMO_OUTPUT_SUMMARY = 0,
  PRUMO_OUTPUT_DETAIL = 1, /* in the result's JSON, but not on the terminal */
  PRUMO_OUTPUT_HIDDEN = 2
};

typedef struct prumo_output {
  const char* name; /* "cost.steel" is a part of "cost" */
  const char* unit;
  uint32_t level;
  uint32_t combinations; /* the kinds that it reads */
} prumo_output;

/* A requirement of the model's own, such as bars that fit. It compares two outputs. */
typedef struct prumo_model_check {
  const char* name;
  const char* member;
  uint32_t demand, capacity;
} prumo_model_check;

typedef struct prumo_structure {
  size_t size;
  size_t output_count;
  const prumo_output* outputs;
  size_t check_count;
  const prumo_model_check* checks;
  size_t load_case_count;
  const prumo_load_case* load_cases;
  size_t member_count;
  const prumo_member_info* const* members;
  size_t batch_limit; /* the most points in a batch; 0 for any */
} prumo_structure;

typedef struct prumo_model_call {
  size_t size;
  const prumo_batch* batch;
  const prumo_column* inputs;
  const uint8_t* wanted_outputs;
  const uint8_t* wanted_members;
  void* code_context;
  /* The code's `derive`. PRUMO_UNSUPPORTED also when the study has no code. */
  prumo_status (*derive)(void* code_context, const prumo_batch* batch, const prumo_member* member,
                         uint32_t property, double* values);
  /* The host's arrays, for the model to fill where wanted. Its columns may point into `inputs`. */
  prumo_column* outputs;
  const prumo_member** members;
} prumo_model_call;

typedef struct prumo_model {
  size_t size;
  const prumo_structure* (*describe)(void* self);
  prumo_status (*evaluate)(void* self, const prumo_model_call* call, prumo_error* error);
} prumo_model;

typedef struct prumo_interval {
  double lower, upper;
} prumo_interval;

/* Narrows `outputs`, which start unbounded, to hold every feasible design within `inputs`. An
 * interval with lower > upper says that there is no such design. */
#define PRUMO_EXTENSION_BOUNDS "prumo.bounds/1"
typedef struct prumo_bounds {
  size_t size;
  prumo_status (*bound)(void* self, const prumo_interval* inputs, prumo_interval* outputs,
                        prumo_error* error);
} prumo_bounds;

enum {
  PRUMO_SHAPE_VIEW = 0,      /* starts a figure titled `text` */
  PRUMO_SHAPE_CONCRETE = 1,  /* a polygon */
  PRUMO_SHAPE_STEEL = 2,     /* a polyline of thickness `width` */
  PRUMO_SHAPE_BAR = 3,       /* a disc of diameter `width` */
  PRUMO_SHAPE_MEMBER = 4,    /* a polyline coloured by the utilisation of the member `text` */
  PRUMO_SHAPE_SUPPORT = 5,   /* at a point */
  PRUMO_SHAPE_LOAD = 6,      /* an arrow onto the second point, from the first one's direction */
  PRUMO_SHAPE_DIMENSION = 7, /* between two points, labelled `text`, drawn to their right */
  PRUMO_SHAPE_LABEL = 8,     /* `text` at a point */
  PRUMO_SHAPE_NODE = 9       /* `text` beside a point */
};

typedef struct prumo_shape {
  uint32_t type;
  size_t point_count;
  const double* points; /* x, y, x, y, ...; y is up */
  double width;
  const char* text;
} prumo_shape;

/* Draws the design of the latest batch, which was a reporting one. */
#define PRUMO_EXTENSION_DRAWING "prumo.drawing/1"
typedef struct prumo_drawing {
  size_t size;
  prumo_status (*draw)(void* self, void (*add)(void* canvas, const prumo_shape* shape),
                       void* canvas, prumo_error* error);
} prumo_drawing;

/* ---- Plugins --------------------------------------------------------------------------------- */

enum {
  PRUMO_KIND_OPTIMIZER = 0,
  PRUMO_KIND_RELIABILITY = 1,
  PRUMO_KIND_MODEL = 2,
  PRUMO_KIND_CODE = 3,
  PRUMO_KIND_DISTRIBUTION = 4,
  PRUMO_KIND_STRATEGY = 5,
  PRUMO_KIND_ANALYSIS = 6
};

enum {
  PRUMO_TRAIT_DEFAULT = 1,        /* serves a study that names no plugin of this kind */
  PRUMO_TRAIT_SAMPLING = 2,       /* a reliability method with sampling error */
  PRUMO_TRAIT_VERIFIER = 4,       /* gives the second opinion unless the study names another */
  PRUMO_TRAIT_TIME = 8,           /* rates limit states with steps, or is the law of a process */
  PRUMO_TRAIT_FALLBACK = 16,      /* takes over where the default of its kind gives no answer */
  PRUMO_TRAIT_COSTLY = 32,        /* a model so slow that no second opinion is sought unasked */
  PRUMO_TRAIT_MANY_VARIABLES = 64 /* the default optimizer of many continuous variables */
};

typedef struct prumo_plugin {
  size_t size;
  uint32_t kind;
  uint32_t traits;
  const char* name;
  const char* version; /* change it whenever results may change */
  const char* summary;
  const char* limits;       /* what it leaves out, an item a line */
  const char* member_kinds; /* a code's, between bars */
  const char* example;      /* sample options as TOML, for `plugins show` and `plugins test` */
  size_t option_count;
  const prumo_option* options;
  /* `options` is a table, already checked, with the defaults filled in. */
  prumo_status (*create)(const prumo_host* host, const prumo_node* options, void** self,
                         prumo_error* error);
  void (*destroy)(void* self);
  const void* functions;                    /* the table of its kind, such as prumo_optimizer */
  const void* (*extension)(const char* id); /* may be NULL; returns NULL for an unknown id */
} prumo_plugin;

typedef struct prumo_library {
  size_t size;
  uint32_t abi_version;
  size_t plugin_count;
  const prumo_plugin* const* plugins;
} prumo_library;

/* The one exported symbol. What it returns lives as long as the process. */
PRUMO_EXPORT const prumo_library* prumo_entry(void);

#ifdef __cplusplus
}
#endif
#endif
