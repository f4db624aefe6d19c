#include "problem/vertices.h"

#include "cell/contour.h"
#include "mesh/positions.h"
#include "problem/steps.h"

/* Over the edges and cells at a vertex. Minima are kept as maxima of negatives. */
enum { SUM_VALUE, SUM_DIRICHLET, SUM_CONDUCTORS, SUM_FREE, SUM_INTERFACES, SUM_COUNT };
enum {
  MAX_VALUE,
  MAX_MINUS_VALUE,
  MAX_LABEL,
  MAX_MINUS_LABEL,
  MAX_DIFFUSION,
  MAX_MINUS_DIFFUSION,
  MAX_CURVATURE,
  MAX_CHORD,
  MAX_COUNT
};
enum { ANGLE_ALL, ANGLE_STIFFEST, ANGLE_COUNT };

typedef struct {
  const Sectors *sectors;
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

/* Diffusions that are closer than this make no singularity to speak of, and may be one smooth function. */
static const double sameDiffusion = 1e-4;

static PetscErrorCode DiffusionBeside(LacunaMesh mesh, const Equation *equation, PetscInt cell, Side side, double t,
                                      MaterialValue *value) {
  return MaterialBeside(&equation->materials[mesh->cells[cell].region], mesh, side, t, value);
}

/* `ranges` gets the largest and minus the least of each entry of the diffusion, on both sides of each edge. */
static PetscErrorCode TallyDiffusions(LacunaMesh mesh, const Equation *equation, VertexSums *tally,
                                      double ranges[][6]) {
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const PetscInt vertex = SideSector(tally->sectors, *side);
      MaterialValue value;
      const double *a = value.diffusion;
      PetscCall(DiffusionBeside(mesh, equation, cell, *side, 0.5, &value));
      for (int k = 0; k < 3; k++) Widen(ranges[side->edge], 2 * k, a[k], a[k]);
      if (vertex < 0) continue;
      PetscCall(DiffusionBeside(mesh, equation, cell, *side, side->reversed, &value));
      const double largest = LargestEigenvalue(a);
      Widen(tally->maxima[vertex], MAX_DIFFUSION, (a[0] * a[2] - a[1] * a[1]) / largest, largest);
    }
  }
  return 0;
}

static bool HasOneDiffusion(LacunaMesh mesh, const Equation *equation) {
  for (const Material *material = equation->materials; material < equation->materials + mesh->regions.count;
       material++) {
    if (MaterialVaries(material)) return false;
    for (int k = 0; k < 3; k++)
      if (material->diffusion[k] != equation->materials->diffusion[k]) return false;
  }
  return true;
}

/* Marks the edges between different materials. */
static PetscErrorCode FindInterfaces(LacunaMesh mesh, const Equation *equation, VertexSums *tally, bool interfaces[]) {
  SCOPED double(*ranges)[6] = NULL;
  if (HasOneDiffusion(mesh, equation)) return PetscArrayzero(interfaces, mesh->edgeCount);
  PetscCall(PetscMalloc1(mesh->edgeCount, &ranges));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0; k < 6; k++) ranges[edge][k] = -INFINITY;
  PetscCall(ErrorAgree(mesh->comm, TallyDiffusions(mesh, equation, tally, ranges)));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_REAL, 6, MPI_MAX, ranges));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const double *r = ranges[edge];
    interfaces[edge] = (r[0] + r[1]) + (r[2] + r[3]) + (r[4] + r[5]) > sameDiffusion * PetscMin(r[0], r[4]);
  }
  return 0;
}

/* The turn of the curve over the length of its first or last thousandth. */
static double EndCurvature(const Curve *curve, int end) {
  static const double step = 1e-3;
  if (curve->type == CURVE_LINE) return 0;
  const double t = end ? 1 - step : step;
  return fabs(carg(CurveTangent(curve, t) / CurveEndDirection(curve, end))) /
         Length(CurvePoint(curve, t) - curve->anchors[end]);
}

