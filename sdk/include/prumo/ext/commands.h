/* For a plugin that runs a program which the study names. */
#ifndef PRUMO_EXT_COMMANDS_H
#define PRUMO_EXT_COMMANDS_H

#include <prumo/abi.h>

/* From prumo_host.extension, with the host's context. For `create` alone. */
#define PRUMO_EXTENSION_COMMANDS "prumo.commands/1"
typedef struct prumo_commands {
  size_t size;
  /* 1 if the user allows commands. Otherwise run and write nothing, and refuse the study as bad
   * input with a message that shows the command. */
  uint32_t (*allowed)(void* context);
  /* The study's folder, which the names of its files are relative to. It may be "". */
  const char* (*folder)(void* context);
  /* A unit's size in SI, for a program that has units of its own. NaN if it is unknown, or if
   * `like` is not NULL and has another dimension. */
  double (*unit_size)(void* context, const char* unit, const char* like);
} prumo_commands;

#endif
