#include "io/xdmf.h"

#include "result/sampling.h"

#include <glib.h>
#include <strings.h>
#include <unistd.h>

enum { NAME_SIZE = 48 };

typedef enum { TAG_REGION, TAG_RANK, TAG_CELL, TAG_COUNT } Tag;

static const Hdf5Table pointTable = {"view/points", HDF5_REAL, 2}, triangleTable = {"view/triangles", HDF5_INDEX, 3};
static const Hdf5Table tagTables[TAG_COUNT] = {
    {"view/region", HDF5_INDEX, 1}, {"view/rank", HDF5_INDEX, 1}, {"view/cell", HDF5_INDEX, 1}};

/* "view/u" for the only mode, else "view/u_1" and so on. ParaView wants vectors to have three components. */
static Hdf5Table WaveTable(LacunaResult result, int mode, bool gradient, char name[NAME_SIZE]) {
  const char *stem = gradient ? "view/gradient" : "view/u";
  if (result->modeCount == 1)
    (void)snprintf(name, NAME_SIZE, "%s", stem);
  else
    (void)snprintf(name, NAME_SIZE, "%s_%d", stem, mode + 1);
  return (Hdf5Table){name, HDF5_REAL, gradient ? 3 : 1};
}

/* Room for any one table. */
typedef struct {
  PetscInt *indices;
  double *values, *vectors;
  Point *gradients;
} Buffers;

static void BuffersDestroy(Buffers *buffers) {
  (void)PetscFree4(buffers->indices, buffers->values, buffers->vectors, buffers->gradients);
}

static PetscErrorCode Prepare(LacunaResult result, int resolution, Sampling *sampling, Buffers *buffers,
                              XdmfView *view) {
  MPI_Comm comm = result->mesh->comm;
  PetscCall(SamplingCreateFor(result, resolution, sampling));
  const size_t points = sampling->points.count + 1, triangles = sampling->triangles.count + 1;
  long long counts[2] = {(long long)sampling->points.count, (long long)sampling->triangles.count};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_LONG_LONG, MPI_SUM, comm));
  REQUIRE(PetscMax(counts[0], counts[1]) < PETSC_MAX_INT, "%lld triangles overflow PETSc's indices; lower -resolution",
          counts[1]);
  *view = (XdmfView){counts[0], counts[1]};
  return ErrorAgree(comm, PetscCalloc4(3 * triangles, &buffers->indices, points, &buffers->values, 3 * points,
                                       &buffers->vectors, points, &buffers->gradients));
}

static PetscErrorCode WriteTriangles(const Hdf5File *file, LacunaMesh mesh, const Sampling *sampling,
                                     PetscInt indices[]) {
  const PetscInt pointCount = (PetscInt)sampling->points.count, count = (PetscInt)sampling->triangles.count;
  PetscInt pointsSoFar;
  int rank;
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
  PetscCallMPI(MPI_Scan(&pointCount, &pointsSoFar, 1, MPIU_INT, MPI_SUM, file->comm));
  for (size_t k = 0; k < 3 * (size_t)count; k++)
    indices[k] = pointsSoFar - pointCount + (PetscInt)sampling->triangles.items[k / 3].corners[k % 3];
  PetscCall(Hdf5WriteInOrder(file, pointTable, pointCount, sampling->points.items));
  PetscCall(Hdf5WriteInOrder(file, triangleTable, count, indices));
  for (int tag = 0; tag < TAG_COUNT; tag++) {
    for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
      const PetscInt tags[TAG_COUNT] = {mesh->cells[cell].region, rank, mesh->cells[cell].id};
      for (size_t k = sampling->firstTriangles[cell]; k < sampling->firstTriangles[cell + 1]; k++)
        indices[k] = tags[tag];
    }
    PetscCall(Hdf5WriteInOrder(file, tagTables[tag], count, indices));
  }
  return 0;
}

static PetscErrorCode WriteMode(const Hdf5File *file, LacunaResult result, int mode, size_t count, Buffers *buffers) {
  char name[NAME_SIZE];
  for (size_t k = 0; k < count; k++) memcpy(buffers->vectors + 3 * k, &buffers->gradients[k], sizeof(Point));
  PetscCall(Hdf5WriteInOrder(file, WaveTable(result, mode, false, name), (PetscInt)count, buffers->values));
  return Hdf5WriteInOrder(file, WaveTable(result, mode, true, name), (PetscInt)count, buffers->vectors);
}

static PetscErrorCode GiveUp(MPI_Comm comm, const char *reason, XdmfView *view) {
  Notify(comm, LACUNA_WARNING, "the result is stored without an XDMF file: %s", reason);
  *view = (XdmfView){0};
  return 0;
}

