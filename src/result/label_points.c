/* Points along a label. Rank 0 joins its edges into paths and spaces the points; each edge's holder then places them.
 */
#include "base/exchange.h"
#include "base/spelling.h"
#include "result/outline.h"
#include "result/result.h"

/* A point of an interior edge is moved into the cell on its left, by this share of the size of the coordinates, which
 * is beyond their rounding. It also keeps this share of the edge from the vertices, where other cells begin. */
static const double nudge = 1e-13, vertexClearance = 1e-9;
/* In radians, and in chords of a curve: lengths along it are then right to about 1e-6. */
static const double chordTurn = 0.005, leastChords = 500;

/* An edge as a cell on its left has it. */
typedef struct {
  PetscInt id, from, to; /* ids; the vertices are -1 on a closed edge */
  PetscInt edge;
  PetscMPIInt holder;
  bool reversed, joined;
  double length;
} LabelStep;

typedef struct {
  PetscInt edge;
  bool reversed;
  double share; /* of its length */
} EdgePlace;

typedef LIST_OF(LabelStep) LabelSteps;

typedef struct {
  LIST_OF(EdgePlace) places;
  LIST_OF(PetscMPIInt) holders;
  RealList distances;
} PathPlaces;

static void PathPlacesDestroy(PathPlaces *all) {
  (void)PetscFree(all->places.items);
  (void)PetscFree(all->holders.items);
  (void)PetscFree(all->distances.items);
}

/* Of the two sides of an edge, that of the later region goes first, or else the one above it or to its left. */
static int Preference(LacunaMesh mesh, PetscInt cell, Side side) {
  const Point chord = mesh->curves[side.edge].anchors[1] - mesh->curves[side.edge].anchors[0];
  const bool backward = creal(chord) + cimag(chord) < 0;
  return 1 + 2 * mesh->cells[cell].region + (side.reversed == backward);
}

static LabelStep StepOf(LacunaMesh mesh, Side side, int rank) {
  const Edge *edge = &mesh->edges[side.edge];
  LabelStep step = {edge->id, -1, -1, side.edge, rank, side.reversed, false, CurveLength(&mesh->curves[side.edge])};
  if (edge->ends[0] < 0) return step;
  step.from = mesh->vertices[edge->ends[side.reversed]].id;
  step.to = mesh->vertices[edge->ends[!side.reversed]].id;
  return step;
}

static PetscErrorCode ListOwnSteps(LacunaMesh mesh, int label, const int preferences[], LabelSteps *steps) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const Edge *edge = &mesh->edges[side->edge];
      if (edge->label == label && (edge->periodic || Preference(mesh, cell, *side) == preferences[side->edge]))
        LIST_APPEND(steps, StepOf(mesh, *side, rank));
    }
  }
  return 0;
}

static PetscErrorCode GatherSteps(LacunaMesh mesh, int label, PetscInt *count, LabelStep **steps) {
  SCOPED int *preferences = NULL;
  SCOPED PetscMPIInt *zeros = NULL;
  SCOPED LabelSteps own = {0};
  PetscCall(ErrorAgree(mesh->comm, PetscCalloc1(mesh->edgeCount + 1, &preferences)));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++)
      preferences[side->edge] = PetscMax(preferences[side->edge], Preference(mesh, cell, *side));
  }
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 1, MPI_MAX, preferences));
  PetscCall(ErrorAgree(mesh->comm, ListOwnSteps(mesh, label, preferences, &own)));
  PetscCall(ErrorAgree(mesh->comm, PetscCalloc1(own.count + 1, &zeros)));
  return ExchangeItems(mesh->comm, sizeof(LabelStep), (PetscInt)own.count, zeros, own.items, count, steps);
}

static int ByStart(const void *first, const void *second) {
  const LabelStep *a = first, *b = second;
  return a->from != b->from ? (a->from > b->from) - (a->from < b->from) : (a->id > b->id) - (a->id < b->id);
}

