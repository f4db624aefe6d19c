/* Building the refined mesh. The first part of an edge and the first piece of a cell keep its id. The other new
 * entities are numbered on from the old ones, in the order of the ids of the edges and cells that they come from. */
#include "mesh/refine.h"

#include "base/exchange.h"
#include "base/grow.h"
#include "mesh/move.h"
#include "mesh/topology.h"
#include "mesh/validate.h"

typedef struct {
  PetscInt vertices, edges, cells;
} EntityCounts;

/* What a base becomes: local indices, and the ids of its first new vertex and edge and of those that they join. */
typedef struct {
  PetscInt firstVertex, firstEdge;
  EntityCounts ids, joinedIds;
} BaseOffspring;

typedef struct {
  Refinement *refinement;
  LacunaMesh mesh, refined;
  Ancestry *ancestry;
  BaseOffspring *bases;
  EntityCounts *cellIds; /* the next id of each kind inside each old cell */
  Stretches divided;
  PetscInt sideCount;
  size_t sideRoom;
} MeshRefiner;

static void MeshRefinerDestroy(MeshRefiner *refiner) {
  MeshRelease(&refiner->refined);
  (void)PetscFree(refiner->bases);
  (void)PetscFree(refiner->cellIds);
  StretchesDestroy(&refiner->divided);
}

void AncestryDestroy(Ancestry *ancestry) {
  (void)PetscFree(ancestry->edges);
  (void)PetscFree(ancestry->cells);
}

static EntityCounts Added(EntityCounts a, EntityCounts b) {
  return (EntityCounts){a.vertices + b.vertices, a.edges + b.edges, a.cells + b.cells};
}

/* Collective. Replaces counts[k], of the new entities that come from the one with ids[k], by their first ids. Those
 * start at *totals, which is raised. An id may be given several times, with the same counts. */
static PetscErrorCode NumberOffspring(MPI_Comm comm, PetscInt globalCount, PetscInt count, const PetscInt ids[],
                                      EntityCounts counts[], EntityCounts *totals) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *places = NULL;
  SCOPED EntityCounts *received = NULL, *starts = NULL;
  Slice slice;
  EntityCounts before = {0}, all = {0};
  PetscCall(SliceOfRank(comm, globalCount, &slice));
  PetscCall(RouteToSlices(comm, globalCount, count, ids, &route, &places));
  PetscCall(PetscMalloc1(route.receivedCount + 1, &received));
  PetscCall(PetscCalloc1(slice.count + 1, &starts));
  PetscCall(RouteSend(&route, sizeof(EntityCounts), counts, received));
  for (PetscInt k = 0; k < route.receivedCount; k++) starts[places[k] + 1] = received[k];
  for (PetscInt k = 0; k < slice.count; k++) starts[k + 1] = Added(starts[k], starts[k + 1]);
  PetscCallMPI(MPI_Exscan(&starts[slice.count], &before, 3, MPIU_INT, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&starts[slice.count], &all, 3, MPIU_INT, MPI_SUM, comm));
  REQUIRE(all.edges >= 0 && all.edges < PETSC_MAX_INT - totals->edges,
          "the cut mesh has too many edges for 32-bit indices; build against a PETSc configured --with-64-bit-indices");
  before = slice.first ? Added(before, *totals) : *totals;
  for (PetscInt k = 0; k < route.receivedCount; k++) received[k] = Added(before, starts[places[k]]);
  *totals = Added(*totals, all);
  return RouteAnswer(&route, sizeof(EntityCounts), received, counts);
}

static PetscInt PartCount(const Refinement *refinement, PetscInt base) {
  const PetscInt splits = RefinementSplits(refinement, base)->count;
  return splits && RefinementCurve(refinement, base)->closed ? splits : splits + 1;
}

