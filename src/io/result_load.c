/* Reading a stored result. */
#include "base/phase.h"
#include "io/hdf5_mesh.h"
#include "io/result_file.h"
#include "io/summary.h"

enum { MOST_MODES = 1 << 20, HIGHEST_DEGREE = 1 << 16 };

#define DAMAGED "the file is damaged: "

static size_t RowsBefore(const Rows *lists, PetscInt list, int width) {
  return list ? lists->starts[list] / sizeof(double) / (size_t)width : 0;
}

static PetscErrorCode UnpackModes(const Rows *lists, int modeCount, size_t *size, double **coefficients) {
  const size_t modes = (size_t)modeCount;
  *size = RowsBefore(lists, lists->count, modeCount);
  PetscCall(PetscMalloc1(*size * modes + 1, coefficients));
  const double *table = (const void *)lists->bytes;
  for (size_t k = 0; k < *size; k++)
    for (size_t mode = 0; mode < modes; mode++) {
      REQUIRE(isfinite(table[k * modes + mode]), DAMAGED "a coefficient is not finite");
      (*coefficients)[mode * *size + k] = table[k * modes + mode];
    }
  return 0;
}

/* Whether the rows of the edge are spans that cover it. */
static bool UnpackSpans(const double table[], PetscInt edge, int seriesCount, LacunaResult result) {
  const PetscInt first = result->firstSpans[edge], end = result->firstSpans[edge + 1];
  const bool periodic = result->mesh->curves[edge].closed && end == first + 1;
  double reached = 0;
  for (PetscInt s = first; s < end; s++) {
    const double *row = table + (size_t)s * SPAN_WIDTH;
    if (!(row[0] == reached && row[1] > row[0] && row[2] >= 0 && row[2] <= HIGHEST_DEGREE)) return false;
    result->spans[s] = (Span){row[0], row[1], (int)row[2]};
    result->firstTraces[s + 1] =
        result->firstTraces[s] + (size_t)seriesCount * ((size_t)row[2] * (periodic ? 2 : 1) + 1);
    reached = row[1];
  }
  return reached == 1;
}

static PetscErrorCode UnpackEdges(const Rows *spans, const Rows *traces, const int checksums[], LacunaResult result) {
  LacunaMesh mesh = result->mesh;
  const size_t spanCount = RowsBefore(spans, mesh->edgeCount, SPAN_WIDTH);
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &result->firstSpans));
  PetscCall(PetscCalloc1(spanCount + 1, &result->spans));
  PetscCall(PetscCalloc1(spanCount + 1, &result->firstTraces));
  PetscCall(UnpackModes(traces, result->modeCount, &result->traceSize, &result->traces));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const PetscInt id = mesh->edges[edge].id, end = (PetscInt)RowsBefore(spans, edge + 1, SPAN_WIDTH);
    result->firstSpans[edge + 1] = end;
    REQUIRE(UnpackSpans((const void *)spans->bytes, edge, 1, result),
            DAMAGED "the spans of edge %" PetscInt_FMT " do not cover it", id);
    if (!mesh->edges[edge].boundary && result->firstTraces[end] < RowsBefore(traces, edge + 1, result->modeCount))
      (void)UnpackSpans((const void *)spans->bytes, edge, 2, result);
    REQUIRE(result->firstTraces[end] == RowsBefore(traces, edge + 1, result->modeCount),
            DAMAGED "the coefficients of edge %" PetscInt_FMT " do not match its degrees", id);
    REQUIRE(ResultEdgeChecksum(result, edge) == checksums[edge], DAMAGED "edge %" PetscInt_FMT " fails its checksum",
            id);
  }
  return 0;
}

static bool IsTriangular(size_t number) {
  const size_t side = (size_t)sqrt(2 * (double)number);
  return side * (side + 1) / 2 == number;
}

static PetscErrorCode UnpackCells(const Rows *laplacians, const int checksums[], LacunaResult result) {
  LacunaMesh mesh = result->mesh;
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &result->firstLaplacians));
  PetscCall(UnpackModes(laplacians, result->modeCount, &result->laplacianSize, &result->laplacians));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const PetscInt id = mesh->cells[cell].id;
    size_t *first = result->firstLaplacians + cell;
    first[1] = RowsBefore(laplacians, cell + 1, result->modeCount);
    REQUIRE(IsTriangular(first[1] - first[0]) && FrameDeterminant(&result->frames[cell]) > 0,
            DAMAGED "cell %" PetscInt_FMT " has no valid frame and Laplacian", id);
    REQUIRE(ResultCellChecksum(result, cell) == checksums[cell], DAMAGED "cell %" PetscInt_FMT " fails its checksum",
            id);
  }
  return 0;
}

