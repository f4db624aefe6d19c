/* Each rank takes a slice of the cells, then fetches their edges, then the edges' vertices. */
#include "base/phase.h"
#include "io/hdf5_mesh_layout.h"
#include "io/hdf5_object.h"
#include "io/readers.h"
#include "mesh/local_order.h"

static PetscErrorCode ReadNames(const Hdf5File *file, const char *name, Names *names) {
  SCOPED_BY(NamesDestroy) Names stored = {0};
  PetscCall(Hdf5ReadTexts(file, name, &stored.count, &stored.names));
  for (int k = 0, index; k < stored.count; k++) {
    PetscCall(NamesAdd(names, stored.names[k], &index));
    REQUIRE(index == k, DAMAGED "%s has \"%s\" twice", name, stored.names[k]);
  }
  return 0;
}

static PetscErrorCode ReadGlobals(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED double *box = NULL;
  SCOPED int *periodic = NULL;
  int version;
  PetscCall(Hdf5ReadVersion(file, "mesh", MESH_FORMAT, MESH_VERSION, &version));
  PetscCall(ReadNames(file, "mesh/labels", &mesh->labels));
  PetscCall(ReadNames(file, "mesh/regions", &mesh->regions));
  PetscCall(Hdf5ReadRange(file, meshTables.box, 0, 4, &box));
  PetscCall(Hdf5ReadRange(file, meshTables.periodic, 0, 2, &periodic));
  mesh->box = (Box){PointAt(box[0], box[1]), PointAt(box[2], box[3])};
  REQUIRE(box[0] < box[2] && box[1] < box[3] && isfinite(Length(mesh->box.high - mesh->box.low)),
          DAMAGED "mesh/box runs from %s to %s", SayPoint(mesh->box.low).text, SayPoint(mesh->box.high).text);
  for (int axis = 0; axis < 2; axis++) mesh->periodic[axis] = periodic[axis] != 0;
  PetscCall(Hdf5CountRows(file, meshTables.vertices, &mesh->globalVertexCount));
  PetscCall(Hdf5CountRows(file, meshTables.edges, &mesh->globalEdgeCount));
  return Hdf5CountRows(file, meshTables.cellRegions, &mesh->globalCellCount);
}

/* Localise without a sort, for ids that fill much of the `width` values from `least` on. */
static PetscErrorCode LocaliseByTable(PetscInt count, PetscInt references[], bool optional, PetscInt least,
                                      PetscInt width, PetscInt *idCount, PetscInt ids[]) {
  SCOPED PetscInt *indices = NULL;
  PetscCall(PetscCalloc1(width, &indices));
  for (PetscInt k = 0; k < *idCount; k++) indices[ids[k] - least] = 1;
  *idCount = 0;
  for (PetscInt k = 0; k < width; k++)
    if (indices[k]) ids[indices[k] = (*idCount)++] = least + k;
  for (PetscInt k = 0; k < count; k++)
    if (!optional || references[k] != -1) references[k] = indices[references[k] - least];
  return 0;
}

/* Lists the distinct ids among `references`, ascending, and replaces each reference by its index in that list. A
 * reference of -1 stays if `optional`. */
static PetscErrorCode Localise(PetscInt count, PetscInt references[], bool optional, PetscInt *idCount,
                               PetscInt **ids) {
  PetscCall(PetscMalloc1(count + 1, ids));
  *idCount = 0;
  for (PetscInt k = 0; k < count; k++)
    if (!optional || references[k] != -1) (*ids)[(*idCount)++] = references[k];
  PetscInt least = *idCount ? **ids : 0, most = least;
  for (PetscInt k = 0; k < *idCount; k++) least = PetscMin(least, (*ids)[k]), most = PetscMax(most, (*ids)[k]);
  const double range = (double)most - (double)least;
  if (range < (double)*idCount)
    return LocaliseByTable(count, references, optional, least, (PetscInt)range + 1, idCount, *ids);
  PetscCall(PetscIntSortSemiOrdered(*idCount, *ids));
  PetscCall(PetscSortedRemoveDupsInt(idCount, *ids));
  for (PetscInt k = 0; k < count; k++)
    if (!optional || references[k] != -1) PetscCall(PetscFindInt(references[k], *idCount, *ids, &references[k]));
  return 0;
}

static PetscErrorCode FillCells(LacunaMesh mesh, const PetscInt ids[], const int regions[], const Rows *lists) {
  const PetscInt *edges = (const PetscInt *)lists->bytes;
  PetscCall(PetscCalloc1(lists->count + 1, &mesh->cells));
  PetscCall(PetscCalloc1(lists->starts[lists->count] / sizeof(PetscInt) + 1, &mesh->sides));
  for (PetscInt c = 0; c < lists->count; c++) {
    const size_t first = lists->starts[c] / sizeof(PetscInt), count = lists->starts[c + 1] / sizeof(PetscInt) - first;
    REQUIRE(count > 0 && count <= MOST_SIDES, DAMAGED "cell %" PetscInt_FMT " has %zu edges, not 1 to %d", ids[c],
            count, MOST_SIDES);
    REQUIRE(regions[c] >= 0 && regions[c] < mesh->regions.count, DAMAGED "cell %" PetscInt_FMT " has region %d of %d",
            ids[c], regions[c], mesh->regions.count);
    mesh->cells[c] = (Cell){ids[c], (PetscInt)first, (int)count, regions[c]};
    for (size_t k = first; k < first + count; k++) mesh->sides[k].edge = edges[k];
  }
  mesh->cellCount = lists->count;
  return 0;
}