/* Each split edge asks twice: for its own ids, and for those of the edge that it is joined to. */
static PetscErrorCode NumberOnEdges(const MeshRefiner *refiner, EntityCounts *totals) {
  LacunaMesh mesh = refiner->mesh;
  const BaseSplits *splits = refiner->refinement->edgeSplits;
  SCOPED PetscInt *ids = NULL;
  SCOPED EntityCounts *counts = NULL;
  PetscInt count = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) count += splits[e].count ? 2 : 0;
  PetscCall(PetscCalloc1(count + 1, &ids));
  PetscCall(PetscCalloc1(count + 1, &counts));
  for (PetscInt e = 0, k = 0; e < mesh->edgeCount; e++) {
    if (!splits[e].count) continue;
    counts[k] = counts[k + 1] = (EntityCounts){splits[e].count, PartCount(refiner->refinement, e) - 1, 0};
    ids[k++] = mesh->edges[e].id;
    ids[k++] = mesh->edges[e].joinedId;
  }
  PetscCall(NumberOffspring(mesh->comm, mesh->globalEdgeCount, count, ids, counts, totals));
  for (PetscInt e = 0, k = 0; e < mesh->edgeCount; e++) {
    if (!splits[e].count) continue;
    refiner->bases[e].ids = counts[k++];
    refiner->bases[e].joinedIds = counts[k++];
  }
  return 0;
}

/* The new vertices of a chord are those of its splits, and then those of its ends that are on no base. */
static PetscInt VerticesBeforeEnd(const RefinementChord *chord, int end) {
  return chord->splits.count + (end && chord->ends[0].base < 0);
}

static EntityCounts ChordOffspring(const RefinementChord *chord) {
  return (EntityCounts){VerticesBeforeEnd(chord, 1) + (chord->ends[1].base < 0), chord->splits.count + 1, 0};
}

static PetscErrorCode NumberInCells(const MeshRefiner *refiner, EntityCounts *totals) {
  LacunaMesh mesh = refiner->mesh;
  const Refinement *refinement = refiner->refinement;
  const RefinementChord *chords = refinement->chords;
  EntityCounts *next = refiner->cellIds;
  SCOPED PetscInt *ids = NULL;
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &ids));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    ids[c] = mesh->cells[c].id;
    next[c].cells = PetscMax(refinement->pieces[c].count - 1, 0);
  }
  for (PetscInt k = 0; k < refinement->chordCount; k++)
    next[chords[k].cell] = Added(next[chords[k].cell], ChordOffspring(&chords[k]));
  PetscCall(NumberOffspring(mesh->comm, mesh->globalCellCount, mesh->cellCount, ids, next, totals));
  for (PetscInt k = 0; k < refinement->chordCount; k++) {
    BaseOffspring *base = &refiner->bases[mesh->edgeCount + k];
    base->ids = base->joinedIds = next[chords[k].cell];
    next[chords[k].cell] = Added(base->ids, ChordOffspring(&chords[k]));
  }
  return 0;
}

static PetscInt VertexAt(const MeshRefiner *refiner, BasePoint point) {
  const Refinement *refinement = refiner->refinement;
  while (!RefinementCurve(refinement, point.base)->closed && (point.t == 0 || point.t == 1)) {
    const PetscInt chord = point.base - refiner->mesh->edgeCount;
    if (chord < 0) return refiner->mesh->edges[point.base].ends[point.t == 1];
    const RefinementChord *own = &refinement->chords[chord];
    if (own->ends[point.t == 1].base < 0)
      return refiner->bases[point.base].firstVertex + VerticesBeforeEnd(own, point.t == 1);
    point = own->ends[point.t == 1];
  }
  return refiner->bases[point.base].firstVertex + SplitsUpTo(RefinementSplits(refinement, point.base), point.t) - 1;
}

/* The curve's ends are set to the very positions of its vertices, which a parameter past 1 would miss by rounding. */
static PetscErrorCode CreatePart(const Curve *whole, EdgeOrigin origin, const Point ends[2], Curve *curve) {
  PetscCall(CurvePart(whole, origin.t0, origin.t1, curve));
  if (curve->anchors[0] == ends[0] && curve->anchors[1] == ends[1]) return 0;
  SCOPED_BY(CurveDestroy) Curve part = *curve;
  CurveDefinition definition = CurveGetDefinition(&part);
  memcpy(definition.ends, ends, sizeof definition.ends);
  return CurveCreate(&definition, curve);
}

