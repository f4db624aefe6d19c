/* Each rank sends one parcel to each receiver: a small mesh whose indices are its own. */
#include "mesh/move.h"

#include "base/exchange.h"
#include "mesh/draft.h"

#include <petsc/private/hashmapi.h>

typedef struct {
  Edge edge;
  Point ends[2];
  size_t extra; /* where the curve's values start among the extras; its two expressions follow them */
  int valueCount;
  unsigned char type;
  bool closed, weighted;
} PackedEdge;

typedef struct {
  Cell cell;
  PetscInt place;
} PackedCell;

typedef struct {
  PetscInt vertices, edges, cells, sides;
  size_t extras;
} Counts;

typedef struct {
  Counts *counts;
  Vertex *vertices;
  PackedEdge *edges;
  PackedCell *cells;
  Side *sides;
  char *extras;
} Parcel;

static size_t Padded(size_t size) {
  return (size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
}

enum { SECTIONS = 6 };

/* Returns the parcel's size. */
static size_t FindSections(const Counts *counts, size_t starts[SECTIONS]) {
  const size_t sizes[SECTIONS] = {sizeof(Counts),
                                  (size_t)counts->vertices * sizeof(Vertex),
                                  (size_t)counts->edges * sizeof(PackedEdge),
                                  (size_t)counts->cells * sizeof(PackedCell),
                                  (size_t)counts->sides * sizeof(Side),
                                  counts->extras};
  size_t at = 0;
  for (int k = 0; k < SECTIONS; at += Padded(sizes[k++])) starts[k] = at;
  return at;
}

static Parcel ParcelAt(const Rows *parcels, PetscInt k) {
  char *bytes = parcels->bytes + parcels->starts[k];
  size_t at[SECTIONS];
  (void)FindSections((Counts *)bytes, at);
  return (Parcel){(Counts *)bytes,
                  (Vertex *)(bytes + at[1]),
                  (PackedEdge *)(bytes + at[2]),
                  (PackedCell *)(bytes + at[3]),
                  (Side *)(bytes + at[4]),
                  bytes + at[5]};
}

/* The entities of one kind in the current parcel. slots[entity] is the index there, if listed[] agrees. */
typedef struct {
  PetscInt *slots, *listed;
} Selection;

static void SelectionDestroy(Selection *selection) {
  (void)PetscFree(selection->slots);
  (void)PetscFree(selection->listed);
}

static PetscErrorCode SelectionCreate(PetscInt count, Selection *selection) {
  PetscCall(PetscCalloc1(count + 1, &selection->slots));
  return PetscCalloc1(count + 1, &selection->listed);
}

static bool SelectNew(const Selection *selection, PetscInt entity, PetscInt *count) {
  if (selection->slots[entity] < *count && selection->listed[selection->slots[entity]] == entity) return false;
  selection->slots[entity] = *count;
  selection->listed[(*count)++] = entity;
  return true;
}

typedef struct {
  LacunaMesh mesh;
  Selection vertices, edges;
} Packer;

/* Also writes the extras, unless `bytes` is NULL. */
static size_t PackExtras(const CurveDefinition *curve, char *bytes) {
  const size_t values = (size_t)curve->valueCount * sizeof(double);
  if (bytes && values) memcpy(bytes, curve->values, values);
  if (curve->type != CURVE_PARAMETRIC) return values;
  const size_t x = strlen(curve->x) + 1, y = strlen(curve->y) + 1;
  if (bytes) memcpy(bytes + values, curve->x, x);
  if (bytes) memcpy(bytes + values + x, curve->y, y);
  return Padded(values + x + y);
}

static Counts SelectContents(const Packer *packer, PetscInt cellCount, const PetscInt cells[]) {
  LacunaMesh mesh = packer->mesh;
  Counts counts = {.cells = cellCount};
  for (PetscInt c = 0; c < cellCount; c++) {
    const Shape shape = MeshShape(mesh, cells[c]);
    counts.sides += shape.sideCount;
    for (int k = 0; k < shape.sideCount; k++) {
      const PetscInt edge = shape.sides[k].edge, *ends = mesh->edges[edge].ends;
      if (!SelectNew(&packer->edges, edge, &counts.edges)) continue;
      const CurveDefinition curve = CurveGetDefinition(&mesh->curves[edge]);
      counts.extras += PackExtras(&curve, NULL);
      for (int end = 0; end < 2 && ends[0] >= 0; end++) (void)SelectNew(&packer->vertices, ends[end], &counts.vertices);
    }
  }
  return counts;
}

static void FillParcel(const Packer *packer, const PetscInt cells[], Parcel parcel) {
  LacunaMesh mesh = packer->mesh;
  for (PetscInt v = 0; v < parcel.counts->vertices; v++)
    parcel.vertices[v] = mesh->vertices[packer->vertices.listed[v]];
  size_t extra = 0;
  for (PetscInt e = 0; e < parcel.counts->edges; e++) {
    Edge edge = mesh->edges[packer->edges.listed[e]];
    for (int end = 0; end < 2 && edge.ends[end] >= 0; end++) edge.ends[end] = packer->vertices.slots[edge.ends[end]];
    const CurveDefinition curve = CurveGetDefinition(&mesh->curves[packer->edges.listed[e]]);
    parcel.edges[e] = (PackedEdge){
        edge,          {curve.ends[0], curve.ends[1]}, extra, curve.valueCount, (unsigned char)curve.type, curve.closed,
        curve.weighted};
    extra += PackExtras(&curve, parcel.extras + extra);
  }
  for (PetscInt c = 0, side = 0; c < parcel.counts->cells; c++) {
    const Shape shape = MeshShape(mesh, cells[c]);
    parcel.cells[c] = (PackedCell){mesh->cells[cells[c]], MeshCellPlace(mesh, cells[c])};
    parcel.cells[c].cell.firstSide = side;
    for (int k = 0; k < shape.sideCount; k++, side++) {
      parcel.sides[side] = shape.sides[k];
      parcel.sides[side].edge = packer->edges.slots[shape.sides[k].edge];
    }
  }
}

static void PackerDestroy(Packer *packer) {
  SelectionDestroy(&packer->vertices);
  SelectionDestroy(&packer->edges);
}

/* Makes one parcel for each receiver of the route. */
static PetscErrorCode Pack(LacunaMesh mesh, const Route *route, const PetscInt cells[], Rows *parcels) {
  SCOPED_BY(PackerDestroy) Packer packer = {.mesh = mesh};
  SCOPED PetscInt *grouped = NULL;
  PetscCall(SelectionCreate(mesh->vertexCount, &packer.vertices));
  PetscCall(SelectionCreate(mesh->edgeCount, &packer.edges));
  PetscCall(PetscCalloc1(route->sentCount + 1, &grouped));
  for (PetscInt k = 0; k < route->sentCount; k++) grouped[k] = cells ? cells[route->order[k]] : route->order[k];
  parcels->count = route->to.count;
  PetscCall(PetscCalloc1(parcels->count + 1, &parcels->starts));
  for (int k = 0; k < route->to.count; k++) {
    const PetscInt *own = grouped + route->to.starts[k];
    const Counts counts = SelectContents(&packer, (PetscInt)(route->to.starts[k + 1] - route->to.starts[k]), own);
    size_t sections[SECTIONS];
    parcels->starts[k + 1] = parcels->starts[k] + FindSections(&counts, sections);
    PetscCall(PetscRealloc(parcels->starts[k + 1], &parcels->bytes));
    memcpy(parcels->bytes + parcels->starts[k], &counts, sizeof counts);
    FillParcel(&packer, own, ParcelAt(parcels, k));
  }
  return 0;
}

typedef struct {
  LacunaMesh mesh;
  PetscHMapI vertices, edges; /* from ids to indices */
  PetscInt sideCount;
} Unpacker;

static void UnpackerDestroy(Unpacker *unpacker) {
  (void)PetscHMapIDestroy(&unpacker->vertices);
  (void)PetscHMapIDestroy(&unpacker->edges);
}

/* The index of an id, which is *count, then raised, if the id is new. */
static PetscErrorCode IndexOfId(PetscHMapI map, PetscInt id, PetscInt *count, PetscInt *index, PetscBool *isNew) {
  PetscHashIter entry;
  PetscCall(PetscHMapIPut(map, id, &entry, isNew));
  if (*isNew) PetscCall(PetscHMapIIterSet(map, entry, (*count)++));
  return PetscHMapIIterGet(map, entry, index);
}

static PetscErrorCode UnpackEdge(Unpacker *unpacker, const Parcel *parcel, const PackedEdge *packed, PetscInt *index) {
  LacunaMesh mesh = unpacker->mesh;
  PetscBool isNew;
  PetscCall(IndexOfId(unpacker->edges, packed->edge.id, &mesh->edgeCount, index, &isNew));
  if (!isNew) return 0;
  Edge *edge = &mesh->edges[*index];
  *edge = packed->edge;
  for (int end = 0; end < 2 && edge->ends[end] >= 0; end++) {
    const Vertex *vertex = &parcel->vertices[edge->ends[end]];
    PetscCall(IndexOfId(unpacker->vertices, vertex->id, &mesh->vertexCount, &edge->ends[end], &isNew));
    mesh->vertices[edge->ends[end]] = *vertex;
  }
  CurveDefinition curve = {.type = (CurveType)packed->type,
                           .closed = packed->closed,
                           .weighted = packed->weighted,
                           .ends = {packed->ends[0], packed->ends[1]},
                           .valueCount = packed->valueCount,
                           .values = (const double *)(parcel->extras + packed->extra)};
  if (curve.type == CURVE_PARAMETRIC) {
    curve.x = (const char *)(curve.values + curve.valueCount);
    curve.y = curve.x + strlen(curve.x) + 1;
  }
  return CurveCreate(&curve, &mesh->curves[*index]);
}

static PetscErrorCode UnpackCell(Unpacker *unpacker, const Parcel *parcel, Cell cell) {
  LacunaMesh mesh = unpacker->mesh;
  const Side *sides = parcel->sides + cell.firstSide;
  cell.firstSide = unpacker->sideCount;
  for (int k = 0; k < cell.sideCount; k++) {
    Side *side = &mesh->sides[unpacker->sideCount++];
    *side = sides[k];
    PetscCall(UnpackEdge(unpacker, parcel, &parcel->edges[sides[k].edge], &side->edge));
  }
  mesh->cells[mesh->cellCount++] = cell;
  return 0;
}

typedef struct {
  PetscInt place, id, parcel, cell;
} Arrival;

static int CompareArrivals(const void *first, const void *second) {
  const Arrival *a = first, *b = second;
  return a->place != b->place ? (a->place > b->place) - (a->place < b->place) : (a->id > b->id) - (a->id < b->id);
}

/* Makes room for all that the parcels hold, though some of it is repeated. */
static PetscErrorCode MakeRoom(const Rows *parcels, Unpacker *unpacker, PetscInt *cellCount) {
  Counts total = {0};
  PetscInt64 sides = 0;
  for (PetscInt k = 0; k < parcels->count; k++) sides += ParcelAt(parcels, k).counts->sides;
  REQUIRE(sides < PETSC_MAX_INT, "one rank would hold too many cells for 32-bit indices; use more ranks");
  for (PetscInt k = 0; k < parcels->count; k++) {
    const Counts *counts = ParcelAt(parcels, k).counts;
    total.vertices += counts->vertices;
    total.edges += counts->edges;
    total.cells += counts->cells;
  }
  LacunaMesh mesh = unpacker->mesh;
  PetscCall(PetscMalloc1(total.vertices + 1, &mesh->vertices));
  PetscCall(PetscMalloc1(total.edges + 1, &mesh->edges));
  PetscCall(PetscCalloc1(total.edges + 1, &mesh->curves));
  PetscCall(PetscMalloc1(total.cells + 1, &mesh->cells));
  PetscCall(PetscMalloc1(sides + 1, &mesh->sides));
  PetscCall(PetscHMapICreate(&unpacker->vertices));
  PetscCall(PetscHMapICreate(&unpacker->edges));
  PetscCall(PetscHMapIResize(unpacker->vertices, total.vertices + total.vertices / 3));
  PetscCall(PetscHMapIResize(unpacker->edges, total.edges + total.edges / 3));
  *cellCount = total.cells;
  return 0;
}

static PetscErrorCode Unpack(const Rows *parcels, LacunaMesh mesh) {
  SCOPED_BY(UnpackerDestroy) Unpacker unpacker = {.mesh = mesh};
  SCOPED Arrival *arrivals = NULL;
  PetscInt count = 0;
  PetscCall(MakeRoom(parcels, &unpacker, &count));
  PetscCall(PetscCalloc1(count + 1, &arrivals));
  for (PetscInt k = 0, j = 0; k < parcels->count; k++) {
    const Parcel parcel = ParcelAt(parcels, k);
    for (PetscInt c = 0; c < parcel.counts->cells; c++)
      arrivals[j++] = (Arrival){parcel.cells[c].place, parcel.cells[c].cell.id, k, c};
  }
  qsort(arrivals, (size_t)count, sizeof(Arrival), CompareArrivals);
  for (PetscInt j = 0; j < count; j++) {
    const Parcel parcel = ParcelAt(parcels, arrivals[j].parcel);
    PetscCall(UnpackCell(&unpacker, &parcel, parcel.cells[arrivals[j].cell].cell));
  }
  return 0;
}

static PetscErrorCode CopyNames(const Names *names, Names *copy) {
  for (int k = 0, index; k < names->count; k++) PetscCall(NamesAdd(copy, names->names[k], &index));
  return 0;
}

PetscErrorCode MeshCopyGlobals(LacunaMesh mesh, LacunaMesh moved) {
  moved->options = mesh->options;
  moved->globalVertexCount = mesh->globalVertexCount;
  moved->globalEdgeCount = mesh->globalEdgeCount;
  moved->globalCellCount = mesh->globalCellCount;
  moved->box = mesh->box;
  moved->periodic[0] = mesh->periodic[0];
  moved->periodic[1] = mesh->periodic[1];
  moved->area = mesh->area;
  PetscCall(CopyNames(&mesh->labels, &moved->labels));
  return CopyNames(&mesh->regions, &moved->regions);
}

PetscErrorCode MeshMove(LacunaMesh mesh, PetscInt count, const PetscInt cells[], const PetscMPIInt ranks[],
                        LacunaMesh moved) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED_BY(RowsDestroy) Rows sent = {0};
  SCOPED_BY(RowsDestroy) Rows received = {0};
  PetscCall(MeshCopyGlobals(mesh, moved));
  PetscCall(RouteCreate(mesh->comm, count, ranks, &route));
  PetscCall(ErrorAgree(mesh->comm, Pack(mesh, &route, cells, &sent)));
  PetscCall(ExchangeRowsTo(mesh->comm, route.to.ranks, &sent, &received));
  RowsDestroy(&sent);
  return ErrorAgree(mesh->comm, Unpack(&received, moved));
}
