/* Joining periodic sides. Rank 0 pairs the open boundary edges, which are few, and tells all ranks the outcome. */
#include "base/exchange.h"
#include "mesh/box_tree.h"
#include "mesh/topology.h"
#include "mesh/validate.h"

enum { SAMPLES = 5, MIDDLE = SAMPLES / 2 };

/* A boundary edge, in the direction of its loop. */
typedef struct {
  Point points[SAMPLES]; /* at parameters symmetric about 1/2 */
  PetscInt id, vertexIds[2];
  bool reversed;
} Candidate;

/* What becomes of an edge or a vertex. */
typedef struct {
  PetscInt id, joinedId;
  signed char boxSide;
  bool turn;
} Join;

typedef struct {
  PetscInt count;
  Join *joins;
} Joins;

static void JoinsDestroy(Joins *joins) {
  (void)PetscFree(joins->joins);
}

static Candidate Describe(LacunaMesh mesh, Side side) {
  static const double parameters[SAMPLES] = {0, 0.21, 0.5, 0.79, 1};
  Candidate candidate = {.id = mesh->edges[side.edge].id, .reversed = side.reversed};
  for (int k = 0; k < SAMPLES; k++)
    candidate.points[k] = CurvePoint(&mesh->curves[side.edge], parameters[side.reversed ? SAMPLES - 1 - k : k]);
  for (int k = 0; k < 2; k++) candidate.vertexIds[k] = mesh->vertices[MeshSideVertex(mesh, side, k)].id;
  return candidate;
}

static bool IsCandidate(const Edge *edge) {
  return edge->boundary && edge->ends[0] >= 0;
}

static int CompareCandidates(const void *first, const void *second) {
  const Candidate *a = first, *b = second;
  return (a->id > b->id) - (a->id < b->id);
}

static PetscErrorCode GatherCandidates(LacunaMesh mesh, PetscInt *count, Candidate **gathered) {
  PetscInt ownCount = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) ownCount += IsCandidate(&mesh->edges[e]);
  SCOPED Candidate *own = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(PetscCalloc1(ownCount + 1, &own));
  PetscCall(PetscCalloc1(ownCount + 1, &ranks));
  for (PetscInt c = 0, j = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++)
      if (IsCandidate(&mesh->edges[shape.sides[k].edge])) own[j++] = Describe(mesh, shape.sides[k]);
  }
  PetscCall(ExchangeItems(mesh->comm, sizeof(Candidate), ownCount, ranks, own, count, gathered));
  qsort(*gathered, (size_t)*count, sizeof(Candidate), CompareCandidates);
  return 0;
}

/* The period in each direction, or 0 where there is none. */
static Point Periods(LacunaMesh mesh) {
  const Point sides = mesh->box.high - mesh->box.low;
  return PointAt(mesh->periodic[0] ? creal(sides) : 0, mesh->periodic[1] ? cimag(sides) : 0);
}

static Point NearestShift(Point periods, Point offset) {
  const double x = creal(periods), y = cimag(periods);
  return PointAt(x > 0 ? x * round(creal(offset) / x) : 0, y > 0 ? y * round(cimag(offset) / y) : 0);
}

/* The image of a point that lies in the box. */
static Point Wrapped(LacunaMesh mesh, Point point) {
  return point - NearestShift(Periods(mesh), point - (mesh->box.low + mesh->box.high) / 2);
}

static double Tolerance(LacunaMesh mesh, const Candidate *edge) {
  const double size = Length(mesh->box.high - mesh->box.low), length = Length(edge->points[MIDDLE] - edge->points[0]);
  return fmin(2e-8 * size, 1e-2 * length) + 4 * (RoundingAt(edge->points[MIDDLE]) + RoundingAt(size));
}

/* Twins have their cells on opposite sides, so their loops run against each other. */
static double Mismatch(LacunaMesh mesh, const Candidate *a, const Candidate *b) {
  const Point shift = NearestShift(Periods(mesh), b->points[MIDDLE] - a->points[MIDDLE]);
  double worst = shift == 0 ? INFINITY : 0;
  for (int k = 0; k < SAMPLES; k++) worst = fmax(worst, Length(b->points[SAMPLES - 1 - k] - a->points[k] - shift));
  return worst;
}

