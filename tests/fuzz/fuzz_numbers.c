/* Whatever both Lacuna and strtod take for a number has the same value, and is written back without loss. */
#include "base/number.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  (void)FuzzFile(data, 0);
  SCOPED char *text = NULL;
  SCOPED double *values = NULL;
  if (PetscCalloc1(size + 1, &text)) abort();
  if (size) memcpy(text, data, size);
  PetscInt count;
  PetscInt64 integer;
  double value, back;
  char *end, written[REAL_TEXT_SIZE];
  (void)ParseRealList(text, &count, &values);
  if (!ParseReal(text, &value)) return 0;
  const double expected = strtod(text, &end);
  if (!*end && value != expected) abort();
  if (ParseInteger(text, &integer) && (double)integer != value) abort();
  if (!ParseReal(FormatReal(value, written), &back) || back != value) abort();
  return 0;
}
