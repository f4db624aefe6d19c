/* Writing a stored result. */
#include "base/phase.h"
#include "io/hdf5_mesh.h"
#include "io/result_file.h"
#include "io/xdmf.h"
#include "result/field.h"

/* The local part of each table. */
typedef struct {
  PetscInt *edgeIds, *cellIds;
  int *edgeChecksums, *cellChecksums;
  Rows spans, traces, laplacians;
  const char *summary, *problem;
} Packed;

static void PackedDestroy(Packed *packed) {
  void *arrays[] = {packed->edgeIds, packed->cellIds, packed->edgeChecksums, packed->cellChecksums};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) (void)PetscFree(arrays[k]);
  RowsDestroy(&packed->spans);
  RowsDestroy(&packed->traces);
  RowsDestroy(&packed->laplacians);
}

static PetscErrorCode AllocateReals(PetscInt listCount, size_t realCount, Rows *lists) {
  lists->count = listCount;
  PetscCall(PetscCalloc1(listCount + 1, &lists->starts));
  return PetscMalloc1((realCount + 1) * sizeof(double), &lists->bytes);
}

/* In memory one mode follows another; in the file each mode is a column. */
static PetscErrorCode PackModes(PetscInt listCount, int modeCount, size_t size, const double coefficients[],
                                Rows *lists) {
  const size_t modes = (size_t)modeCount;
  PetscCall(AllocateReals(listCount, size * modes, lists));
  double *table = (void *)lists->bytes;
  for (size_t k = 0; k < size; k++)
    for (size_t mode = 0; mode < modes; mode++) table[k * modes + mode] = coefficients[mode * size + k];
  return 0;
}

static PetscErrorCode PackEdges(LacunaResult result, Packed *packed) {
  const PetscInt count = result->mesh->edgeCount, spanCount = count ? result->firstSpans[count] : 0;
  PetscCall(PetscMalloc1(count, &packed->edgeChecksums));
  PetscCall(AllocateReals(count, SPAN_WIDTH * (size_t)spanCount, &packed->spans));
  PetscCall(PackModes(count, result->modeCount, result->traceSize, result->traces, &packed->traces));
  double *row = (void *)packed->spans.bytes;
  for (PetscInt s = 0; s < spanCount; s++, row += SPAN_WIDTH)
    row[0] = result->spans[s].start, row[1] = result->spans[s].end, row[2] = result->spans[s].degree;
  for (PetscInt edge = 0; edge < count; edge++) {
    const PetscInt end = result->firstSpans[edge + 1];
    packed->spans.starts[edge + 1] = (size_t)end * SPAN_WIDTH * sizeof(double);
    packed->traces.starts[edge + 1] = result->firstTraces[end] * (size_t)result->modeCount * sizeof(double);
    packed->edgeChecksums[edge] = ResultEdgeChecksum(result, edge);
  }
  return 0;
}

static PetscErrorCode PackCells(LacunaResult result, Packed *packed) {
  const PetscInt count = result->mesh->cellCount;
  PetscCall(PetscMalloc1(count, &packed->cellChecksums));
  PetscCall(PackModes(count, result->modeCount, result->laplacianSize, result->laplacians, &packed->laplacians));
  for (PetscInt cell = 0; cell < count; cell++) {
    packed->laplacians.starts[cell + 1] =
        result->firstLaplacians[cell + 1] * (size_t)result->modeCount * sizeof(double);
    packed->cellChecksums[cell] = ResultCellChecksum(result, cell);
  }
  return 0;
}

static PetscErrorCode Pack(LacunaResult result, Packed *packed) {
  PetscCall(LacunaResultGetSummary(result, &packed->summary));
  packed->problem = result->problemText ? result->problemText : "{}";
  PetscCall(ResultListIds(result, &packed->edgeIds, &packed->cellIds));
  PetscCall(PackEdges(result, packed));
  return PackCells(result, packed);
}

/* The oldest version that can hold the result, so that older programs open it. The second has edges where u jumps. */
static PetscErrorCode ChooseVersion(LacunaResult result, int *version) {
  *version = 1;
  for (PetscInt edge = 0; edge < result->mesh->edgeCount; edge++)
    if (ResultJumps(result, edge)) *version = RESULT_VERSION;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, version, 1, MPI_INT, MPI_MAX, result->mesh->comm));
  return 0;
}

static PetscErrorCode WriteCommon(const Hdf5File *file, LacunaResult result, const Packed *packed) {
  const ResultTables tables = ResultTablesFor(result->modeCount);
  const int smooth = result->smooth, checksum = ResultChecksum(result, packed->summary, packed->problem);
  int rank, version;
  PetscCall(ChooseVersion(result, &version));
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
  PetscCall(Hdf5WriteVersion(file, "/", RESULT_FORMAT, version));
  PetscCall(Hdf5WriteText(file, "summary", packed->summary));
  PetscCall(Hdf5WriteText(file, "problem", packed->problem));
  PetscCall(Hdf5WriteInOrder(file, tables.drifts, rank ? 0 : result->modeCount, result->drifts));
  PetscCall(Hdf5WriteInOrder(file, tables.accuracy, rank == 0, &result->accuracy));
  PetscCall(Hdf5WriteInOrder(file, tables.smooth, rank == 0, &smooth));
  return Hdf5WriteInOrder(file, tables.checksum, rank == 0, &checksum);
}

static PetscErrorCode WriteSolution(const Hdf5File *file, LacunaResult result) {
  LacunaMesh mesh = result->mesh;
  const ResultTables tables = ResultTablesFor(result->modeCount);
  const PetscInt edges = mesh->globalEdgeCount, cells = mesh->globalCellCount;
  SCOPED_BY(PackedDestroy) Packed packed = {0};
  PetscCall(ErrorAgree(file->comm, Pack(result, &packed)));
  PetscCall(WriteCommon(file, result, &packed));
  PetscCall(Hdf5MeshWriteGroup(file, mesh));
  PetscCall(Hdf5WriteLists(file, tables.spans, edges, packed.edgeIds, &packed.spans));
  PetscCall(Hdf5WriteLists(file, tables.traces, edges, packed.edgeIds, &packed.traces));
  PetscCall(Hdf5WriteById(file, tables.edgeChecksums, edges, mesh->edgeCount, packed.edgeIds, packed.edgeChecksums));
  PetscCall(Hdf5WriteById(file, tables.frames, cells, mesh->cellCount, packed.cellIds, result->frames));
  PetscCall(Hdf5WriteLists(file, tables.laplacians, cells, packed.cellIds, &packed.laplacians));
  return Hdf5WriteById(file, tables.cellChecksums, cells, mesh->cellCount, packed.cellIds, packed.cellChecksums);
}

PetscErrorCode LacunaResultSave(LacunaResult result, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE(result && path, "saving needs a result and a path");
  IN_PHASE(PHASE_OUTPUT);
  SCOPED_BY(Hdf5Close) Hdf5File file = {0};
  XdmfView view = {0};
  PetscCall(XdmfCheckName(path));
  PetscCall(Hdf5Create(result->mesh->comm, path, &file));
  PetscErrorCode code = WriteSolution(&file, result);
  if (!code) code = XdmfWriteArrays(&file, result, &view);
  PetscCall(Hdf5Commit(&file, ErrorLocate(code, "%s", path)));
  return XdmfWriteIndex(result, &view, path);
}
