/* What the program needs of MPI. It is a module of its own, so the program runs without MPI. */
#ifndef PRUMO_TRANSPORT_H
#define PRUMO_TRANSPORT_H

#include <stddef.h>

struct prumo_transport {
  /* Returns 0 if the launcher gives this MPI no way to reach the other ranks. */
  int (*can_start)(void);
  void (*start)(int* rank, int* size);
  /* Every rank gives `count` bytes, and gets those of all. */
  void (*gather)(const void* own, size_t count, void* all);
  void (*send)(int rank, const char* bytes, size_t count);
  /* Returns 0 if no message waits. */
  int (*peek)(int* rank, size_t* count);
  void (*receive)(int rank, char* bytes, size_t count);
  void (*finish)(void);
};

#endif
