#include "result/result.h"

#include "options/value.h"
#include "result/rough_field.h"
#include <ctype.h>

PetscErrorCode ResultCreate(LacunaMesh mesh, int modeCount, LacunaResult *result) {
  SCOPED Point *drifts = NULL;
  PetscCall(PetscCalloc1(modeCount, &drifts));
  PetscCall(PetscNew(result));
  **result = (struct LacunaResultData){.mesh = MeshReference(mesh),
                                       .modeCount = modeCount,
                                       .drifts = drifts,
                                       .options.resolution = RESOLUTION_AUTOMATIC};
  drifts = NULL;
  (void)snprintf((*result)->version, sizeof(*result)->version, "%s", LacunaVersion());
  return 0;
}

PetscErrorCode LacunaResultDestroy(LacunaResult *result) {
  PUBLIC_ENTRY;
  if (!result || !*result) return 0;
  SCOPED LacunaResult old = *result;
  *result = NULL;
  if (old->locator) LocatorDestroy(&old->locator);
  KeptFitsDestroy(&old->fits);
  NumbersDestroy(&old->numbers);
  NumbersDestroy(&old->uncertainties);
  PetscCall(PetscFree(old->probeUncertainties));
  OptionValueDestroy(&old->given);
  void *arrays[] = {old->summaryText, old->problemText, old->drifts, old->firstSpans,      old->spans,
                    old->firstTraces, old->traces,      old->frames, old->firstLaplacians, old->laplacians};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PetscCall(PetscFree(arrays[k]));
  return LacunaMeshDestroy(&old->mesh);
}

void ResultRelease(LacunaResult *result) {
  (void)LacunaResultDestroy(result);
}

/* What follows `key` and a dot in `path`; "" if that is all of it; NULL if it starts otherwise. */
static const char *After(const char *key, const char *path) {
  const size_t length = strlen(key);
  if (strncmp(path, key, length) != 0) return NULL;
  return !path[length] ? path + length : path[length] == '.' && path[length + 1] ? path + length + 1 : NULL;
}

/* Reads an index below `count` and its dot, and moves the cursor past them. Returns -1 if there is none. */
static int ReadIndex(const char **cursor, int count) {
  char *end;
  const unsigned long index = strtoul(*cursor, &end, 10);
  if (!isdigit((unsigned char)**cursor) || (*end && *end != '.') || index >= (unsigned long)count) return -1;
  *cursor = *end ? end + 1 : end;
  return (int)index;
}

static int FindEntry(const Quantity *quantity, QuantityShape shape, const Names *labels, const char *path) {
  int entry = 0;
  if (shape == SHAPE_BY_LABEL) {
    while (entry < quantity->count && strcmp(labels->names[entry], path) != 0) entry++;
    return entry < quantity->count ? entry : -1;
  }
  if (shape == SHAPE_LIST) entry = ReadIndex(&path, quantity->count);
  if (shape == SHAPE_SQUARE) {
    const int side = QuantitySide(quantity), row = ReadIndex(&path, side), column = ReadIndex(&path, side);
    entry = row < 0 || column < 0 ? -1 : row * side + column;
  }
  return *path ? -1 : entry;
}

/* NaN if there is none. */
static double FindNumber(const Numbers *numbers, const Names *labels, const char *path) {
  for (int kind = 0; kind < QUANTITY_COUNT; kind++) {
    const Quantity *quantity = &numbers->of[kind];
    const char *rest = After(quantityTypes[kind].key, path);
    const int entry = rest && quantity->values
                          ? FindEntry(quantity, quantityTypes[kind].shape, QuantityLabels(kind, labels), rest)
                          : -1;
    if (entry >= 0) return quantity->values[entry];
  }
  return NAN;
}

static double FindUncertainty(LacunaResult result, const char *path) {
  const char *cursor = After("probes", path);
  if (!cursor) return FindNumber(&result->uncertainties, &result->mesh->labels, path);
  const int probe = ReadIndex(&cursor, result->probeCount);
  if (probe >= 0 && strcmp(cursor, "u") == 0) return result->probeUncertainties[probe];
  cursor = probe < 0 ? NULL : After("grad", cursor);
  const int part = cursor ? ReadIndex(&cursor, 2) : -1;
  return part < 0 || *cursor ? NAN : result->probeUncertainties[result->probeCount + 2 * probe + part];
}

PetscErrorCode LacunaResultGetReal(LacunaResult result, const char *path, double *value) {
  PUBLIC_ENTRY;
  REQUIRE(result && path && value, "reading a number needs a result, a path and a place for the number");
  const char *rest = After("uncertainty", path);
  const double number =
      rest ? FindUncertainty(result, rest) : FindNumber(&result->numbers, &result->mesh->labels, path);
  REQUIRE(!isnan(number), "the summary has no number \"%s\"", path);
  *value = number;
  return 0;
}
