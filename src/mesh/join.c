/* Closing cracks. Only edges in one cell can border a crack, so only they and their vertices are looked at. */
#include "mesh/box_tree.h"
#include "mesh/draft_data.h"
#include "mesh/topology.h"

/* Fractions of an edge. The second, for coordinates written with few digits, applies only to a chain of vertices that
 * runs from one end of the edge to the other. */
static const double coincident = 1e-8, alongside = 1e-4;

static void Count(DraftTally *tally, Point position) {
  if (!tally->count++) tally->first = position;
}

/* cells[edge] is the only cell that uses the edge, or negative. */
static PetscErrorCode FindSoleCells(LacunaMesh mesh, PetscInt **cells) {
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, cells));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) (*cells)[e] = -1;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++) {
      PetscInt *cell = &(*cells)[shape.sides[k].edge];
      *cell = *cell == -1 ? c : -2;
    }
  }
  return 0;
}

static bool IsOpenOutline(LacunaMesh mesh, const PetscInt soleCells[], PetscInt edge) {
  return soleCells[edge] >= 0 && mesh->edges[edge].ends[0] >= 0;
}

/* shortest[vertex] is the size of its shortest edge. The tree holds the vertices of the outline. */
static PetscErrorCode IndexOutlineVertices(LacunaMesh mesh, const PetscInt soleCells[], double **shortest,
                                           BoxTree *tree) {
  PetscCall(PetscCalloc1(mesh->vertexCount + 1, shortest));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    for (int k = 0; k < 2 && IsOpenOutline(mesh, soleCells, e); k++) {
      const PetscInt vertex = mesh->edges[e].ends[k];
      const Point position = mesh->vertices[vertex].position;
      if ((*shortest)[vertex] == 0) PetscCall(BoxTreeAdd(tree, (Box){position, position}, vertex));
      (*shortest)[vertex] = INFINITY;
    }
  }
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const PetscInt *ends = mesh->edges[e].ends;
    if (ends[0] < 0 || soleCells[e] == -1 || ((*shortest)[ends[0]] == 0 && (*shortest)[ends[1]] == 0)) continue;
    const double size = 2 * Length(CurvePoint(&mesh->curves[e], 0.5) - mesh->curves[e].anchors[0]);
    for (int k = 0; k < 2; k++) (*shortest)[ends[k]] = fmin((*shortest)[ends[k]], size);
  }
  return BoxTreeBuild(tree);
}

static PetscErrorCode MoveEnds(Draft draft, PetscInt edge, const PetscInt ends[2]) {
  LacunaMesh mesh = &draft->mesh;
  CurveDefinition definition = CurveGetDefinition(&mesh->curves[edge]);
  bool moved = false;
  for (int k = 0; k < 2; k++) {
    moved = moved || definition.ends[k] != mesh->vertices[ends[k]].position;
    definition.ends[k] = mesh->vertices[ends[k]].position;
    mesh->edges[edge].ends[k] = ends[k];
  }
  if (!moved) return 0;
  Curve curve;
  const PetscErrorCode code = CurveCreate(&definition, &curve);
  PetscCall(ErrorLocate(code, "%s, at %s", SayEdge(&(NumberedMesh){mesh, draft->numbers}, edge).text,
                        SayPoint(definition.ends[0]).text));
  CurveDestroy(&mesh->curves[edge]);
  mesh->curves[edge] = curve;
  return 0;
}

static PetscErrorCode JoinVertices(Draft draft, DraftTally *tally) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  SCOPED PetscInt *soleCells = NULL;
  SCOPED PetscInt *sets = NULL;
  SCOPED double *shortest = NULL;
  PetscCall(FindSoleCells(mesh, &soleCells));
  PetscCall(IndexOutlineVertices(mesh, soleCells, &shortest, &tree));
  PetscCall(PetscMalloc1(mesh->vertexCount + 1, &sets));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) sets[v] = v;
  for (PetscInt k = 0; k < tree.count; k++) {
    const PetscInt vertex = tree.entries[k].item;
    const Point position = mesh->vertices[vertex].position;
    BoxTreeSearch(&tree, BoxAround(position, position, coincident * shortest[vertex] + RoundingAt(position)));
    for (PetscInt j = 0; j < tree.foundCount; j++) {
      const PetscInt other = tree.found[j];
      const double size = fmin(shortest[vertex], shortest[other]);
      if (Length(mesh->vertices[other].position - position) <= fmin(coincident * size + RoundingAt(position), size / 4))
        SetUnite(sets, vertex, other);
    }
  }
  for (PetscInt v = 0; v < mesh->vertexCount; v++)
    if (sets[v] != v) Count(tally, mesh->vertices[v].position);
  for (PetscInt e = 0; e < mesh->edgeCount && tally->count; e++) {
    const PetscInt *ends = mesh->edges[e].ends;
    if (ends[0] >= 0) PetscCall(MoveEnds(draft, e, (PetscInt[]){SetFind(sets, ends[0]), SetFind(sets, ends[1])}));
  }
  return 0;
}

