#include "result/result.h"

#include "options/value.h"
#include <ctype.h>

PetscErrorCode ResultCreate(LacunaMesh mesh, int modeCount, LacunaResult *result) {
  SCOPED Point *drifts = NULL;
  PetscCall(PetscCalloc1(modeCount, &drifts));
  PetscCall(PetscNew(result));
  **result = (struct LacunaResultData){.mesh = MeshReference(mesh),
                                       .modeCount = modeCount,
                                       .drifts = drifts,
                                       .summary = json_object(),
                                       .options.resolution = RESOLUTION_AUTOMATIC};
  drifts = NULL;
  return 0;
}

PetscErrorCode LacunaResultDestroy(LacunaResult *result) {
  PUBLIC_ENTRY;
  if (!result || !*result) return 0;
  SCOPED LacunaResult old = *result;
  *result = NULL;
  if (old->locator) old->destroyLocator(&old->locator);
  json_decref(old->summary);
  json_decref(old->problem);
  OptionValueDestroy(&old->given);
  free(old->summaryText);
  void *arrays[] = {old->drifts, old->firstSpans, old->spans,           old->firstTraces,
                    old->traces, old->frames,     old->firstLaplacians, old->laplacians};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PetscCall(PetscFree(arrays[k]));
  return LacunaMeshDestroy(&old->mesh);
}

PetscErrorCode LacunaResultGetSummary(LacunaResult result, const char **json) {
  PUBLIC_ENTRY;
  REQUIRE(result, "there is no result to summarise");
  char *text = json_dumps(result->summary, JSON_INDENT(2) | JSON_REAL_PRECISION(17));
  if (!text) return ErrorRaise(PETSC_ERR_MEM, "out of memory for the summary");
  if (result->summaryText && strcmp(text, result->summaryText) == 0) {
    free(text); /* so that the text handed out earlier stays valid */
  } else {
    free(result->summaryText);
    result->summaryText = text;
  }
  *json = result->summaryText;
  return 0;
}

/* The number at `path` below `node`, or NULL. Labels may contain dots, so each key is tried as a prefix. */
static json_t *FindNumber(json_t *node, const char *path) {
  if (!*path) return json_is_number(node) ? node : NULL;
  if (json_is_array(node)) {
    char *end;
    const unsigned long index = strtoul(path, &end, 10);
    if (!isdigit((unsigned char)*path) || (*end && *end != '.')) return NULL;
    return FindNumber(json_array_get(node, index), *end ? end + 1 : end);
  }
  const char *key;
  json_t *child;
  json_object_foreach(node, key, child) {
    const size_t length = strlen(key);
    if (strncmp(path, key, length) != 0 || (path[length] && path[length] != '.')) continue;
    json_t *number = FindNumber(child, path + length + (path[length] == '.'));
    if (number) return number;
  }
  return NULL;
}

PetscErrorCode LacunaResultGetReal(LacunaResult result, const char *path, double *value) {
  PUBLIC_ENTRY;
  REQUIRE(result && path, "reading a number needs a result and a path");
  const json_t *number = FindNumber(result->summary, path);
  REQUIRE(number, "the summary has no number \"%s\"", path);
  *value = json_number_value(number);
  return 0;
}
