#include "io/buffer.h"
#include "io/hdf5_mesh_layout.h"
#include "io/readers.h"
#include "mesh/topology.h"

static PetscInt StoredType(const CurveDefinition *curve) {
  PetscInt code = 0;
  while (storedTypes[code] != curve->type) code++;
  return curve->type == CURVE_BEZIER && curve->weighted ? STORED_WEIGHTED : code;
}

static StoredEdge StoreEdge(LacunaMesh mesh, PetscInt e, const CurveDefinition *curve) {
  const Edge *edge = &mesh->edges[e];
  StoredEdge stored = {{-1, -1}, StoredType(curve), edge->label};
  for (int k = 0; k < 2 && edge->ends[k] >= 0; k++) stored.ends[k] = mesh->vertices[edge->ends[k]].id;
  return stored;
}

static uint64_t WithInteger(uint64_t hash, PetscInt64 value) {
  return Scramble(hash + 0x9e3779b97f4a7c15U + (uint64_t)value);
}

static uint64_t WithReals(uint64_t hash, int count, const double values[]) {
  for (int k = 0; k < count; k++) {
    const double value = values[k] + 0.0; /* -0 becomes 0 */
    PetscInt64 bits;
    memcpy(&bits, &value, sizeof bits);
    hash = WithInteger(hash, bits);
  }
  return hash;
}

static uint64_t WithPoint(uint64_t hash, Point point) {
  return WithReals(hash, 2, (double[]){creal(point), cimag(point)});
}

static uint64_t WithText(uint64_t hash, const char *text) {
  for (; *text; text++) hash = WithInteger(hash, (unsigned char)*text);
  return WithInteger(hash, 0);
}

static uint64_t WithEdge(uint64_t hash, LacunaMesh mesh, PetscInt e) {
  const CurveDefinition curve = CurveGetDefinition(&mesh->curves[e]);
  const Edge *edge = &mesh->edges[e];
  hash = WithInteger(WithInteger(WithInteger(hash, edge->id), StoredType(&curve)), edge->label);
  for (int k = 0; k < 2 && edge->ends[k] >= 0; k++)
    hash = WithPoint(WithInteger(hash, mesh->vertices[edge->ends[k]].id), mesh->vertices[edge->ends[k]].position);
  hash = WithReals(hash, curve.valueCount, curve.values);
  return curve.type == CURVE_PARAMETRIC ? WithText(WithText(hash, curve.x), curve.y) : hash;
}

PetscErrorCode Hdf5MeshChecksum(LacunaMesh mesh, int *checksum) {
  uint64_t sum = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    const uint64_t cell = WithInteger(WithInteger(0, mesh->cells[c].id), mesh->cells[c].region);
    for (int k = 0; k < shape.sideCount; k++) sum += WithEdge(cell, mesh, shape.sides[k].edge);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, mesh->comm));
  for (int k = 0; k < mesh->labels.count; k++) sum = WithText(sum, mesh->labels.names[k]);
  for (int k = 0; k < mesh->regions.count; k++) sum = WithText(sum, mesh->regions.names[k]);
  sum = WithPoint(WithPoint(sum, mesh->box.low), mesh->box.high);
  *checksum = (int)(WithInteger(sum, mesh->periodic[0] + 2 * mesh->periodic[1]) >> 33);
  return 0;
}

static PetscErrorCode WriteVertices(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED PetscInt *ids = NULL;
  SCOPED Point *positions = NULL;
  PetscCall(PetscMalloc1(mesh->vertexCount + 1, &ids));
  PetscCall(PetscMalloc1(mesh->vertexCount + 1, &positions));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) {
    ids[v] = mesh->vertices[v].id;
    positions[v] = mesh->vertices[v].position;
  }
  return Hdf5WriteById(file, meshTables.vertices, mesh->globalVertexCount, mesh->vertexCount, ids, positions);
}

typedef PetscErrorCode Lister(LacunaMesh mesh, PetscInt entity, Buffer *bytes);

static PetscErrorCode ListValues(LacunaMesh mesh, PetscInt edge, Buffer *bytes) {
  const CurveDefinition curve = CurveGetDefinition(&mesh->curves[edge]);
  return curve.valueCount ? BufferAppend(bytes, curve.values, (size_t)curve.valueCount * sizeof(double)) : 0;
}

