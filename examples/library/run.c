/* Runs a study through libprumo, and prints the result's JSON.
 * Build: cc run.c $(pkg-config --cflags --libs prumo)
 * Use:   ./run STUDY [KEY=VALUE...] */
#include <prumo.h>
#include <stdio.h>

static void log_line(void* user, int level, const char* message) {
  fprintf((FILE*)user, "%s: %s\n", level == PRUMO_LOG_ERROR ? "error" : "warning", message);
}

int main(int argc, char** argv) {
  if (argc < 2) {
    fputs("usage: run STUDY [KEY=VALUE...]\n", stderr);
    return PRUMO_RUN_BAD_INPUT;
  }
  const prumo_session_options options = {.size = sizeof options, .user = stderr, .log = log_line};
  prumo_session* session = prumo_session_new(&options);
  const prumo_job job = {
      .size = sizeof job, .path = argv[1], .settings = (const char* const*)(argv + 2)};
  const int status = prumo_run(session, &job);
  fputs(prumo_answer(session), stdout);
  prumo_session_free(session);
  return status;
}
