#include "io/result_file.h"

#include <stdint.h>

ResultTables ResultTablesFor(int modeCount) {
  return (ResultTables){.accuracy = {"solution/accuracy", HDF5_REAL, 1},
                        .smooth = {"solution/smooth", HDF5_INT, 1},
                        .drifts = {"solution/drifts", HDF5_REAL, 2},
                        .checksum = {"checksums/common", HDF5_INT, 1},
                        .spans = {"solution/spans", HDF5_REAL, SPAN_WIDTH},
                        .traces = {"solution/traces", HDF5_REAL, modeCount},
                        .edgeChecksums = {"checksums/edges", HDF5_INT, 1},
                        .frames = {"solution/frames", HDF5_REAL, FRAME_WIDTH},
                        .laplacians = {"solution/laplacians", HDF5_REAL, modeCount},
                        .cellChecksums = {"checksums/cells", HDF5_INT, 1}};
}

static void Mix(uint64_t *hash, uint64_t word) {
  *hash = (*hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
  *hash ^= *hash >> 32;
}

static void MixReals(uint64_t *hash, size_t count, const void *reals) {
  for (size_t k = 0; k < count; k++) {
    uint64_t word;
    memcpy(&word, (const double *)reals + k, sizeof word);
    Mix(hash, word << 1 ? word : 0); /* zero has no sign */
  }
}

static void MixText(uint64_t *hash, const char *text) {
  for (; text && *text; text++) Mix(hash, (unsigned char)*text);
}

static void MixModes(uint64_t *hash, int modeCount, const double coefficients[], size_t stride, size_t first,
                     size_t end) {
  for (size_t mode = 0; mode < (size_t)modeCount && first < end; mode++)
    MixReals(hash, end - first, coefficients + mode * stride + first);
}

static int Finish(uint64_t hash) {
  Mix(&hash, 0);
  return (int)(hash >> 33);
}

int ResultChecksum(LacunaResult result, const char *summary, const char *problem) {
  uint64_t hash = result->smooth;
  MixReals(&hash, 1, &result->accuracy);
  MixReals(&hash, 2 * (size_t)result->modeCount, result->drifts);
  MixText(&hash, summary);
  MixText(&hash, problem);
  return Finish(hash);
}

int ResultEdgeChecksum(LacunaResult result, PetscInt edge) {
  const CurveDefinition curve = CurveGetDefinition(&result->mesh->curves[edge]);
  const PetscInt first = result->firstSpans[edge], end = result->firstSpans[edge + 1];
  uint64_t hash = (uint64_t)result->mesh->edges[edge].id;
  MixText(&hash, curveTypeNames[curve.type]);
  MixReals(&hash, curve.closed ? 0 : 4, curve.ends);
  MixReals(&hash, (size_t)curve.valueCount, curve.values);
  MixText(&hash, curve.x);
  MixText(&hash, curve.y);
  for (PetscInt s = first; s < end; s++)
    MixReals(&hash, SPAN_WIDTH, (double[]){result->spans[s].start, result->spans[s].end, result->spans[s].degree});
  MixModes(&hash, result->modeCount, result->traces, result->traceSize, result->firstTraces[first],
           result->firstTraces[end]);
  return Finish(hash);
}

int ResultCellChecksum(LacunaResult result, PetscInt cell) {
  LacunaMesh mesh = result->mesh;
  uint64_t hash = (uint64_t)mesh->cells[cell].id;
  MixText(&hash, mesh->regions.names[mesh->cells[cell].region]);
  MixReals(&hash, FRAME_WIDTH, &result->frames[cell]);
  MixModes(&hash, result->modeCount, result->laplacians, result->laplacianSize, result->firstLaplacians[cell],
           result->firstLaplacians[cell + 1]);
  return Finish(hash);
}

PetscErrorCode ResultListIds(LacunaResult result, PetscInt **edgeIds, PetscInt **cellIds) {
  LacunaMesh mesh = result->mesh;
  PetscCall(PetscMalloc1(mesh->edgeCount, edgeIds));
  PetscCall(PetscMalloc1(mesh->cellCount, cellIds));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) (*edgeIds)[edge] = mesh->edges[edge].id;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) (*cellIds)[cell] = mesh->cells[cell].id;
  return 0;
}