/* The first step from a vertex that is in no path yet, or -1. */
static PetscInt StepFrom(PetscInt vertex, PetscInt count, const LabelStep steps[]) {
  PetscInt low = 0;
  for (PetscInt high = count; low < high;) {
    const PetscInt middle = low + (high - low) / 2;
    if (steps[middle].from < vertex)
      low = middle + 1;
    else
      high = middle;
  }
  while (low < count && steps[low].from == vertex && steps[low].joined) low++;
  return vertex >= 0 && low < count && steps[low].from == vertex ? low : -1;
}

static PetscErrorCode SpaceAlong(const LabelSteps *path, PetscInt pointCount, PathPlaces *all) {
  double length = 0, passed = 0;
  for (size_t k = 0; k < path->count; k++) length += path->items[k].length;
  const LabelStep *step = path->items;
  REQUIRE(all->places.count + (size_t)pointCount < PETSC_MAX_INT / 4, "that makes too many points; ask for fewer");
  for (PetscInt k = 0; k < pointCount; k++) {
    const double distance = length * ((double)k / (double)(pointCount - 1));
    while (step + 1 < path->items + path->count && passed + step->length < distance) passed += step++->length;
    LIST_APPEND(&all->places, (EdgePlace){step->edge, step->reversed, fmin((distance - passed) / step->length, 1)});
    LIST_APPEND(&all->holders, step->holder);
    LIST_APPEND(&all->distances, distance);
  }
  return 0;
}

static PetscErrorCode JoinPaths(PetscInt count, LabelStep steps[], PetscInt pointCount, PathPlaces *all) {
  SCOPED bool *follows = NULL;
  SCOPED LabelSteps path = {0};
  if (!count) return 0;
  qsort(steps, (size_t)count, sizeof *steps, ByStart);
  PetscCall(PetscCalloc1(count + 1, &follows));
  for (PetscInt k = 0; k < count; k++) follows[1 + StepFrom(steps[k].to, count, steps)] = true;
  /* Paths with a beginning go first; the rest are loops. */
  for (int loops = 0; loops < 2; loops++)
    for (PetscInt first = 0; first < count; first++) {
      if (steps[first].joined || (follows[1 + first] && !loops)) continue;
      path.count = 0;
      for (PetscInt k = first; k >= 0; k = StepFrom(steps[k].to, count, steps)) {
        steps[k].joined = true;
        LIST_APPEND(&path, steps[k]);
      }
      PetscCall(SpaceAlong(&path, pointCount, all));
    }
  return 0;
}

/* The lengths along a curve's chords, from its start to each parameter. */
static PetscErrorCode MeasureCurve(const Curve *curve, RealList *parameters, RealList *lengths) {
  const bool even = curve->type == CURVE_LINE || curve->type == CURVE_ARC || curve->type == CURVE_CIRCLE;
  PetscCall(
      CurveDivide(curve, even ? INFINITY : CurveLength(curve) / leastChords, even ? M_PI / 2 : chordTurn, parameters));
  lengths->count = 0;
  LIST_APPEND(lengths, 0);
  for (size_t k = 1; k < parameters->count; k++) {
    const Point chord = CurvePoint(curve, parameters->items[k]) - CurvePoint(curve, parameters->items[k - 1]);
    LIST_APPEND(lengths, lengths->items[k - 1] + Length(chord));
  }
  return 0;
}

static double ParameterAt(const RealList *parameters, const RealList *lengths, double share) {
  const double *t = parameters->items, *s = lengths->items, wanted = share * s[lengths->count - 1];
  size_t k = 1;
  while (k + 1 < lengths->count && s[k] < wanted) k++;
  return t[k - 1] + (t[k] - t[k - 1]) * (wanted - s[k - 1]) / (s[k] - s[k - 1]);
}

