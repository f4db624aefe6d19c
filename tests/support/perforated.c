#include "support/perforated.h"

#include "base/grow.h"
#include "mesh/topology.h"

typedef struct {
  Draft draft;
  uint64_t random;
  Point centre, factor; /* z is drawn at centre + factor z */
  PetscInt vertexCount, edgeCount, cellCount;
} PlateSketch;

static void PlateSketchDestroy(PlateSketch *plate) {
  DraftDestroy(&plate->draft);
}

static double Uniform(PlateSketch *plate) {
  plate->random += 0x9e3779b97f4a7c15U;
  return ldexp((double)(Scramble(plate->random) >> 11), -53);
}

static Point Placed(const PlateSketch *plate, Point z) {
  return plate->centre + plate->factor * z;
}

static PetscErrorCode AddPlateVertex(PlateSketch *plate, Point z) {
  return DraftAddVertex(plate->draft, plate->vertexCount++, Placed(plate, z));
}

/* `from` is -1 for a closed curve. */
static PetscErrorCode AddPlateEdge(PlateSketch *plate, PetscInt from, PetscInt to, CurveDefinition curve,
                                   const char *label) {
  return DraftAddEdge(plate->draft, plate->edgeCount++, from < 0 ? NULL : (PetscInt[]){from, to}, &curve, label);
}

/* A curve of any open type that leaves the line from a to b by about `bulge` of its length. */
static PetscErrorCode AddWavyEdge(PlateSketch *plate, const PetscInt ends[2], Point a, Point b, double bulge,
                                  const char *label) {
  static const CurveType types[] = {CURVE_LINE,   CURVE_ARC,        CURVE_BEZIER,   CURVE_BEZIER,
                                    CURVE_SPLINE, CURVE_PARAMETRIC, CURVE_CHEBYSHEV};
  const int kind = bulge == 0 ? 0 : (int)(7 * Uniform(plate));
  const Point start = Placed(plate, a), along = plate->factor * (b - a), across = I * bulge * along;
  const Point first = start + along / 3 + across, second = start + 2 * along / 3 - across;
  double values[] = {creal(first), cimag(first), creal(second), cimag(second), 1, 2, 0.7, 1};
  char x[160], y[160];
  if (types[kind] == CURVE_ARC) values[0] = 400 * bulge;
  if (types[kind] == CURVE_CHEBYSHEV) values[0] = creal(across) / 2, values[1] = cimag(across) / 2;
  (void)snprintf(x, sizeof x, "%.17g + %.17g*t + %.17g*sin(3*pi*t)", creal(start), creal(along), creal(across) / 2);
  (void)snprintf(y, sizeof y, "%.17g + %.17g*t + %.17g*sin(3*pi*t)", cimag(start), cimag(along), cimag(across) / 2);
  const int counts[] = {0, 1, 4, 8, 4, 0, 2};
  return AddPlateEdge(
      plate, ends[0], ends[1],
      (CurveDefinition){
          .type = types[kind], .weighted = kind == 3, .valueCount = counts[kind], .values = values, .x = x, .y = y},
      label);
}

/* Through points with straight lines or arcs, or with any curves if `degrees` is NULL. */
static PetscErrorCode AddPlateLoop(PlateSketch *plate, int count, const Point points[], const double degrees[],
                                   double bulge) {
  const PetscInt first = plate->vertexCount;
  for (int k = 0; k < count; k++) PetscCall(AddPlateVertex(plate, points[k]));
  for (int k = 0; k < count; k++) {
    const PetscInt ends[2] = {first + k, first + (k + 1) % count};
    if (degrees && degrees[k] != 0)
      PetscCall(AddPlateEdge(plate, ends[0], ends[1],
                             (CurveDefinition){.type = CURVE_ARC, .valueCount = 1, .values = &degrees[k]}, "holes"));
    else
      PetscCall(AddWavyEdge(plate, ends, points[k], points[(k + 1) % count], bulge, "holes"));
  }
  return 0;
}

enum {
  HOLE_CIRCLE,
  HOLE_ELLIPSE,
  HOLE_SPLINE,
  HOLE_FLOWER,
  HOLE_TEARDROP,
  HOLE_STAR,
  HOLE_POLYGON,
  HOLE_SLIT,
  HOLE_BENT_SLOT,
  HOLE_KINDS
};

static PetscErrorCode AddClosedHole(PlateSketch *plate, int kind, double thinness) {
  const double radius = Length(plate->factor);
  double values[14] = {creal(plate->centre), cimag(plate->centre), radius, radius * thinness,
                       carg(plate->factor) * 180 / PETSC_PI};
  char x[160], y[160];
  for (ptrdiff_t k = 0; k < 7 && kind == HOLE_SPLINE; k++) {
    const Point point = Placed(plate, (0.5 + 0.4 * Uniform(plate)) * cexp(-I * 2 * PETSC_PI * (double)k / 7));
    values[2 * k] = creal(point), values[2 * k + 1] = cimag(point);
  }
  (void)snprintf(x, sizeof x, "%.17g + %.17g*(0.7+0.3*cos(10*pi*t))*cos(2*pi*t)", values[0], radius);
  (void)snprintf(y, sizeof y, "%.17g + %.17g*(0.7+0.3*cos(10*pi*t))*sin(2*pi*t)", values[1], radius);
  const CurveType types[] = {CURVE_CIRCLE, CURVE_ELLIPSE, CURVE_SPLINE, CURVE_PARAMETRIC};
  const int counts[] = {3, 5, 14, 0};
  return AddPlateEdge(
      plate, -1, -1,
      (CurveDefinition){.type = types[kind], .valueCount = counts[kind], .values = values, .x = x, .y = y}, "holes");
}