static PetscErrorCode TallyEdges(LacunaMesh mesh, const Equation *equation, const bool interfaces[], VertexSums *tally,
                                 double range[2]) {
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    const Curve *curve = &mesh->curves[index];
    const Condition *condition = EquationCondition(equation, mesh, edge);
    if (!edge->master) continue;
    double values[2] = {0};
    if (IsDirichlet(condition)) {
      double low, high;
      PetscCall(DatumOnEdgeSurvey(&condition->value, mesh, index, values, &low, &high));
      Widen(range, 0, low, high);
    }
    const int faces = FaceCount(tally->sectors, index);
    for (int k = 0; k < 2 * faces && !curve->closed; k++) {
      const int end = k % 2;
      const PetscInt sector = SectorAtEnd(tally->sectors, index, k / 2, end);
      double *sums = tally->sums[sector], *maxima = tally->maxima[sector];
      if (edge->boundary || interfaces[index] || faces == 2 || IsDirichlet(condition))
        maxima[MAX_CURVATURE] = fmax(maxima[MAX_CURVATURE], EndCurvature(curve, end));
      maxima[MAX_CHORD] = fmax(maxima[MAX_CHORD], Length(curve->anchors[1] - curve->anchors[0]));
      sums[SUM_INTERFACES] += interfaces[index] && faces == 1;
      sums[SUM_CONDUCTORS] += IsConductor(condition);
      sums[SUM_FREE] += faces == 2 || (edge->boundary && !IsDirichlet(condition) && !IsConductor(condition));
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
  return sums[SUM_DIRICHLET] + sums[SUM_CONDUCTORS] + sums[SUM_FREE] + sums[SUM_INTERFACES] > 0;
}

/* Angles are taken in each cell's frame, where its material is isotropic. */
static PetscErrorCode TallyAngles(LacunaMesh mesh, const Equation *equation, VertexSums *tally) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    MaterialValue value;
    const double *diffusion = value.diffusion;
    Contour contour = {0};
    for (int k = 0; k < shape.sideCount; k++) {
      const PetscInt vertex = SideSector(tally->sectors, shape.sides[k]);
      if (vertex < 0 || !IsSpecial(tally->sums[vertex])) continue;
      PetscCall(DiffusionBeside(mesh, equation, cell, shape.sides[k], shape.sides[k].reversed, &value));
      if (!contour.sides) {
        const Frame frame = FrameOfShape(&shape, diffusion);
        PetscCall(ArenaReset(&arena));
        PetscCall(ContourCreate(&arena, &shape, &frame, &contour));
      }
      const double angle = contour.sides[k].angles[shape.sides[k].reversed];
      tally->angles[vertex][ANGLE_ALL] += angle;
      if (LargestEigenvalue(diffusion) >= (1 - sameDiffusion) * tally->maxima[vertex][MAX_DIFFUSION])
        tally->angles[vertex][ANGLE_STIFFEST] += angle;
    }
  }
  return 0;
}

/* Exact for one material. Where several meet it blends towards the exponent at infinite contrast, and where stiff
 * sectors may touch at the vertex alone it is that of a chequerboard. A round tip is a crack to an edge that is
 * longer than this many of its radii, whose modes then do not reach into it. */
static double Exponent(const double sums[], const double maxima[], const double angles[]) {
  static const double radiiInEdge = 20;
  const bool tip = maxima[MAX_CURVATURE] > 0 && maxima[MAX_CURVATURE] * maxima[MAX_CHORD] > radiiInEdge;
  const double level = sums[SUM_DIRICHLET] + sums[SUM_CONDUCTORS];
  const double walls = level + sums[SUM_FREE], interfaces = sums[SUM_INTERFACES];
  const bool mixed = level > 0 && sums[SUM_FREE] > 0;
  if (sums[SUM_FREE] > 2) return 0;
  const double plain = walls > 0 ? fmin(PETSC_PI / angles[ANGLE_ALL] / (mixed ? 2 : 1), tip ? 0.5 : INFINITY) : 2;
  if (interfaces == 0) return plain;
  const double ratio = -maxima[MAX_MINUS_DIFFUSION] / maxima[MAX_DIFFUSION], contrast = (1 - ratio) / (1 + ratio);
  if (interfaces > (walls == 0 ? 3 : mixed ? 0 : 1)) return PetscMin(plain, 1) * 4 / PETSC_PI * atan(sqrt(ratio));
  const double widest =
      tip ? 2 * PETSC_PI : PetscMax(angles[ANGLE_STIFFEST], angles[ANGLE_ALL] - angles[ANGLE_STIFFEST]);
  const double extreme = PetscMin(1, PETSC_PI / widest / (walls > 0 ? 2 : 1));
  return PetscMin(plain, 1) * (1 - contrast) + PetscMin(plain, extreme) * contrast;
}

