#include "problem/vertices.h"

#include "cell/contour.h"
#include "mesh/positions.h"
#include "problem/steps.h"

/* Over the edges and cells at a vertex. Minima are kept as maxima of negatives. */
enum { SUM_VALUE, SUM_DIRICHLET, SUM_FREE, SUM_INTERFACES, SUM_COUNT };
enum { MAX_VALUE, MAX_MINUS_VALUE, MAX_LABEL, MAX_MINUS_LABEL, MAX_DIFFUSION, MAX_MINUS_DIFFUSION, MAX_COUNT };
enum { ANGLE_ALL, ANGLE_STIFFEST, ANGLE_COUNT };

typedef struct {
  double (*sums)[SUM_COUNT], (*maxima)[MAX_COUNT], (*angles)[ANGLE_COUNT];
} VertexSums;

static void VertexSumsDestroy(VertexSums *tally) {
  (void)PetscFree(tally->sums);
  (void)PetscFree(tally->maxima);
  (void)PetscFree(tally->angles);
}

static void Widen(double maxima[], int index, double low, double high) {
  maxima[index] = PetscMax(maxima[index], high);
  maxima[index + 1] = PetscMax(maxima[index + 1], -low);
}

static double LargestEigenvalue(const double a[3]) {
  return (a[0] + a[2]) / 2 + hypot((a[0] - a[2]) / 2, a[1]);
}

/* Marks the edges between different materials. */
static PetscErrorCode FindInterfaces(LacunaMesh mesh, const Equation *equation, VertexSums *tally, bool interfaces[]) {
  SCOPED int(*regions)[2] = NULL;
  PetscCall(PetscMalloc1(mesh->edgeCount, &regions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) regions[edge][0] = regions[edge][1] = -INT_MAX;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const int region = mesh->cells[cell].region;
    const double *a = equation->materials[region].diffusion, largest = LargestEigenvalue(a);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const PetscInt vertex = mesh->edges[side->edge].ends[side->reversed];
      regions[side->edge][0] = PetscMax(regions[side->edge][0], region);
      regions[side->edge][1] = PetscMax(regions[side->edge][1], -region);
      if (vertex >= 0) Widen(tally->maxima[vertex], MAX_DIFFUSION, (a[0] * a[2] - a[1] * a[1]) / largest, largest);
    }
  }
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 2, MPI_MAX, regions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const double *a = equation->materials[regions[edge][0]].diffusion,
                 *b = equation->materials[-regions[edge][1]].diffusion;
    interfaces[edge] = a[0] != b[0] || a[1] != b[1] || a[2] != b[2];
  }
  return 0;
}

static PetscErrorCode TallyEdges(LacunaMesh mesh, const Equation *equation, const bool interfaces[], VertexSums *tally,
                                 double range[2]) {
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    const Curve *curve = &mesh->curves[index];
    const Condition *condition = EquationCondition(equation, edge);
    if (!edge->master) continue;
    double values[4] = {0};
    if (IsDirichlet(condition) && DatumVaries(&condition->value)) {
      const Point points[] = {curve->closed ? CurvePoint(curve, 0) : curve->anchors[0],
                              curve->closed ? CurvePoint(curve, 0.9) : curve->anchors[1], CurvePoint(curve, 0.29),
                              CurvePoint(curve, 0.62)};
      PetscCall(DatumEvaluate(&condition->value, mesh, 4, points, values));
      if (!curve->closed) PetscCall(DatumEndLimits(&condition->value, mesh, index, values));
    }
    for (int k = 0; k < 4 && IsDirichlet(condition); k++) {
      if (!DatumVaries(&condition->value)) values[k] = condition->value.value;
      Widen(range, 0, values[k], values[k]);
    }
    for (int end = 0; end < 2 && !curve->closed; end++) {
      double *sums = tally->sums[edge->ends[end]], *maxima = tally->maxima[edge->ends[end]];
      sums[SUM_INTERFACES] += interfaces[index];
      sums[SUM_FREE] += edge->boundary && !IsDirichlet(condition);
      if (!IsDirichlet(condition)) continue;
      sums[SUM_DIRICHLET]++;
      sums[SUM_VALUE] += values[end];
      Widen(maxima, MAX_VALUE, values[end], values[end]);
      Widen(maxima, MAX_LABEL, edge->label, edge->label);
    }
  }
  return 0;
}

static bool IsSpecial(const double sums[]) {
  return sums[SUM_DIRICHLET] + sums[SUM_FREE] + sums[SUM_INTERFACES] > 0;
}