/* Within the unit disc. */
static PetscErrorCode AddPlateHole(PlateSketch *plate, int kind) {
  const double thinness = pow(1000, -Uniform(plate)) / 2;
  Point points[48];
  if (kind < HOLE_TEARDROP) return AddClosedHole(plate, kind, thinness);
  if (kind == HOLE_TEARDROP) {
    const Point controls[2] = {Placed(plate, PointAt(1, -1)), Placed(plate, PointAt(1, 1))};
    PetscCall(AddPlateVertex(plate, -0.9));
    return AddPlateEdge(plate, plate->vertexCount - 1, plate->vertexCount - 1,
                        (CurveDefinition){.type = CURVE_BEZIER, .valueCount = 4, .values = (const double *)controls},
                        "holes");
  }
  if (kind == HOLE_SLIT) {
    for (int k = 0; k < 4; k++) points[k] = PointAt(k % 3 ? 0.8 : -0.8, k < 2 ? -thinness : thinness);
    return AddPlateLoop(plate, 4, points, NULL, 0);
  }
  if (kind == HOLE_BENT_SLOT) {
    const double degrees = 40 + 220 * Uniform(plate), inner = 0.95 * (1 - thinness);
    const Point turn = cexp(I * degrees * PETSC_PI / 180);
    return AddPlateLoop(plate, 4, (Point[]){inner, 0.95, 0.95 * turn, inner * turn},
                        (double[]){180, degrees, 180, -degrees}, 0);
  }
  const bool star = kind == HOLE_STAR;
  const int count = star ? 10 : 4 * (1 + (int)(12 * pow(Uniform(plate), 2)));
  for (int k = 0; k < count; k++) points[k] = (star ? k % 2 ? 0.5 : 0.9 : 1) * cexp(I * 2 * PETSC_PI * k / count);
  return AddPlateLoop(plate, count, points, NULL, star ? 0.03 : 0);
}

typedef LIST_OF(PetscInt) PlateEdgeList;

static PetscErrorCode AddPlateCell(PlateSketch *plate, PetscInt first, PetscInt end, PlateEdgeList *edges,
                                   const char *region) {
  for (PetscInt e = first; e < end; e++) LIST_APPEND(edges, e);
  return DraftAddCell(plate->draft, plate->cellCount++, (PetscInt)edges->count, edges->items, region);
}

/* Each hole has a unit square to itself. */
static PetscErrorCode AddHalfPlate(PlateSketch *plate, uint64_t seed, Point corner, int side, PlateEdgeList *edges) {
  const bool lattice = seed % 3 == 0;
  const PetscInt first = plate->edgeCount;
  for (int k = 0; k < side * side; k++) {
    const PetscInt firstOfHole = plate->edgeCount;
    const int row = k / side;
    if (lattice) plate->random = seed;
    const double radius = 0.495 * (1 - 0.9 * pow(Uniform(plate), 3));
    plate->centre = corner + PointAt(k % side + 0.5, row + 0.5);
    plate->factor = radius * (lattice ? 1 : cexp(I * 7 * Uniform(plate)));
    if (!lattice) plate->centre += (0.495 - radius) * cexp(I * 7 * Uniform(plate));
    PetscCall(AddPlateHole(plate, lattice ? (int)(seed / 3 % HOLE_KINDS) : (int)(HOLE_KINDS * Uniform(plate))));
    SCOPED PlateEdgeList filling = {0};
    if (Uniform(plate) < 0.3) PetscCall(AddPlateCell(plate, firstOfHole, plate->edgeCount, &filling, "filling"));
  }
  return AddPlateCell(plate, first, plate->edgeCount, edges, "plate");
}

static PetscErrorCode DrawPlate(PlateSketch *plate, uint64_t seed) {
  static const PetscInt ends[7][2] = {{0, 1}, {1, 4}, {4, 3}, {3, 0}, {1, 2}, {5, 2}, {4, 5}};
  const bool periodic = seed % 4 == 0;
  const int side = 4 + (int)(seed % 2);
  const double margin = periodic ? 0 : 0.2, width = side + 2 * margin;
  const Point origin = plate->centre = seed % 11 == 1 ? PointAt(3000, -700) : 0;
  Point corners[6];
  for (int k = 0; k < 6; k++) PetscCall(AddPlateVertex(plate, corners[k] = width * PointAt(k % 3, k >= 3)));
  for (int k = 0; k < 7; k++)
    PetscCall(
        AddWavyEdge(plate, ends[k], corners[ends[k][0]], corners[ends[k][1]], periodic ? 0 : 0.025, k ? NULL : "foot"));
  if (periodic) DraftSetBox(plate->draft, (Box){origin, origin + corners[5]}, (bool[]){true, true});
  for (int half = 0; half < 2; half++) {
    SCOPED PlateEdgeList edges = {0};
    for (int k = 0; k < 4; k++) LIST_APPEND(&edges, half && k != 1 ? 4 + k - (k > 1) : k);
    PetscCall(AddHalfPlate(plate, seed, origin + PointAt(margin + half * width, margin), side, &edges));
  }
  return 0;
}

PetscErrorCode PerforatedMesh(MPI_Comm comm, uint64_t seed, LacunaMesh *mesh) {
  SCOPED_BY(PlateSketchDestroy) PlateSketch plate = {.random = Scramble(seed), .factor = 1};
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(LacunaMeshCreate(comm, mesh));
  if (rank == 0) PetscCall(DraftCreate(&plate.draft));
  PetscCall(ErrorAgree(comm, rank ? 0 : DrawPlate(&plate, seed)));
  return MeshFromDraft(*mesh, plate.draft);
}