static PetscErrorCode AddPart(MeshRefiner *refiner, PetscInt base, PetscInt k) {
  LacunaMesh refined = refiner->refined;
  const Curve *whole = RefinementCurve(refiner->refinement, base);
  const BaseSplits *splits = RefinementSplits(refiner->refinement, base);
  const BaseOffspring *offspring = &refiner->bases[base];
  const bool chord = base >= refiner->mesh->edgeCount;
  const PetscInt e = refined->edgeCount++;
  Edge *edge = &refined->edges[e];
  EdgeOrigin *origin = &refiner->ancestry->edges[e];
  *edge = chord ? (Edge){.label = -1} : refiner->mesh->edges[base];
  *origin = (EdgeOrigin){chord ? -1 : base, 0, 1};
  if (!chord && !splits->count) {
    const CurveDefinition definition = CurveGetDefinition(whole);
    return CurveCreate(&definition, &refined->curves[e]);
  }
  if (chord || k > 0) {
    edge->id = offspring->ids.edges + k - !chord;
    edge->joinedId = offspring->joinedIds.edges + k - !chord;
  }
  const PetscInt above = k + whole->closed;
  if (above > 0) origin->t0 = splits->parameters[above - 1];
  if (whole->closed || above < splits->count) origin->t1 = splits->parameters[above < splits->count ? above : 0];
  edge->ends[0] = VertexAt(refiner, (BasePoint){base, origin->t0});
  edge->ends[1] = VertexAt(refiner, (BasePoint){base, origin->t1});
  if (origin->t1 <= origin->t0) origin->t1 += 1;
  const Point ends[2] = {refined->vertices[edge->ends[0]].position, refined->vertices[edge->ends[1]].position};
  return CreatePart(whole, *origin, ends, &refined->curves[e]);
}

static void AddVertex(MeshRefiner *refiner, PetscInt base, double t) {
  LacunaMesh refined = refiner->refined;
  const BaseOffspring *offspring = &refiner->bases[base];
  const PetscInt k = refined->vertexCount - offspring->firstVertex;
  refined->vertices[refined->vertexCount++] =
      (Vertex){.position = CurvePoint(RefinementCurve(refiner->refinement, base), t),
               .id = offspring->ids.vertices + k,
               .joinedId = offspring->joinedIds.vertices + k};
}

static PetscErrorCode AddBase(MeshRefiner *refiner, PetscInt base) {
  LacunaMesh refined = refiner->refined;
  const PetscInt chord = base - refiner->mesh->edgeCount;
  const BaseSplits *splits = RefinementSplits(refiner->refinement, base);
  BaseOffspring *offspring = &refiner->bases[base];
  offspring->firstVertex = refined->vertexCount;
  offspring->firstEdge = refined->edgeCount;
  for (PetscInt k = 0; k < splits->count; k++) AddVertex(refiner, base, splits->parameters[k]);
  for (int end = 0; end < 2 && chord >= 0; end++)
    if (refiner->refinement->chords[chord].ends[end].base < 0) AddVertex(refiner, base, end);
  for (PetscInt k = 0; k < PartCount(refiner->refinement, base); k++) PetscCall(AddPart(refiner, base, k));
  return 0;
}

/* Adds the cell whose stretches are in refiner->divided. */
static PetscErrorCode AddDividedCell(MeshRefiner *refiner, PetscInt parent, PetscInt id) {
  LacunaMesh refined = refiner->refined;
  const Refinement *refinement = refiner->refinement;
  const Stretches *divided = &refiner->divided;
  bool unchanged = !refinement->pieces[parent].count;
  refined->cells[refined->cellCount] =
      (Cell){id, refiner->sideCount, (int)divided->count, refiner->mesh->cells[parent].region};
  PetscCall(GROW(refined->sides, refiner->sideRoom, refiner->sideCount + divided->count));
  for (const Stretch *stretch = divided->items; stretch < divided->items + divided->count; stretch++) {
    const BaseSplits *splits = RefinementSplits(refinement, stretch->base);
    const PetscInt part =
        splits->count ? SplitsUpTo(splits, stretch->low) - RefinementCurve(refinement, stretch->base)->closed : 0;
    refined->sides[refiner->sideCount++] =
        (Side){refiner->bases[stretch->base].firstEdge + part, stretch->reversed, stretch->endsLoop};
    unchanged = unchanged && !splits->count;
  }
  refiner->ancestry->cells[refined->cellCount++] = (CellOrigin){parent, unchanged};
  return 0;
}

