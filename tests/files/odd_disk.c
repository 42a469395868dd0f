/* Preloaded, it plays a disk without locks if NO_LOCKS is set, and tells of each sync and rename.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fcntl(int file, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (getenv("NO_LOCKS") != NULL && (command == F_SETLK || command == F_GETLK)) {
    errno = ENOLCK;
    return -1;
  }
  return (int)syscall(SYS_fcntl, file, command, argument);
}

int fsync(int file) {
  char link[64];
  char path[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  if (readlink(link, path, sizeof path - 1) > 0) dprintf(STDOUT_FILENO, "sync %s\n", path);
  return 0;
}

int fdatasync(int file) { return fsync(file); }

int rename(const char* from, const char* to) {
  dprintf(STDOUT_FILENO, "rename %s\n", to);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
