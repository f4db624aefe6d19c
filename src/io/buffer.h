/* Bytes that grow with what a file holds, so that no reader allocates what a header merely claims. */
#ifndef LACUNA_IO_BUFFER_H
#define LACUNA_IO_BUFFER_H

#include "base/error.h"

/* Start from {0}. */
typedef struct {
  void *data;
  size_t size, capacity; /* in bytes */
} Buffer;

PetscErrorCode BufferReserve(Buffer *buffer, size_t capacity);
void BufferDestroy(Buffer *buffer);

static inline PetscErrorCode BufferAppend(Buffer *buffer, const void *bytes, size_t size) {
  if (!size) return 0;
  if (!buffer->data || buffer->size + size > buffer->capacity) PetscCall(BufferReserve(buffer, buffer->size + size));
  memcpy((char *)buffer->data + buffer->size, bytes, size);
  buffer->size += size;
  return 0;
}

#define BUFFER_PUSH(buffer, item) BufferAppend(buffer, &(item), sizeof(item))
#define BUFFER_COUNT(buffer, Type) ((buffer)->size / sizeof(Type))

/* Collective. Replaces the buffer of every other rank by that of rank 0. */
PetscErrorCode BufferBroadcast(MPI_Comm comm, Buffer *buffer);

#endif