static PetscErrorCode ListFormulas(LacunaMesh mesh, PetscInt edge, Buffer *bytes) {
  if (mesh->curves[edge].type != CURVE_PARAMETRIC) return 0;
  const CurveDefinition curve = CurveGetDefinition(&mesh->curves[edge]);
  PetscCall(BufferAppend(bytes, curve.x, strlen(curve.x) + 1));
  return BufferAppend(bytes, curve.y, strlen(curve.y) + 1);
}

static PetscErrorCode ListEdges(LacunaMesh mesh, PetscInt cell, Buffer *bytes) {
  const Shape shape = MeshShape(mesh, cell);
  for (int k = 0; k < shape.sideCount; k++) PetscCall(BUFFER_PUSH(bytes, mesh->edges[shape.sides[k].edge].id));
  return 0;
}

static PetscErrorCode WriteLists(const Hdf5File *file, LacunaMesh mesh, Hdf5Table table, Lister *lister,
                                 PetscInt globalCount, PetscInt count, const PetscInt ids[]) {
  SCOPED_BY(BufferDestroy) Buffer bytes = {0};
  SCOPED size_t *starts = NULL;
  PetscCall(PetscCalloc1(count + 1, &starts));
  for (PetscInt k = 0; k < count; k++) {
    PetscCall(lister(mesh, k, &bytes));
    starts[k + 1] = bytes.size;
  }
  return Hdf5WriteLists(file, table, globalCount, ids, &(Rows){count, starts, bytes.data});
}

static PetscErrorCode WriteEdges(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED PetscInt *ids = NULL;
  SCOPED StoredEdge *edges = NULL;
  const PetscInt count = mesh->edgeCount, globalCount = mesh->globalEdgeCount;
  PetscCall(PetscMalloc1(count + 1, &ids));
  PetscCall(PetscMalloc1(count + 1, &edges));
  for (PetscInt e = 0; e < count; e++) {
    const CurveDefinition curve = CurveGetDefinition(&mesh->curves[e]);
    ids[e] = mesh->edges[e].id;
    edges[e] = StoreEdge(mesh, e, &curve);
  }
  PetscCall(Hdf5WriteById(file, meshTables.edges, globalCount, count, ids, edges));
  PetscCall(WriteLists(file, mesh, meshTables.values, ListValues, globalCount, count, ids));
  return WriteLists(file, mesh, meshTables.formulas, ListFormulas, globalCount, count, ids);
}

static PetscErrorCode WriteCells(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED PetscInt *ids = NULL;
  SCOPED int *regions = NULL;
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &ids));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &regions));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    ids[c] = mesh->cells[c].id;
    regions[c] = mesh->cells[c].region;
  }
  PetscCall(Hdf5WriteById(file, meshTables.cellRegions, mesh->globalCellCount, mesh->cellCount, ids, regions));
  return WriteLists(file, mesh, meshTables.cellEdges, ListEdges, mesh->globalCellCount, mesh->cellCount, ids);
}

PetscErrorCode Hdf5MeshWriteGroup(const Hdf5File *file, LacunaMesh mesh) {
  int rank, checksum, version;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(Hdf5MeshChecksum(mesh, &checksum));
  PetscCall(MeshFormatVersion(mesh, &version));
  PetscCall(Hdf5WriteVersion(file, "mesh", MESH_FORMAT, version));
  PetscCall(Hdf5WriteTexts(file, "mesh/labels", mesh->labels.count, mesh->labels.names));
  PetscCall(Hdf5WriteTexts(file, "mesh/regions", mesh->regions.count, mesh->regions.names));
  PetscCall(Hdf5WriteInOrder(file, meshTables.box, rank ? 0 : 4, &mesh->box));
  PetscCall(Hdf5WriteInOrder(file, meshTables.periodic, rank ? 0 : 2, (int[]){mesh->periodic[0], mesh->periodic[1]}));
  PetscCall(Hdf5WriteInOrder(file, meshTables.checksum, rank ? 0 : 1, &checksum));
  PetscCall(WriteVertices(file, mesh));
  PetscCall(WriteEdges(file, mesh));
  return WriteCells(file, mesh);
}

PetscErrorCode Hdf5MeshSave(LacunaMesh mesh, const char *path) {
  SCOPED_BY(Hdf5Close) Hdf5File file = {0};
  PetscCall(Hdf5Create(mesh->comm, path, &file));
  return Hdf5Commit(&file, ErrorLocate(Hdf5MeshWriteGroup(&file, mesh), "%s", path));
}
