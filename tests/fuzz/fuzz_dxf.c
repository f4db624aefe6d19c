#include "io/drawing_readers.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return FuzzDrawingReader(DxfRead, data, size);
}