static PetscErrorCode Analyse(const Sectors *sectors, const Equation *equation, VertexState states[],
                              DirichletRange *range) {
  LacunaMesh mesh = sectors->mesh;
  const PetscInt count = SectorCount(sectors);
  SCOPED_BY(VertexSumsDestroy) VertexSums tally = {.sectors = sectors};
  SCOPED bool *interfaces = NULL;
  double bounds[2] = {-INFINITY, -INFINITY};
  PetscCall(PetscCalloc1(count, &tally.sums));
  PetscCall(PetscCalloc1(count, &tally.angles));
  PetscCall(PetscMalloc1(count, &tally.maxima));
  PetscCall(PetscMalloc1(mesh->edgeCount, &interfaces));
  for (PetscInt vertex = 0; vertex < count; vertex++)
    for (int k = 0; k < MAX_COUNT; k++) tally.maxima[vertex][k] = -INFINITY;
  PetscCall(FindInterfaces(mesh, equation, &tally, interfaces));
  PetscCall(ErrorAgree(mesh->comm, TallyEdges(mesh, equation, interfaces, &tally, bounds)));
  PetscCall(SectorsShare(sectors, SUM_COUNT, MPI_SUM, tally.sums));
  PetscCall(SectorsShare(sectors, MAX_COUNT, MPI_MAX, tally.maxima));
  PetscCall(ErrorAgree(mesh->comm, TallyAngles(mesh, equation, &tally)));
  PetscCall(SectorsShare(sectors, ANGLE_COUNT, MPI_SUM, tally.angles));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds, 2, MPI_DOUBLE, MPI_MAX, mesh->comm));
  *range = (DirichletRange){-bounds[1], bounds[0]};

  const double jump = LeastStep(range->low, range->high);
  for (PetscInt vertex = 0; vertex < count; vertex++) {
    const double *sums = tally.sums[vertex], *maxima = tally.maxima[vertex];
    VertexState *state = &states[vertex];
    *state =
        (VertexState){.held = sums[SUM_DIRICHLET] > 0, .exponent = (float)Exponent(sums, maxima, tally.angles[vertex])};
    state->conducting = sums[SUM_CONDUCTORS] > 0;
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
    if (StepIsInfinite(&states[vertex]) && -(double)mesh->vertices[vertex].id > weight)
      weight = -(double)mesh->vertices[vertex].id, *where = mesh->vertices[vertex].position;
  PetscCall(FindHeaviest(mesh->comm, &weight, where));
  *found = isfinite(weight);
  return 0;
}

PetscErrorCode VerticesAnalyse(LacunaMesh mesh, const Equation *equation, VertexState states[], DirichletRange *range) {
  return Analyse(&(Sectors){.mesh = mesh}, equation, states, range);
}

/* Closer to a vertex than R times the diffusion, a contact acts as a wall, and further away as a perfect one. Where the
 * jumps are tied at the vertex, as at a junction or by fixed values, they change over that distance as at a crack. */
PetscErrorCode VerticesAnalyseSectors(const Sectors *sectors, const Equation *equation, VertexState states[],
                                      VertexState vertices[]) {
  static const float crackExponent = 0.5F;
  DirichletRange range;
  PetscCall(Analyse(sectors, equation, states, &range));
  for (PetscInt index = 0; index < sectors->mesh->vertexCount; index++) {
    VertexState *vertex = &vertices[index];
    const PetscInt first = FirstSector(sectors, index), count = FirstSector(sectors, index + 1) - first;
    if (count > 2 || (count > 1 && (vertex->held || vertex->conducting)))
      vertex->exponent = vertex->step ? crackExponent : PetscMin(vertex->exponent, crackExponent);
    vertex->step = false;
    for (const VertexState *sector = states + first; sector < states + first + count; sector++) {
      vertex->step |= sector->step;
      vertex->exponent = PetscMin(vertex->exponent, sector->exponent);
    }
  }
  return 0;
}
