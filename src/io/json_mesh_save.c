#include "io/readers.h"

#include "base/exchange.h"
#include "base/number.h"
#include "io/buffer.h"
#include "io/mesh_version.h"
#include "io/output_file.h"

#include <jansson.h>

/* Keeps the first error, so that a run of Put calls needs one check. */
typedef struct {
  Buffer text;
  PetscErrorCode code;
} Writer;

static void WriterDestroy(Writer *writer) {
  BufferDestroy(&writer->text);
}

static void Put(Writer *writer, const char *text) {
  if (!writer->code) writer->code = BufferAppend(&writer->text, text, strlen(text));
}

static void PutReal(Writer *writer, const char *before, double value) {
  char text[REAL_TEXT_SIZE];
  Put(writer, before);
  Put(writer, FormatReal(value, text));
}

static void PutId(Writer *writer, const char *before, PetscInt id) {
  char text[32];
  (void)snprintf(text, sizeof text, "%" PetscInt_FMT, id);
  Put(writer, before);
  Put(writer, text);
}

static void PutString(Writer *writer, const char *before, const char *value) {
  json_t *string = json_string(value);
  char *quoted = json_dumps(string, JSON_ENCODE_ANY);
  if (!quoted && !writer->code) writer->code = ErrorRaise(LACUNA_BAD_INPUT, "the text \"%s\" is not UTF-8", value);
  Put(writer, before);
  Put(writer, quoted ? quoted : "");
  free(quoted);
  json_decref(string);
}

static void PutReals(Writer *writer, const char *before, int count, const double values[]) {
  Put(writer, before);
  Put(writer, "[");
  for (int k = 0; k < count; k++) PutReal(writer, k ? ", " : "", values[k]);
  Put(writer, "]");
}

static void PutPoints(Writer *writer, const char *before, int count, const double values[]) {
  Put(writer, before);
  Put(writer, "[");
  for (int k = 0; k < count; k++, values += 2) PutReals(writer, k ? ", " : "", 2, values);
  Put(writer, "]");
}

static void PutCurve(Writer *writer, const CurveDefinition *curve) {
  const double *values = curve->values;
  const int count = curve->valueCount, controls = curve->weighted ? (count - 2) / 3 : count / 2;
  switch (curve->type) {
  case CURVE_ARC:
    PutReal(writer, ", \"angle\": ", values[0]);
    break;
  case CURVE_BEZIER:
    PutPoints(writer, ", \"controls\": ", controls, values);
    if (curve->weighted) PutReals(writer, ", \"weights\": ", controls + 2, values + count - controls - 2);
    break;
  case CURVE_SPLINE:
    PutPoints(writer, ", \"points\": ", count / 2, values);
    break;
  case CURVE_CHEBYSHEV:
    PutPoints(writer, ", \"terms\": ", count / 2, values);
    break;
  case CURVE_PARAMETRIC:
    PutString(writer, ", \"x\": ", curve->x);
    PutString(writer, ", \"y\": ", curve->y);
    break;
  case CURVE_CIRCLE:
    PutReals(writer, ", \"center\": ", 2, values);
    PutReal(writer, ", \"radius\": ", values[2]);
    break;
  case CURVE_ELLIPSE:
    PutReals(writer, ", \"center\": ", 2, values);
    PutReals(writer, ", \"axes\": ", 2, values + 2);
    if (count > 4 && values[4] != 0) PutReal(writer, ", \"rotation\": ", values[4]);
    break;
  default:
    break;
  }
}

/* Each writes a local entity and returns its id. */
typedef PetscInt EntityWriter(Writer *writer, LacunaMesh mesh, PetscInt index);

static PetscInt PutVertex(Writer *writer, LacunaMesh mesh, PetscInt index) {
  const Point position = mesh->vertices[index].position;
  PutReals(writer, "", 2, (const double[]){creal(position), cimag(position)});
  return mesh->vertices[index].id;
}

static PetscInt PutEdge(Writer *writer, LacunaMesh mesh, PetscInt index) {
  const Edge *edge = &mesh->edges[index];
  const CurveDefinition curve = CurveGetDefinition(&mesh->curves[index]);
  if (!curve.closed) {
    PutId(writer, "{\"ends\": [", mesh->vertices[edge->ends[0]].id);
    PutId(writer, ", ", mesh->vertices[edge->ends[1]].id);
    Put(writer, "]");
  }
  if (curve.type != CURVE_LINE)
    PutString(writer, curve.closed ? "{\"type\": " : ", \"type\": ", curveTypeNames[curve.type]);
  PutCurve(writer, &curve);
  if (edge->label >= 0) PutString(writer, ", \"label\": ", mesh->labels.names[edge->label]);
  Put(writer, "}");
  return edge->id;
}

static PetscInt PutCell(Writer *writer, LacunaMesh mesh, PetscInt index) {
  const Shape shape = MeshShape(mesh, index);
  for (int k = 0; k < shape.sideCount; k++)
    PutId(writer, k ? ", " : "{\"edges\": [", mesh->edges[shape.sides[k].edge].id);
  PutString(writer, "], \"region\": ", mesh->regions.names[mesh->cells[index].region]);
  Put(writer, "}");
  return mesh->cells[index].id;
}

typedef struct {
  const char *key;
  PetscInt count, globalCount;
  EntityWriter *put;
} EntityList;

