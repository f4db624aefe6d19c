#include "io/readers.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return FuzzMeshReader(OffRead, data, size);
}
