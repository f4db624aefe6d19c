#include "io/buffer.h"

#include "base/grow.h"

#include <stdint.h>

PetscErrorCode BufferReserve(Buffer *buffer, size_t capacity) {
  return capacity ? GrowArray(capacity, 1, &buffer->capacity, &buffer->data) : 0;
}

void BufferDestroy(Buffer *buffer) {
  (void)PetscFree(buffer->data);
  *buffer = (Buffer){0};
}

PetscErrorCode BufferBroadcast(MPI_Comm comm, Buffer *buffer) {
  const size_t piece = (size_t)1 << 30; /* MPI counts are ints */
  uint64_t size = buffer->size;
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_UINT64_T, 0, comm));
  PetscCall(ErrorAgree(comm, BufferReserve(buffer, size)));
  buffer->size = size;
  for (size_t at = 0; at < size; at += piece)
    PetscCallMPI(MPI_Bcast((char *)buffer->data + at, (int)PetscMin(piece, size - at), MPI_BYTE, 0, comm));
  return 0;
}