/* Angles are taken in each cell's frame, where its material is isotropic. */
static PetscErrorCode TallyAngles(LacunaMesh mesh, const Equation *equation, VertexSums *tally) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const double *diffusion = equation->materials[mesh->cells[cell].region].diffusion;
    Contour contour = {0};
    for (int k = 0; k < shape.sideCount; k++) {
      const PetscInt vertex = mesh->edges[shape.sides[k].edge].ends[shape.sides[k].reversed];
      if (vertex < 0 || !IsSpecial(tally->sums[vertex])) continue;
      if (!contour.sides) {
        const Frame frame = FrameOfShape(&shape, diffusion);
        PetscCall(ArenaReset(&arena));
        PetscCall(ContourCreate(&arena, &shape, &frame, &contour));
      }
      const double angle = contour.sides[k].angles[shape.sides[k].reversed];
      tally->angles[vertex][ANGLE_ALL] += angle;
      if (LargestEigenvalue(diffusion) == tally->maxima[vertex][MAX_DIFFUSION])
        tally->angles[vertex][ANGLE_STIFFEST] += angle;
    }
  }
  return 0;
}

/* Exact for one material. Where several meet it blends towards the exponent at infinite contrast, and where stiff
 * sectors may touch at the vertex alone it is that of a chequerboard. */
static double Exponent(const double sums[], const double maxima[], const double angles[]) {
  const double walls = sums[SUM_DIRICHLET] + sums[SUM_FREE], interfaces = sums[SUM_INTERFACES];
  const bool mixed = sums[SUM_DIRICHLET] > 0 && sums[SUM_FREE] > 0;
  if (sums[SUM_FREE] > 2) return 0;
  const double plain = walls > 0 ? PETSC_PI / angles[ANGLE_ALL] / (mixed ? 2 : 1) : 2;
  if (interfaces == 0) return plain;
  const double ratio = -maxima[MAX_MINUS_DIFFUSION] / maxima[MAX_DIFFUSION], contrast = (1 - ratio) / (1 + ratio);
  if (interfaces > (walls == 0 ? 3 : mixed ? 0 : 1)) return PetscMin(plain, 1) * 4 / PETSC_PI * atan(sqrt(ratio));
  const double widest = PetscMax(angles[ANGLE_STIFFEST], angles[ANGLE_ALL] - angles[ANGLE_STIFFEST]);
  const double extreme = PetscMin(1, PETSC_PI / widest / (walls > 0 ? 2 : 1));
  return PetscMin(plain, 1) * (1 - contrast) + PetscMin(plain, extreme) * contrast;
}

PetscErrorCode VerticesAnalyse(LacunaMesh mesh, const Equation *equation, VertexState states[], DirichletRange *range) {
  SCOPED_BY(VertexSumsDestroy) VertexSums tally = {0};
  SCOPED bool *interfaces = NULL;
  double bounds[2] = {-INFINITY, -INFINITY};
  PetscCall(PetscCalloc1(mesh->vertexCount, &tally.sums));
  PetscCall(PetscCalloc1(mesh->vertexCount, &tally.angles));
  PetscCall(PetscMalloc1(mesh->vertexCount, &tally.maxima));
  PetscCall(PetscMalloc1(mesh->edgeCount, &interfaces));
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    for (int k = 0; k < MAX_COUNT; k++) tally.maxima[vertex][k] = -INFINITY;
  PetscCall(FindInterfaces(mesh, equation, &tally, interfaces));
  PetscCall(ErrorAgree(mesh->comm, TallyEdges(mesh, equation, interfaces, &tally, bounds)));
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, SUM_COUNT, MPI_SUM, tally.sums));
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, MAX_COUNT, MPI_MAX, tally.maxima));
  PetscCall(ErrorAgree(mesh->comm, TallyAngles(mesh, equation, &tally)));
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, ANGLE_COUNT, MPI_SUM, tally.angles));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds, 2, MPI_DOUBLE, MPI_MAX, mesh->comm));
  *range = (DirichletRange){-bounds[1], bounds[0]};

  const double jump = 1e-9 * (range->high - range->low) + 1e-14 * PetscMax(fabs(range->low), fabs(range->high));
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++) {
    const double *sums = tally.sums[vertex], *maxima = tally.maxima[vertex];
    VertexState *state = &states[vertex];
    *state =
        (VertexState){.held = sums[SUM_DIRICHLET] > 0, .exponent = (float)Exponent(sums, maxima, tally.angles[vertex])};
    if (!state->held) continue;
    state->step = maxima[MAX_VALUE] + maxima[MAX_MINUS_VALUE] > jump;
    state->value = state->step ? sums[SUM_VALUE] / sums[SUM_DIRICHLET] : maxima[MAX_VALUE];
    state->junction = maxima[MAX_LABEL] != -maxima[MAX_MINUS_LABEL];
  }
  return 0;
}

PetscErrorCode VerticesFindStep(LacunaMesh mesh, const VertexState states[], bool *found, Point *where) {
  double weight = -INFINITY;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    if (states[vertex].step && -(double)mesh->vertices[vertex].id > weight)
      weight = -(double)mesh->vertices[vertex].id, *where = mesh->vertices[vertex].position;
  PetscCall(FindHeaviest(mesh->comm, &weight, where));
  *found = isfinite(weight);
  return 0;
}
