#include "host/matrix/transport.h"

#include <mpi.h>

static void start(int* rank, int* size, int* neighbours) {
  int provided = 0;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, neighbours);
  MPI_Comm_free(&machine);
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

__attribute__((visibility("default")))
const struct prumo_transport prumo_mpi = {start, send_bytes, peek, receive, finish};