static PetscInt FindTwin(LacunaMesh mesh, BoxTree *middles, const Candidate edges[], const PetscInt twins[],
                         PetscInt own) {
  const Point periods = Periods(mesh), middle = Wrapped(mesh, edges[own].points[MIDDLE]);
  double least = Tolerance(mesh, &edges[own]);
  PetscInt twin = -1;
  for (int i = -mesh->periodic[0]; i <= mesh->periodic[0]; i++) {
    for (int j = -mesh->periodic[1]; j <= mesh->periodic[1]; j++) {
      const Point image = middle + PointAt(i * creal(periods), j * cimag(periods));
      BoxTreeSearch(middles, BoxAround(image, image, least));
      for (PetscInt k = 0; k < middles->foundCount; k++) {
        const PetscInt other = middles->found[k];
        const double mismatch = twins[other] < 0 ? Mismatch(mesh, &edges[own], &edges[other]) : INFINITY;
        if (mismatch > least) continue;
        least = mismatch;
        twin = other;
      }
    }
  }
  return twin;
}

static PetscErrorCode PairEdges(LacunaMesh mesh, PetscInt count, const Candidate edges[], PetscInt twins[]) {
  SCOPED_BY(BoxTreeDestroy) BoxTree middles = {0};
  for (PetscInt k = 0; k < count; k++) {
    const Point middle = Wrapped(mesh, edges[k].points[MIDDLE]);
    PetscCall(BoxTreeAdd(&middles, (Box){middle, middle}, k));
    twins[k] = -1;
  }
  PetscCall(BoxTreeBuild(&middles));
  for (PetscInt k = 0; k < count; k++) {
    if (twins[k] < 0) twins[k] = FindTwin(mesh, &middles, edges, twins, k);
    if (twins[k] >= 0) twins[twins[k]] = k;
  }
  return 0;
}

static Point ShiftToTwin(LacunaMesh mesh, const Candidate *edge, const Candidate *twin) {
  return NearestShift(Periods(mesh), twin->points[MIDDLE] - edge->points[MIDDLE]);
}

static PetscErrorCode CheckPairs(LacunaMesh mesh, PetscInt count, const Candidate edges[], const PetscInt twins[]) {
  static const char *const sides[] = {"left", "right", "bottom", "top"};
  bool joined[2] = {false, false};
  for (PetscInt k = 0; k < count; k++) {
    const Point *points = edges[k].points;
    if (twins[k] >= 0) {
      const Point shift = ShiftToTwin(mesh, &edges[k], &edges[twins[k]]);
      for (int axis = 0; axis < 2; axis++) joined[axis] = joined[axis] || Coordinate(shift, axis) != 0;
      continue;
    }
    Box bounds = BoxEmpty();
    for (int j = 0; j < SAMPLES; j++) bounds = BoxUnion(bounds, (Box){points[j], points[j]});
    const int side = BoxSideHolding(mesh->box, bounds);
    REQUIRE(side < 0 || !mesh->periodic[side / 2],
            "the mesh is not periodic in %c: the edge from %s to %s on the %s side has no twin on the %s side with the "
            "same ends and shape",
            "xy"[side / 2], SayPoint(points[0]).text, SayPoint(points[SAMPLES - 1]).text, sides[side], sides[side ^ 1]);
  }
  for (int axis = 0; axis < 2; axis++)
    REQUIRE(
        joined[axis] || !mesh->periodic[axis],
        "the mesh is not periodic in %c: no two boundary edges coincide after a shift by %.10g, the side of the box "
        "from %s to %s",
        "xy"[axis], Coordinate(Periods(mesh), axis), SayPoint(mesh->box.low).text, SayPoint(mesh->box.high).text);
  return 0;
}

/* The twin with the greater id turns, if it must, to run as the other does. */
static PetscErrorCode ListEdgeJoins(LacunaMesh mesh, PetscInt count, const Candidate edges[], const PetscInt twins[],
                                    Joins *joins) {
  PetscCall(PetscCalloc1(count + 1, &joins->joins));
  for (PetscInt k = 0; k < count; k++) {
    if (twins[k] < 0) continue;
    const Candidate *edge = &edges[k], *twin = &edges[twins[k]];
    const Point shift = ShiftToTwin(mesh, edge, twin);
    const int axis = creal(shift) == 0;
    joins->joins[joins->count++] = (Join){.id = edge->id,
                                          .joinedId = PetscMin(edge->id, twin->id),
                                          .boxSide = (signed char)(2 * axis + (Coordinate(shift, axis) < 0)),
                                          .turn = edge->id > twin->id && edge->reversed == twin->reversed};
  }
  return 0;
}