/* A lost hole or a loop that runs the wrong way would show here. Each side may add the area that rounding sweeps. */
static PetscErrorCode CheckArea(const MeshRefiner *refiner, PetscInt parent, PetscInt firstPiece) {
  const Shape whole = MeshShape(refiner->mesh, parent);
  const Box box = ShapeBounds(&whole);
  const double size = Length(box.high - box.low);
  double excess = -ShapeArea(&whole), allowed = 1e-12 * size * size, least = INFINITY;
  for (PetscInt c = firstPiece; c < refiner->refined->cellCount; c++) {
    const Shape piece = MeshShape(refiner->refined, c);
    const double area = ShapeArea(&piece);
    excess += area;
    least = fmin(least, area);
    allowed += piece.sideCount * size * (RoundingAt(box.low) + RoundingAt(box.high));
  }
  PetscCheck(fabs(excess) <= allowed && least > 0, PETSC_COMM_SELF, PETSC_ERR_PLIB,
             "the pieces of cell %" PetscInt_FMT " do not make up its area", refiner->mesh->cells[parent].id);
  return 0;
}

static PetscErrorCode AddPieces(MeshRefiner *refiner, PetscInt parent) {
  const CellPieces *pieces = &refiner->refinement->pieces[parent];
  const PetscInt id = refiner->mesh->cells[parent].id, first = refiner->refined->cellCount;
  if (!pieces->count) {
    PetscCall(RefinementDivideCell(refiner->refinement, parent, &refiner->divided));
    return AddDividedCell(refiner, parent, id);
  }
  for (PetscInt k = 0; k < pieces->count; k++) {
    PetscCall(RefinementDividePiece(refiner->refinement, &pieces->items[k], &refiner->divided));
    PetscCall(AddDividedCell(refiner, parent, k ? refiner->cellIds[parent].cells++ : id));
  }
  return CheckArea(refiner, parent, first);
}

static PetscErrorCode AddEntities(MeshRefiner *refiner) {
  LacunaMesh mesh = refiner->mesh, refined = refiner->refined;
  const Refinement *refinement = refiner->refinement;
  const PetscInt baseCount = mesh->edgeCount + refinement->chordCount;
  EntityCounts room = {mesh->vertexCount + 2 * refinement->chordCount + 1, 1, 1};
  for (PetscInt base = 0; base < baseCount; base++)
    room = Added(room, (EntityCounts){RefinementSplits(refinement, base)->count, PartCount(refinement, base), 0});
  for (PetscInt c = 0; c < mesh->cellCount; c++) room.cells += PetscMax(refinement->pieces[c].count, 1);
  PetscCall(PetscMalloc1(room.vertices, &refined->vertices));
  PetscCall(PetscMalloc1(room.edges, &refined->edges));
  PetscCall(PetscCalloc1(room.edges, &refined->curves));
  PetscCall(PetscMalloc1(room.cells, &refined->cells));
  PetscCall(PetscMalloc1(room.edges, &refiner->ancestry->edges));
  PetscCall(PetscMalloc1(room.cells, &refiner->ancestry->cells));
  while (refined->vertexCount < mesh->vertexCount) {
    refined->vertices[refined->vertexCount] = mesh->vertices[refined->vertexCount];
    refined->vertexCount++;
  }
  for (PetscInt base = 0; base < baseCount; base++) PetscCall(AddBase(refiner, base));
  for (PetscInt c = 0; c < mesh->cellCount; c++) PetscCall(AddPieces(refiner, c));
  return 0;
}

PetscErrorCode MeshRefine(Refinement *refinement, LacunaMesh *refined, Ancestry *ancestry) {
  LacunaMesh mesh = refinement->mesh;
  SCOPED_BY(MeshRefinerDestroy) MeshRefiner refiner = {.refinement = refinement, .mesh = mesh, .ancestry = ancestry};
  EntityCounts totals = {mesh->globalVertexCount, mesh->globalEdgeCount, mesh->globalCellCount};
  *ancestry = (Ancestry){0};
  PetscCall(RefinementShareSplits(refinement));
  PetscCall(PetscCalloc1(mesh->edgeCount + refinement->chordCount + 1, &refiner.bases));
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &refiner.cellIds));
  PetscCall(NumberOnEdges(&refiner, &totals));
  PetscCall(NumberInCells(&refiner, &totals));
  PetscCall(LacunaMeshCreate(mesh->comm, &refiner.refined));
  PetscCall(MeshCopyGlobals(mesh, refiner.refined));
  refiner.refined->globalVertexCount = totals.vertices;
  refiner.refined->globalEdgeCount = totals.edges;
  refiner.refined->globalCellCount = totals.cells;
  PetscCall(ErrorAgree(mesh->comm, AddEntities(&refiner)));
  PetscCall(MeshLinkCopies(refiner.refined));
  *refined = MeshReference(refiner.refined);
  return 0;
}
