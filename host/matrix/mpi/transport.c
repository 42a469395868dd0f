#include "host/matrix/transport.h"

#include <mpi.h>
#include <stdlib.h>

/* Without its process manager, MPI_Init aborts the program. */
static int can_start(void) {
#ifndef OPEN_MPI
  if (getenv("PMI_FD") != NULL || getenv("PMI_PORT") != NULL) return 1;
#endif
  return getenv("PMIX_NAMESPACE") != NULL;
}

static void start(int* rank, int* size) {
  int provided = 0;
  /* So that a rank can leave early, and none waits at the end for one that has died. */
  setenv("OMPI_MCA_async_mpi_finalize", "1", 0);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}

static void gather(const void* own, size_t count, void* all) {
  MPI_Allgather(own, (int)count, MPI_BYTE, all, (int)count, MPI_BYTE, MPI_COMM_WORLD);
  /* From here on, a message to a dead rank is merely lost. */
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
}

static void send_bytes(int rank, const char* bytes, size_t count) {
  MPI_Send(bytes, (int)count, MPI_CHAR, rank, 0, MPI_COMM_WORLD);
}

static int peek(int* rank, size_t* count) {
  int found = 0;
  int length = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
  if (!found) return 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  *rank = status.MPI_SOURCE;
  *count = (size_t)length;
  return 1;
}

static void receive(int rank, char* bytes, size_t count) {
  MPI_Recv(bytes, (int)count, MPI_CHAR, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void finish(void) { MPI_Finalize(); }

__attribute__((visibility("default"))) const struct prumo_transport prumo_mpi = {
    can_start, start, gather, send_bytes, peek, receive, finish};