static PetscErrorCode FormatRows(LacunaMesh mesh, const EntityList *list, PetscInt **ids, Rows *rows) {
  SCOPED_BY(WriterDestroy) Writer writer = {0};
  PetscCall(PetscMalloc1(list->count, ids));
  PetscCall(PetscCalloc1(list->count + 1, &rows->starts));
  for (PetscInt k = 0; k < list->count; k++) {
    Put(&writer, "    ");
    (*ids)[k] = list->put(&writer, mesh, k);
    Put(&writer, (*ids)[k] + 1 < list->globalCount ? ",\n" : "\n");
    rows->starts[k + 1] = writer.text.size;
  }
  rows->count = list->count;
  rows->bytes = writer.text.data;
  writer.text.data = NULL;
  return writer.code;
}

/* Gives each rank the lines of a run of ids, in the order of the ranks. */
static PetscErrorCode SortRows(LacunaMesh mesh, const EntityList *list, int rank, int size, Rows *sorted) {
  SCOPED PetscInt *ids = NULL, *wanted = NULL;
  SCOPED_BY(RowsDestroy) Rows rows = {0};
  const PetscInt first = (PetscInt)((PetscInt64)list->globalCount * rank / size);
  const PetscInt count = (PetscInt)((PetscInt64)list->globalCount * (rank + 1) / size) - first;
  PetscCall(ErrorAgree(mesh->comm, FormatRows(mesh, list, &ids, &rows)));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(count, &wanted)));
  for (PetscInt k = 0; k < count; k++) wanted[k] = first + k;
  return ExchangeRows(mesh->comm, list->globalCount, ids, &rows, count, wanted, sorted);
}

/* The text passes through rank 0 in pieces; a short piece is a rank's last. */
static PetscErrorCode WriteInRankOrder(MPI_Comm comm, int rank, int size, const Rows *rows, FILE *stream) {
  char piece[1 << 16];
  const size_t total = rows->count ? rows->starts[rows->count] : 0;
  PetscMPIInt tag;
  PetscCall(PetscCommGetNewTag(comm, &tag));
  if (rank == 0 && total) (void)fwrite(rows->bytes, 1, total, stream);
  for (size_t at = 0; rank > 0 && at <= total; at += sizeof piece)
    PetscCallMPI(
        MPI_Ssend(total ? rows->bytes + at : piece, (int)PetscMin(sizeof piece, total - at), MPI_CHAR, 0, tag, comm));
  for (int sender = 1; rank == 0 && sender < size;) {
    MPI_Status status;
    int length;
    PetscCallMPI(MPI_Recv(piece, sizeof piece, MPI_CHAR, sender, tag, comm, &status));
    PetscCallMPI(MPI_Get_count(&status, MPI_CHAR, &length));
    (void)fwrite(piece, 1, (size_t)length, stream);
    sender += length < (int)sizeof piece;
  }
  return 0;
}

static void ReleaseComm(MPI_Comm *comm) {
  (void)PetscCommDestroy(comm);
}

static PetscErrorCode WriteList(LacunaMesh mesh, const EntityList *list, FILE *stream) {
  int rank, size;
  SCOPED_BY(ReleaseComm) MPI_Comm comm = MPI_COMM_NULL;
  SCOPED_BY(RowsDestroy) Rows sorted = {0};
  PetscCall(PetscCommDuplicate(mesh->comm, &comm, NULL));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(SortRows(mesh, list, rank, size, &sorted));
  if (rank == 0) (void)fprintf(stream, ",\n  \"%s\": [\n", list->key);
  PetscCall(WriteInRankOrder(comm, rank, size, &sorted, stream));
  if (rank == 0) (void)fputs("  ]", stream);
  return 0;
}

static PetscErrorCode WriteHead(LacunaMesh mesh, int version, const char *path, OutputFile *file) {
  SCOPED_BY(WriterDestroy) Writer writer = {0};
  const Box box = mesh->box;
  PutId(&writer, "{\n  \"version\": ", version);
  if (mesh->periodic[0] || mesh->periodic[1]) {
    PutString(&writer, ",\n  \"periodic\": ", !mesh->periodic[1] ? "x" : !mesh->periodic[0] ? "y" : "x,y");
    PutReals(&writer, ",\n  \"box\": ", 4,
             (const double[]){creal(box.low), cimag(box.low), creal(box.high), cimag(box.high)});
  }
  PetscCall(writer.code);
  PetscCall(OutputFileOpen(path, file));
  (void)fwrite(writer.text.data, 1, writer.text.size, file->stream);
  return 0;
}

PetscErrorCode JsonMeshSave(LacunaMesh mesh, const char *path) {
  const EntityList lists[] = {{"vertices", mesh->vertexCount, mesh->globalVertexCount, PutVertex},
                              {"edges", mesh->edgeCount, mesh->globalEdgeCount, PutEdge},
                              {"cells", mesh->cellCount, mesh->globalCellCount, PutCell}};
  int rank, version;
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(MeshFormatVersion(mesh, &version));
  PetscCall(ErrorAgree(mesh->comm, rank == 0 ? WriteHead(mesh, version, path, &file) : 0));
  for (int k = 0; k < 3; k++) PetscCall(WriteList(mesh, &lists[k], file.stream));
  if (rank == 0) (void)fputs("\n}\n", file.stream);
  return ErrorAgree(mesh->comm, rank == 0 ? OutputFileClose(&file) : 0);
}