static Point JustBeside(LacunaMesh mesh, const Curve *curve, double t, bool reversed) {
  if (!curve->closed) t = PetscClipInterval(t, vertexClearance, 1 - vertexClearance);
  const Point point = CurvePoint(curve, t), tangent = (reversed ? -1 : 1) * CurveTangent(curve, t);
  return point + nudge * (Length(mesh->box.high - mesh->box.low) + Length(point)) * I * tangent / Length(tangent);
}

static PetscErrorCode Place(LacunaMesh mesh, PetscInt count, const EdgePlace places[], Point points[]) {
  SCOPED RealList parameters = {0}, lengths = {0};
  for (PetscInt k = 0; k < count; k++) {
    const EdgePlace place = places[k];
    const Curve *curve = &mesh->curves[place.edge];
    if (!k || place.edge != places[k - 1].edge) PetscCall(MeasureCurve(curve, &parameters, &lengths));
    const double t = ParameterAt(&parameters, &lengths, place.reversed ? 1 - place.share : place.share);
    const bool interior = !mesh->edges[place.edge].boundary && !mesh->edges[place.edge].periodic;
    points[k] = interior ? JustBeside(mesh, curve, t, place.reversed) : CurvePoint(curve, t);
  }
  return 0;
}

static PetscErrorCode FetchPoints(LacunaMesh mesh, const PathPlaces *all, Point points[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED EdgePlace *asked = NULL;
  SCOPED Point *placed = NULL;
  PetscCall(RouteCreate(mesh->comm, (PetscInt)all->places.count, all->holders.items, &route));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(route.receivedCount + 1, &asked)));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(route.receivedCount + 1, &placed)));
  PetscCall(RouteSend(&route, sizeof *asked, all->places.items, asked));
  PetscCall(ErrorAgree(mesh->comm, Place(mesh, route.receivedCount, asked, placed)));
  return RouteAnswer(&route, sizeof *placed, placed, points);
}

PetscErrorCode LacunaMeshFollowLabel(LacunaMesh mesh, const char *label, PetscInt pointCount, PetscInt *pathCount,
                                     double **rows) {
  PUBLIC_ENTRY;
  REQUIRE(mesh && mesh->globalCellCount > 0 && label && pathCount && rows,
          "following a label needs a loaded mesh, a label, and a place for each output");
  REQUIRE(pointCount >= 2, "a path needs at least 2 points");
  const int index = NamesFind(&mesh->labels, label);
  const char *nearest =
      index < 0 ? NearestName(label, mesh->labels.count, (const char *const *)mesh->labels.names) : NULL;
  REQUIRE(!nearest, "the mesh has no label \"%s\"; did you mean \"%s\"?", label, nearest);
  REQUIRE(index >= 0, "the mesh has no label \"%s\"; lacuna mesh lists its labels", label);
  SCOPED LabelStep *steps = NULL;
  SCOPED_BY(PathPlacesDestroy) PathPlaces all = {0};
  SCOPED Point *points = NULL;
  PetscInt stepCount;
  PetscCall(GatherSteps(mesh, index, &stepCount, &steps));
  PetscCall(ErrorAgree(mesh->comm, JoinPaths(stepCount, steps, pointCount, &all)));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(all.places.count + 1, &points)));
  PetscCall(FetchPoints(mesh, &all, points));
  int count = (int)all.places.count;
  PetscCallMPI(MPI_Bcast(&count, 1, MPI_INT, 0, mesh->comm));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(3 * (size_t)count + 1, rows)));
  for (size_t k = 0; k < all.places.count; k++)
    memcpy(*rows + 3 * k, (double[]){creal(points[k]), cimag(points[k]), all.distances.items[k]}, sizeof(double[3]));
  PetscCallMPI(MPI_Bcast(*rows, 3 * count, MPI_DOUBLE, 0, mesh->comm));
  *pathCount = count / pointCount;
  return 0;
}

PetscErrorCode LacunaResultGetMesh(LacunaResult result, LacunaMesh *mesh) {
  PUBLIC_ENTRY;
  REQUIRE(result && mesh, "there is no result, or no place for its mesh");
  *mesh = MeshReference(result->mesh);
  return 0;
}