static PetscErrorCode ListVertexJoins(PetscInt count, const Candidate edges[], const PetscInt twins[], Joins *joins) {
  SCOPED PetscInt *ids = NULL;
  SCOPED PetscInt *sets = NULL;
  PetscInt idCount = 0;
  PetscCall(PetscMalloc1(2 * (size_t)count + 1, &ids));
  for (PetscInt k = 0; k < count; k++)
    for (int end = 0; end < 2 && twins[k] >= 0; end++) ids[idCount++] = edges[k].vertexIds[end];
  PetscCall(PetscSortRemoveDupsInt(&idCount, ids));
  PetscCall(PetscMalloc1(idCount + 1, &sets));
  for (PetscInt k = 0; k < idCount; k++) sets[k] = k;
  for (PetscInt k = 0; k < count; k++) {
    if (twins[k] < 0) continue;
    PetscInt start, image;
    PetscCall(PetscFindInt(edges[k].vertexIds[0], idCount, ids, &start));
    PetscCall(PetscFindInt(edges[twins[k]].vertexIds[1], idCount, ids, &image));
    SetUnite(sets, start, image);
  }
  PetscCall(PetscCalloc1(idCount + 1, &joins->joins));
  for (PetscInt k = 0; k < idCount; k++) joins->joins[k] = (Join){.id = ids[k], .joinedId = ids[SetFind(sets, k)]};
  joins->count = idCount;
  return 0;
}

static PetscErrorCode DecideJoins(LacunaMesh mesh, PetscInt count, const Candidate edges[], Joins *edgeJoins,
                                  Joins *vertexJoins) {
  SCOPED PetscInt *twins = NULL;
  PetscCall(PetscMalloc1(count + 1, &twins));
  PetscCall(PairEdges(mesh, count, edges, twins));
  PetscCall(CheckPairs(mesh, count, edges, twins));
  PetscCall(ListEdgeJoins(mesh, count, edges, twins, edgeJoins));
  return ListVertexJoins(count, edges, twins, vertexJoins);
}

static PetscErrorCode Announce(MPI_Comm comm, Joins *joins) {
  PetscMPIInt bytes;
  PetscCallMPI(MPI_Bcast(&joins->count, 1, MPIU_INT, 0, comm));
  PetscCall(PetscMPIIntCast(joins->count * (PetscInt)sizeof(Join), &bytes));
  if (!joins->joins) PetscCall(PetscMalloc1(joins->count + 1, &joins->joins));
  PetscCallMPI(MPI_Bcast(joins->joins, bytes, MPI_BYTE, 0, comm));
  return 0;
}

static int CompareJoins(const void *first, const void *second) {
  const Join *a = first, *b = second;
  return (a->id > b->id) - (a->id < b->id);
}

static const Join *FindJoin(const Joins *joins, PetscInt id) {
  return bsearch(&(Join){.id = id}, joins->joins, (size_t)joins->count, sizeof(Join), CompareJoins);
}

static PetscErrorCode ApplyJoins(LacunaMesh mesh, const Joins *edgeJoins, const Joins *vertexJoins,
                                 signed char boxSides[]) {
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    for (int k = 0; k < mesh->cells[c].sideCount; k++) {
      Side *side = &mesh->sides[mesh->cells[c].firstSide + k];
      Edge *edge = &mesh->edges[side->edge];
      const Join *join = IsCandidate(edge) ? FindJoin(edgeJoins, edge->id) : NULL;
      if (!join) continue;
      edge->boundary = false;
      edge->periodic = true;
      edge->joinedId = join->joinedId;
      boxSides[side->edge] = join->boxSide;
      if (!join->turn) continue;
      PetscCall(CurveReverse(&mesh->curves[side->edge]));
      const PetscInt start = edge->ends[0];
      edge->ends[0] = edge->ends[1];
      edge->ends[1] = start;
      side->reversed = !side->reversed;
    }
  }
  for (PetscInt v = 0; v < mesh->vertexCount; v++) {
    const Join *join = FindJoin(vertexJoins, mesh->vertices[v].id);
    if (join) mesh->vertices[v].joinedId = join->joinedId;
  }
  return 0;
}

PetscErrorCode MeshJoinPeriodic(LacunaMesh mesh, signed char boxSides[]) {
  SCOPED Candidate *edges = NULL;
  SCOPED_BY(JoinsDestroy) Joins edgeJoins = {0};
  SCOPED_BY(JoinsDestroy) Joins vertexJoins = {0};
  PetscInt count;
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(GatherCandidates(mesh, &count, &edges));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : DecideJoins(mesh, count, edges, &edgeJoins, &vertexJoins)));
  PetscCall(Announce(mesh->comm, &edgeJoins));
  PetscCall(Announce(mesh->comm, &vertexJoins));
  return ErrorAgree(mesh->comm, ApplyJoins(mesh, &edgeJoins, &vertexJoins, boxSides));
}