static PetscErrorCode ReadCells(const Hdf5File *file, LacunaMesh mesh, PetscInt *edgeCount, PetscInt **edgeIds) {
  SCOPED_BY(RowsDestroy) Rows lists = {0};
  SCOPED PetscInt *ids = NULL;
  SCOPED int *regions = NULL;
  Slice slice = {0};
  PetscCall(SliceListIds(mesh->comm, mesh->globalCellCount, &slice, &ids));
  PetscCall(Hdf5ReadRange(file, meshTables.cellRegions, slice.first, slice.count, &regions));
  PetscCall(Hdf5ReadLists(file, meshTables.cellEdges, mesh->globalCellCount, slice.count, ids, &lists));
  const PetscInt sideCount = (PetscInt)(lists.starts[lists.count] / sizeof(PetscInt));
  PetscCall(Localise(sideCount, (PetscInt *)lists.bytes, false, edgeCount, edgeIds));
  return ErrorAgree(mesh->comm, FillCells(mesh, ids, regions, &lists));
}

static PetscErrorCode FillVertices(LacunaMesh mesh, PetscInt count, const PetscInt ids[], const Point positions[]) {
  PetscCall(PetscCalloc1(count + 1, &mesh->vertices));
  for (PetscInt v = 0; v < count; v++) {
    REQUIRE(isfinite(Length(positions[v])), DAMAGED "vertex %" PetscInt_FMT " is at %s", ids[v],
            SayPoint(positions[v]).text);
    mesh->vertices[v] = (Vertex){.position = positions[v], .id = ids[v]};
  }
  mesh->vertexCount = count;
  return 0;
}

/* Also turns the ends of `edges` from ids into indices. */
static PetscErrorCode ReadVertices(const Hdf5File *file, LacunaMesh mesh, PetscInt edgeCount, StoredEdge edges[]) {
  SCOPED PetscInt *ends = NULL;
  SCOPED PetscInt *ids = NULL;
  SCOPED Point *positions = NULL;
  PetscInt count = 0;
  PetscCall(PetscCalloc1(2 * (size_t)edgeCount + 1, &ends));
  for (PetscInt k = 0; k < 2 * edgeCount; k++) ends[k] = edges[k / 2].ends[k % 2];
  PetscCall(Localise(2 * edgeCount, ends, true, &count, &ids));
  for (PetscInt k = 0; k < 2 * edgeCount; k++) edges[k / 2].ends[k % 2] = ends[k];
  PetscCall(Hdf5ReadById(file, meshTables.vertices, mesh->globalVertexCount, count, ids, &positions));
  return ErrorAgree(mesh->comm, FillVertices(mesh, count, ids, positions));
}

static PetscErrorCode CreateCurve(LacunaMesh mesh, PetscInt e, const StoredEdge *edge, const Rows *values,
                                  const Rows *formulas) {
  REQUIRE(edge->type >= 0 && edge->type < STORED_TYPE_COUNT && edge->label >= -1 && edge->label < mesh->labels.count &&
              (edge->ends[0] < 0) == (edge->ends[1] < 0),
          DAMAGED "its type, label or ends are out of range");
  CurveDefinition curve = {.type = storedTypes[edge->type],
                           .closed = edge->ends[0] < 0,
                           .weighted = edge->type == STORED_WEIGHTED,
                           .valueCount = (int)((values->starts[e + 1] - values->starts[e]) / sizeof(double)),
                           .values = (const double *)(values->bytes + values->starts[e])};
  for (int k = 0; k < 2 && !curve.closed; k++) curve.ends[k] = mesh->vertices[edge->ends[k]].position;
  if (curve.type == CURVE_PARAMETRIC) {
    const size_t size = formulas->starts[e + 1] - formulas->starts[e];
    curve.x = formulas->bytes + formulas->starts[e];
    REQUIRE(size > 0 && curve.x[size - 1] == 0 && strlen(curve.x) + 1 < size, DAMAGED "it lacks its two formulas");
    curve.y = curve.x + strlen(curve.x) + 1;
  }
  return CurveCreate(&curve, &mesh->curves[e]);
}