/* Up to two of the straight outline edges at a vertex. */
typedef struct {
  int count;
  PetscInt neighbours[2], cells[2];
} Links;

static void FindLinks(LacunaMesh mesh, const PetscInt soleCells[], Links links[]) {
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    for (int k = 0; k < 2 && soleCells[e] >= 0 && mesh->curves[e].type == CURVE_LINE; k++) {
      Links *own = &links[mesh->edges[e].ends[k]];
      if (own->count == 2) continue;
      own->neighbours[own->count] = mesh->edges[e].ends[1 - k];
      own->cells[own->count++] = soleCells[e];
    }
  }
}

static bool LeadsTo(const Links *links, PetscInt vertex, PetscInt otherThanCell) {
  for (int k = 0; k < links->count; k++)
    if (links->neighbours[k] == vertex && links->cells[k] != otherThanCell) return true;
  return false;
}

static bool IsVertexOf(LacunaMesh mesh, PetscInt cell, PetscInt vertex) {
  const Shape shape = MeshShape(mesh, cell);
  for (int k = 0; k < shape.sideCount; k++)
    if (MeshSideVertex(mesh, shape.sides[k], 0) == vertex || MeshSideVertex(mesh, shape.sides[k], 1) == vertex)
      return true;
  return false;
}

/* Where a vertex lies against a straight edge: 0 at its start and 1 at its end. */
static Point InFrameOf(LacunaMesh mesh, PetscInt edge, PetscInt vertex) {
  const Point *ends = mesh->curves[edge].anchors, chord = ends[1] - ends[0];
  const Point offset = mesh->vertices[vertex].position - ends[0];
  return PointAt(Dot(chord, offset), Cross(chord, offset)) / Dot(chord, chord);
}

/* Writes the cuts at the vertices that lie along an edge, and returns their number. */
static PetscInt FindHangingVertices(LacunaMesh mesh, PetscInt edge, PetscInt cell, const Links links[], BoxTree *tree,
                                    Cut cuts[]) {
  const Point *anchors = mesh->curves[edge].anchors;
  const double length = Length(anchors[1] - anchors[0]), rounding = RoundingAt(anchors[0]) + RoundingAt(anchors[1]);
  const double tight = coincident + rounding / length;
  PetscInt count = 0;
  BoxTreeSearch(tree, BoxAround(anchors[0], anchors[1], alongside * length + rounding));
  for (PetscInt j = 0; j < tree->foundCount; j++) {
    const PetscInt vertex = tree->found[j];
    const Point place = InFrameOf(mesh, edge, vertex);
    const double inset = fmin(creal(place), 1 - creal(place));
    if (inset > 8 * rounding / length && fabs(cimag(place)) <= fmin(alongside + tight, inset / 10) &&
        !IsVertexOf(mesh, cell, vertex))
      cuts[count++] = (Cut){edge, vertex, creal(place)};
  }
  SortCuts(count, cuts);
  bool chained = true;
  for (PetscInt k = 0; k < count; k++) {
    const PetscInt *ends = mesh->edges[edge].ends;
    chained = chained && LeadsTo(&links[cuts[k].vertex], k ? cuts[k - 1].vertex : ends[0], cell) &&
              LeadsTo(&links[cuts[k].vertex], k + 1 < count ? cuts[k + 1].vertex : ends[1], cell);
  }
  PetscInt kept = 0;
  for (PetscInt k = 0; k < count; k++)
    if (chained || fabs(cimag(InFrameOf(mesh, edge, cuts[k].vertex))) <= tight) cuts[kept++] = cuts[k];
  return kept;
}

