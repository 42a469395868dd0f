/* libprumo: a study in, its result's JSON out.
 *
 * - The library never prints, exits or installs a signal handler.
 * - A session runs one job at a time. Sessions are independent, and may run on different threads.
 * - Text is UTF-8, and is borrowed for the call. Zero a struct, then set `size` and what you need:
 *   later releases add fields at the end. */
#ifndef PRUMO_H
#define PRUMO_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What prumo_run returns. They are the program's exit statuses too. */
enum {
  PRUMO_RUN_OK = 0,
  PRUMO_RUN_NO_VALID_ANSWER = 1, /* infeasible or not converged */
  PRUMO_RUN_BAD_INPUT = 2,
  PRUMO_RUN_FAILED = 3, /* a plugin, the disk or Prumo */
  PRUMO_RUN_STOPPED = 130
};

enum { PRUMO_LOG_WARNING = 0, PRUMO_LOG_ERROR = 1 };

typedef struct prumo_session prumo_session;

/* The callbacks may be NULL, and are called from any of the session's threads: `log` and
 * `progress` by one at a time, `stop` by several at once, and often. */
typedef struct prumo_session_options {
  size_t size;
  const char* prefix;                /* of the installation; NULL for the library's own */
  size_t threads;                    /* 0 takes every core */
  const char* const* plugin_folders; /* searched first; the list ends with NULL */
  void* user;
  void (*log)(void* user, int level, const char* message);
  void (*progress)(void* user, const char* activity, double done, double total);
  int (*stop)(void* user); /* not 0 stops the job */
  int allow_commands;      /* not 0 lets a study run the programs that it names */
} prumo_session_options;

enum {
  PRUMO_JOB_VALIDATE = 1,      /* look for faults, but run nothing */
  PRUMO_JOB_SUMMARY = 2,       /* the answer is a text to read, in place of JSON */
  PRUMO_JOB_DECIMAL_COMMA = 4, /* in the results.csv of `out` */
  PRUMO_JOB_CLUSTER = 8,       /* share a matrix among the ranks that mpirun or srun started */
  /* Run a matrix's cases in a forked child, so that a crash costs one case alone. For a session's
   * first job, in a process with no other threads. The callbacks are then called in the child too.
   */
  PRUMO_JOB_ISOLATE = 16,
  PRUMO_JOB_REPORT = 32 /* with no study: answer from the store in `out`, and remake its files */
};

/* A function for the study's formulas. It is called from any of the session's threads, by several
 * at once, and each value must depend on its own point alone. */
typedef struct prumo_function {
  size_t size;
  const char* name;
  size_t least_arguments, most_arguments;
  /* The list ends with NULL, and may be NULL. An argument beyond it has any dimension, in SI. */
  const char* const* argument_units;
  const char* unit; /* of its values; NULL for a pure number */
  void* user;
  /* Argument j of point i is arguments[j * count + i]. A value of NaN says that the point cannot be
   * evaluated. Returns 0, or else the run fails. */
  int (*evaluate)(void* user, size_t count, size_t argument_count, const double* arguments,
                  double* values);
} prumo_function;

struct prumo_plugin; /* of <prumo/abi.h> */

/* The client's own code. Each goes before a built-in function or an installed plugin of its name.
 * The lists end with NULL, and may be NULL. */
typedef struct prumo_guests {
  size_t size;
  const prumo_function* const* functions;
  const struct prumo_plugin* const* plugins;
  /* Change it whenever their results may change. With NULL no stored result is reused. */
  const char* version;
  size_t least_batch; /* the points that make a call worth its cost, or 0 */
} prumo_guests;

typedef struct prumo_job {
  size_t size;
  const char* path; /* the study's file; with `text`, only its name and the place of its tables */
  const char* text; /* the study itself, or NULL */
  const char* const* settings; /* each "KEY=VALUE"; the list ends with NULL */
  const char* out;             /* a folder for the results, the report and the store, or NULL */
  unsigned flags;              /* PRUMO_JOB_* bits */
  /* Takes the answer piece by piece, so that a large matrix needs no memory for it. It gets the
   * session's `user`, and returns 0 or an errno. With NULL the answer is kept for prumo_answer. */
  int (*write)(void* user, const char* text, size_t length);
  const prumo_guests* guests; /* or NULL */
  const char* language;       /* of the summary and the report, such as "pt"; NULL for English */
} prumo_job;

const char* prumo_version(void);

/* `options` may be NULL. Returns NULL if the session cannot be made. */
prumo_session* prumo_session_new(const prumo_session_options* options);
void prumo_session_free(prumo_session* session);

/* Returns a PRUMO_RUN_*. An error goes to the log, and stands in the JSON under "error". */
int prumo_run(prumo_session* session, const prumo_job* job);

/* Of the latest job. It is the session's, and valid until its next job. */
const char* prumo_answer(const prumo_session* session);

/* One case's JSON as the text that the program prints, or as a page of HTML. Returns a PRUMO_RUN_*,
 * and keeps the answer for prumo_answer. */
enum { PRUMO_AS_TEXT = 0, PRUMO_AS_HTML = 1 };
int prumo_present(prumo_session* session, const char* result, int form);

/* `value` in another unit, or with NULL for `to` in SI. NaN if a unit is unknown, or if the two
 * differ in dimension. */
double prumo_convert(double value, const char* from, const char* to);

/* Stops the job that is running, or else the next. Safe from any thread or a signal handler. */
void prumo_stop(prumo_session* session);

/* The plugin that the calling thread is in, or NULL: for a crash handler to name. */
const char* prumo_running_plugin(void);

#ifdef __cplusplus
}
#endif
#endif