static PetscErrorCode FillEdges(LacunaMesh mesh, const PetscInt ids[], const StoredEdge edges[], const Rows *values,
                                const Rows *formulas) {
  PetscCall(PetscCalloc1(values->count + 1, &mesh->edges));
  PetscCall(PetscCalloc1(values->count + 1, &mesh->curves));
  for (PetscInt e = 0; e < values->count; mesh->edgeCount = ++e) {
    PetscCall(ErrorLocate(CreateCurve(mesh, e, &edges[e], values, formulas), "edge %" PetscInt_FMT, ids[e]));
    mesh->edges[e] = (Edge){.id = ids[e], .ends = {edges[e].ends[0], edges[e].ends[1]}, .label = (int)edges[e].label};
  }
  return 0;
}

/* Ids must have no gaps. */
static PetscErrorCode RequireAllUsed(MPI_Comm comm, const char *kind, PetscInt globalCount, PetscInt count,
                                     const PetscInt ids[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *places = NULL;
  SCOPED bool *used = NULL;
  Slice slice;
  PetscCall(SliceOfRank(comm, globalCount, &slice));
  PetscCall(RouteToSlices(comm, globalCount, count, ids, &route, &places));
  PetscCall(PetscCalloc1(slice.count + 1, &used));
  for (PetscInt k = 0; k < route.receivedCount; k++) used[places[k]] = true;
  PetscInt unused = 0;
  while (used[unused]) unused++;
  return ErrorAgree(comm, unused == slice.count ? 0
                                                : ErrorRaise(LACUNA_BAD_INPUT, DAMAGED "no cell has %s %" PetscInt_FMT,
                                                             kind, slice.first + unused));
}

static PetscErrorCode ReadEntities(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED_BY(RowsDestroy) Rows values = {0};
  SCOPED_BY(RowsDestroy) Rows formulas = {0};
  SCOPED PetscInt *ids = NULL;
  SCOPED PetscInt *vertexIds = NULL;
  SCOPED StoredEdge *edges = NULL;
  PetscInt count = 0;
  PetscCall(ReadCells(file, mesh, &count, &ids));
  PetscCall(Hdf5ReadById(file, meshTables.edges, mesh->globalEdgeCount, count, ids, &edges));
  PetscCall(Hdf5ReadLists(file, meshTables.values, mesh->globalEdgeCount, count, ids, &values));
  PetscCall(Hdf5ReadLists(file, meshTables.formulas, mesh->globalEdgeCount, count, ids, &formulas));
  PetscCall(ReadVertices(file, mesh, count, edges));
  PetscCall(ErrorAgree(mesh->comm, FillEdges(mesh, ids, edges, &values, &formulas)));
  PetscCall(RequireAllUsed(mesh->comm, "edge", mesh->globalEdgeCount, count, ids));
  PetscCall(PetscMalloc1(mesh->vertexCount + 1, &vertexIds));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) vertexIds[v] = mesh->vertices[v].id;
  return RequireAllUsed(mesh->comm, "vertex", mesh->globalVertexCount, mesh->vertexCount, vertexIds);
}

/* In a mesh that is as Lacuna wrote it, what looks like a crack is a fine slit that was cut from its tips. */
static PetscErrorCode Validate(LacunaMesh mesh, bool asWritten) {
  IN_PHASE(PHASE_MESH);
  const NumberedMesh numbered = {.mesh = mesh};
  PetscCall(ErrorAgree(mesh->comm, MeshFindLoops(&numbered)));
  PetscCall(ErrorAgree(mesh->comm, MeshCheckCells(&numbered)));
  for (int axis = 0; axis < 2; axis++) mesh->periodic[axis] = mesh->periodic[axis] || mesh->options.periodic[axis];
  PetscCall(MeshFinish(mesh));
  return MeshCheckAcrossRanks(mesh, asWritten);
}

PetscErrorCode Hdf5MeshReadGroup(const Hdf5File *file, LacunaMesh mesh) {
  SCOPED int *stored = NULL;
  int checksum = 0;
  PetscCall(ReadGlobals(file, mesh));
  PetscCall(ReadEntities(file, mesh));
  PetscCall(ErrorAgree(mesh->comm, MeshOrderLocally(&(NumberedMesh){.mesh = mesh})));
  PetscCall(Hdf5MeshChecksum(mesh, &checksum));
  if (Hdf5Has(file, meshTables.checksum.name)) PetscCall(Hdf5ReadRange(file, meshTables.checksum, 0, 1, &stored));
  const bool intact = !stored || *stored == checksum;
  const PetscErrorCode code = Validate(mesh, stored && intact);
  if (code) return intact ? code : ErrorLocate(code, "the mesh was changed or damaged after it was written");
  REQUIRE(intact, "the mesh is damaged: it does not match its checksum. If you edited it, delete mesh/checksum");
  return 0;
}

PetscErrorCode Hdf5MeshLoad(const char *path, LacunaMesh mesh) {
  SCOPED_BY(Hdf5Close) Hdf5File file = {0};
  PetscCall(Hdf5Open(mesh->comm, path, &file));
  return ErrorLocate(Hdf5MeshReadGroup(&file, mesh), "%s", path);
}