static PetscErrorCode JoinHangingVertices(Draft draft, DraftTally *tally) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  SCOPED PetscInt *soleCells = NULL;
  SCOPED double *shortest = NULL;
  SCOPED Links *links = NULL;
  SCOPED Cut *cuts = NULL;
  PetscCall(FindSoleCells(mesh, &soleCells));
  PetscCall(IndexOutlineVertices(mesh, soleCells, &shortest, &tree));
  PetscCall(PetscCalloc1(mesh->vertexCount + 1, &links));
  PetscCall(PetscCalloc1(3 * (size_t)tree.count + 1, &cuts));
  FindLinks(mesh, soleCells, links);
  /* In a mesh without overlaps a vertex hangs on at most two edges; past that, validation refuses it anyway. */
  PetscInt count = 0;
  for (PetscInt e = 0; e < mesh->edgeCount && count <= 2 * tree.count; e++)
    if (soleCells[e] >= 0 && mesh->curves[e].type == CURVE_LINE)
      count += FindHangingVertices(mesh, e, soleCells[e], links, &tree, cuts + count);
  for (PetscInt k = 0; k < count; k++) Count(tally, mesh->vertices[cuts[k].vertex].position);
  return DraftCutEdges(draft, count, cuts);
}

bool SameTrace(const Curve *a, const Curve *b, double tolerance) {
  enum { SAMPLES = 7 };
  if (a->type == CURVE_LINE && b->type == CURVE_LINE) return true;
  for (int k = 0; k < 2 * SAMPLES; k++) {
    const Curve *from = k % 2 ? a : b, *to = k % 2 ? b : a;
    const Point point = CurvePoint(from, (k + 0.618) / (2 * SAMPLES));
    if (Length(CurvePoint(to, CurveClosest(to, point)) - point) > tolerance) return false;
  }
  return true;
}

static bool SameEnds(const Edge *a, const Edge *b) {
  return (a->ends[0] == b->ends[0] && a->ends[1] == b->ends[1]) ||
         (a->ends[0] == b->ends[1] && a->ends[1] == b->ends[0]);
}

static PetscErrorCode JoinEdges(Draft draft, DraftTally *tally) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED_BY(BoxTreeDestroy) BoxTree centres = {0};
  SCOPED PetscInt *soleCells = NULL;
  SCOPED PetscInt *sets = NULL;
  PetscCall(FindSoleCells(mesh, &soleCells));
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &sets));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    sets[e] = e;
    if (soleCells[e] < 0) continue;
    const Box bounds = CurveBounds(&mesh->curves[e]);
    const Point centre = (bounds.low + bounds.high) / 2;
    PetscCall(BoxTreeAdd(
        &centres, BoxAround(centre, centre, coincident * Length(bounds.high - bounds.low) + RoundingAt(centre)), e));
  }
  PetscCall(BoxTreeBuild(&centres));
  for (PetscInt k = 0; k < centres.count; k++) {
    const BoxEntry own = centres.entries[k];
    BoxTreeSearch(&centres, own.box);
    for (PetscInt j = 0; j < centres.foundCount; j++) {
      const PetscInt other = centres.found[j];
      if (other > own.item && SameEnds(&mesh->edges[own.item], &mesh->edges[other]) &&
          SameTrace(&mesh->curves[own.item], &mesh->curves[other], creal(own.box.high - own.box.low)))
        SetUnite(sets, own.item, other);
    }
  }
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    if (sets[e] == e) continue;
    Edge *kept = &mesh->edges[SetFind(sets, e)];
    if (kept->label < 0) kept->label = mesh->edges[e].label;
    Count(tally, CurvePoint(&mesh->curves[e], 0.5));
  }
  for (PetscInt k = 0; k < draft->sideCount; k++) mesh->sides[k].edge = SetFind(sets, mesh->sides[k].edge);
  return 0;
}

PetscErrorCode DraftJoin(Draft draft, Joined *joined) {
  PetscCall(JoinVertices(draft, &joined->vertices));
  PetscCall(JoinHangingVertices(draft, &joined->hanging));
  return JoinEdges(draft, &joined->edges);
}