PetscErrorCode XdmfWriteArrays(const Hdf5File *file, LacunaResult result, XdmfView *view) {
  const int resolution = SamplingResolution(result);
  if (!result->options.resolution) return 0;
  if (!resolution)
    return GiveUp(file->comm, "the mesh is large; -resolution 2 writes one, and -resolution none silences this", view);
  SCOPED_BY(SamplingDestroy) Sampling sampling = {0};
  SCOPED_BY(BuffersDestroy) Buffers buffers = {0};
  if (Prepare(result, resolution, &sampling, &buffers, view)) return GiveUp(file->comm, LacunaErrorMessage(), view);
  for (int mode = 0; mode < result->modeCount; mode++) {
    if (ErrorAgree(file->comm, SamplingEvaluate(&sampling, result, mode, buffers.values, buffers.gradients)))
      return GiveUp(file->comm, LacunaErrorMessage(), view);
    PetscCall(WriteMode(file, result, mode, sampling.points.count, &buffers));
  }
  return WriteTriangles(file, result->mesh, &sampling, buffers.indices);
}

static void PrintEscaped(FILE *stream, const char *text) {
  char *valid = g_utf8_make_valid(text, -1);
  for (char *letter = valid; *letter; letter++)
    if ((unsigned char)*letter < ' ') *letter = ' '; /* XML has no way to write control characters */
  char *escaped = g_markup_escape_text(valid, -1);
  (void)fputs(escaped, stream);
  g_free(escaped);
  g_free(valid);
}

static void PrintDataItem(FILE *stream, const char *source, Hdf5Table table, long long rows) {
  (void)fprintf(stream, "        <DataItem Format=\"HDF\" NumberType=\"%s\" Precision=\"8\" Dimensions=\"%lld",
                table.type == HDF5_REAL ? "Float" : "Int", rows);
  if (table.width > 1) (void)fprintf(stream, " %d", table.width);
  (void)fputs("\">./", stream);
  PrintEscaped(stream, source);
  (void)fprintf(stream, ":/%s</DataItem>\n", table.name);
}

static void PrintAttribute(FILE *stream, const char *source, Hdf5Table table, const char *centre, long long rows) {
  (void)fprintf(stream, "      <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"%s\">\n",
                strchr(table.name, '/') + 1, table.width > 1 ? "Vector" : "Scalar", centre);
  PrintDataItem(stream, source, table, rows);
  (void)fputs("      </Attribute>\n", stream);
}

/* XDMF has no place for names; meshio looks for them in this form. */
static void PrintRegionNames(FILE *stream, const Names *regions) {
  (void)fprintf(stream, "      <Information Name=\"regions\" Value=\"%d\"><![CDATA[<main>\n", regions->count);
  for (int region = 0; region < regions->count; region++) {
    (void)fputs("        <map key=\"", stream);
    PrintEscaped(stream, regions->names[region]);
    (void)fprintf(stream, "\" dim=\"2\">%d</map>\n", region);
  }
  (void)fputs("      </main>]]></Information>\n", stream);
}

static void PrintIndex(FILE *stream, LacunaResult result, const XdmfView *view, const char *source) {
  (void)fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">\n  <Domain>\n"
              "    <Grid Name=\"solution\" GridType=\"Uniform\">\n",
              stream);
  (void)fprintf(stream, "      <Topology TopologyType=\"Triangle\" NumberOfElements=\"%lld\">\n", view->triangleCount);
  PrintDataItem(stream, source, triangleTable, view->triangleCount);
  (void)fputs("      </Topology>\n      <Geometry GeometryType=\"XY\">\n", stream);
  PrintDataItem(stream, source, pointTable, view->pointCount);
  (void)fputs("      </Geometry>\n", stream);
  for (int k = 0; k < 2 * result->modeCount; k++) {
    char name[NAME_SIZE];
    PrintAttribute(stream, source, WaveTable(result, k / 2, k % 2, name), "Node", view->pointCount);
  }
  for (int tag = 0; tag < TAG_COUNT; tag++) PrintAttribute(stream, source, tagTables[tag], "Cell", view->triangleCount);
  PrintRegionNames(stream, &result->mesh->regions);
  (void)fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", stream);
}

static const char *FileName(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

static const char *Extension(const char *path) {
  const char *dot = strrchr(FileName(path), '.');
  return dot ? dot : path + strlen(path);
}

PetscErrorCode XdmfCheckName(const char *resultPath) {
  REQUIRE(strcasecmp(Extension(resultPath), ".xdmf") != 0,
          "%s: name the result FILE.h5; FILE.xdmf is written beside it", resultPath);
  return 0;
}

static PetscErrorCode WriteIndex(LacunaResult result, const XdmfView *view, const char *resultPath) {
  char path[PETSC_MAX_PATH_LEN + 8];
  (void)snprintf(path, sizeof path, "%.*s.xdmf", (int)(Extension(resultPath) - resultPath), resultPath);
  if (!view->triangleCount) {
    (void)unlink(path);
    return 0;
  }
  if (strchr(FileName(resultPath), ':'))
    Notify(result->mesh->comm, LACUNA_WARNING, "XDMF readers cannot follow a file name with a colon, such as %s",
           FileName(resultPath));
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  PetscCall(OutputFileOpen(path, &file));
  PrintIndex(file.stream, result, view, FileName(resultPath));
  return OutputFileClose(&file);
}

PetscErrorCode XdmfWriteIndex(LacunaResult result, const XdmfView *view, const char *resultPath) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(result->mesh->comm, &rank));
  return ErrorAgree(result->mesh->comm, rank ? 0 : WriteIndex(result, view, resultPath));
}