static PetscErrorCode ReadSolution(const Hdf5File *file, LacunaResult result) {
  LacunaMesh mesh = result->mesh;
  const ResultTables tables = ResultTablesFor(result->modeCount);
  const PetscInt edges = mesh->globalEdgeCount, cells = mesh->globalCellCount;
  SCOPED PetscInt *edgeIds = NULL, *cellIds = NULL;
  SCOPED int *edgeChecksums = NULL, *cellChecksums = NULL;
  SCOPED_BY(RowsDestroy) Rows spans = {0}, traces = {0}, laplacians = {0};
  PetscCall(ErrorAgree(file->comm, ResultListIds(result, &edgeIds, &cellIds)));
  PetscCall(Hdf5ReadLists(file, tables.spans, edges, mesh->edgeCount, edgeIds, &spans));
  PetscCall(Hdf5ReadLists(file, tables.traces, edges, mesh->edgeCount, edgeIds, &traces));
  PetscCall(Hdf5ReadById(file, tables.edgeChecksums, edges, mesh->edgeCount, edgeIds, &edgeChecksums));
  PetscCall(ErrorAgree(file->comm, UnpackEdges(&spans, &traces, edgeChecksums, result)));
  PetscCall(Hdf5ReadById(file, tables.frames, cells, mesh->cellCount, cellIds, &result->frames));
  PetscCall(Hdf5ReadLists(file, tables.laplacians, cells, mesh->cellCount, cellIds, &laplacians));
  PetscCall(Hdf5ReadById(file, tables.cellChecksums, cells, mesh->cellCount, cellIds, &cellChecksums));
  return ErrorAgree(file->comm, UnpackCells(&laplacians, cellChecksums, result));
}

/* Reads a short table, whole, on every rank. */
static PetscErrorCode ReadWhole(const Hdf5File *file, Hdf5Table table, PetscInt count, size_t size, void *destination) {
  SCOPED char *rows = NULL;
  PetscInt found;
  PetscCall(Hdf5CountRows(file, table, &found));
  REQUIRE(found == count, DAMAGED "%s has %" PetscInt_FMT " rows, not %" PetscInt_FMT, table.name, found, count);
  PetscCall(Hdf5ReadRange(file, table, 0, count, &rows));
  memcpy(destination, rows, (size_t)count * size);
  return 0;
}

static PetscErrorCode ReadCommon(const Hdf5File *file, LacunaResult result) {
  const ResultTables tables = ResultTablesFor(result->modeCount);
  SCOPED char *summary = NULL, *problem = NULL;
  int smooth, checksum;
  PetscCall(Hdf5ReadText(file, "summary", &summary));
  PetscCall(Hdf5ReadText(file, "problem", &problem));
  PetscCall(ReadWhole(file, tables.drifts, result->modeCount, sizeof(Point), result->drifts));
  PetscCall(ReadWhole(file, tables.accuracy, 1, sizeof(double), &result->accuracy));
  PetscCall(ReadWhole(file, tables.smooth, 1, sizeof(int), &smooth));
  PetscCall(ReadWhole(file, tables.checksum, 1, sizeof(int), &checksum));
  result->smooth = smooth;
  REQUIRE(ResultChecksum(result, summary, problem) == checksum,
          DAMAGED "its summary, problem or drifts fail their checksum");
  const Quantity *eigenvalues = &result->numbers.of[QUANTITY_EIGENVALUES];
  REQUIRE(!SummaryRead(summary, result) && (!eigenvalues->values || eigenvalues->count == result->modeCount),
          DAMAGED "its summary is not that of a result");
  result->problemText = problem;
  problem = NULL;
  return 0;
}

static PetscErrorCode ReadResult(const Hdf5File *file, LacunaMesh mesh, LacunaResult *result) {
  int version;
  PetscInt modeCount;
  REQUIRE(Hdf5Has(file, "summary") || Hdf5Has(file, "solution") || !Hdf5Has(file, "mesh"),
          "it holds a mesh but no solution; solve it, or describe it with `lacuna mesh`");
  PetscCall(Hdf5ReadVersion(file, "/", RESULT_FORMAT, RESULT_VERSION, &version));
  PetscCall(Hdf5CountRows(file, ResultTablesFor(1).drifts, &modeCount));
  REQUIRE(modeCount >= 1 && modeCount <= MOST_MODES, DAMAGED "it claims %" PetscInt_FMT " modes", modeCount);
  PetscCall(Hdf5MeshReadGroup(file, mesh));
  PetscCall(ErrorAgree(file->comm, ResultCreate(mesh, (int)modeCount, result)));
  PetscCall(ReadCommon(file, *result));
  return ReadSolution(file, *result);
}

PetscErrorCode LacunaResultLoad(MPI_Comm comm, const char *path, LacunaResult *result) {
  PUBLIC_ENTRY;
  REQUIRE(path && result, "loading a result needs a path and a place for the result");
  IN_PHASE(PHASE_READ);
  SCOPED_BY(Hdf5Close) Hdf5File file = {0};
  LacunaMesh mesh = NULL;
  *result = NULL;
  PetscCall(Hdf5Open(comm, path, &file));
  PetscCall(LacunaMeshCreate(comm, &mesh));
  const PetscErrorCode code = ErrorLocate(ReadResult(&file, mesh, result), "%s", path);
  if (code) PetscCall(LacunaResultDestroy(result));
  PetscCall(LacunaMeshDestroy(&mesh));
  return code;
}
