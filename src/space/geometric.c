/* The first guess at a space for a tolerance, from the geometry, the vertices and the Dirichlet data. */
#include "space/data_degree.h"

#include "base/event.h"
#include "cell/features.h"
#include "cell/foot.h"

/* With this many more e-folds than the tolerance has, and a degree for each so many of them at least, the first space
 * is enough for the plates and composites of bench/peer.py. */
static const double efoldMargin = 1.03, efoldsPerLeastDegree = 6;
/* Measured on random discs: how many more e-folds the edges round a hole need for the same error in energy. An
 * inclusion lets the flux through, and so disturbs it far less, unless it has a contact resistance. */
static const double inclusionMargin = -1.6, heldHoleMargin = -0.3, freeHoleMargin = 0.2;
/* A span that would need too high a degree is halved down to this length. A periodic one is quartered. */
static const double shortestSpan = 1e-6;

/* A point where the solution's continuation may go like r^exponent, with exp(efolds) of the energy around it. */
typedef struct {
  Point z;
  double efolds, exponent;
} Singularity;

typedef struct {
  const Discretization *d;
  const double (*diffusions)[3]; /* xx, xy, yy for each region */
  double efolds;                 /* the error in energy is to be exp(-efolds) */
} FirstSpaceGoal;

/* What one cell knows of the solution near its sides. */
typedef struct {
  Contour contour;
  double efolds, holeMargin;
  int count;
  Singularity *singularities;
} Surroundings;

static double HoleMargin(const Discretization *d, const Shape *shape) {
  const Space *space = &d->space;
  double margin = inclusionMargin;
  for (int side = ShapeLoopEnd(shape, 0); side < shape->sideCount; side++) {
    const PetscInt edge = shape->sides[side].edge;
    if (space->mesh->edges[edge].boundary || FaceCount(&d->sectors, edge) > 1)
      margin = PetscMax(margin, SpaceEdge(space, edge).fixed ? heldHoleMargin : freeHoleMargin);
  }
  return margin;
}

/* r^s is a polynomial for a whole s, and has the strength sin^2(pi s) otherwise. */
static void AddVertex(Point z, double exponent, Surroundings *near) {
  const double sine = exponent < 0.5 ? 1 : sin(PETSC_PI * exponent), efolds = 2 * log(fabs(sine));
  if (near->efolds + efolds > 0) near->singularities[near->count++] = (Singularity){z, efolds, exponent};
}

/* How far a side turns away from the cell at its start, if it and the side before are straight. */
static double OutwardTurn(const Contour *contour, const ContourSide *side) {
  const bool straight =
      side->curve->type == CURVE_LINE && contour->sides[side->neighbours[side->reversed]].curve->type == CURVE_LINE;
  return straight ? side->angles[side->reversed] - PETSC_PI : 0;
}

/* A hole that has been cut is no longer a hole of any cell, but the solution still has a logarithm at its centre. That
 * is so for an arc, and for a line between two corners that turn alike, which stands for one. */
static void AddCentre(const ContourSide *side, Surroundings *near) {
  const Contour *contour = &near->contour;
  const double sense = side->reversed ? -1 : 1;
  const Foot middle = FootAt(contour, side, 0.5);
  double turn = -sense * cimag(middle.bend);
  if (side->curve->type == CURVE_LINE)
    turn = fmin(OutwardTurn(contour, side), OutwardTurn(contour, &contour->sides[side->neighbours[!side->reversed]]));
  if (turn > 0 && side->loop == 0)
    near->singularities[near->count++] = (Singularity){middle.z - sense * I * middle.tangent / turn, 0, 0};
}

static PetscErrorCode Survey(Arena *arena, const Space *space, const FirstSpaceGoal *goal, PetscInt cell,
                             Surroundings *near) {
  const Shape shape = MeshShape(space->mesh, cell);
  const Frame frame = FrameOfShape(&shape, goal->diffusions[space->mesh->cells[cell].region]);
  *near = (Surroundings){.efolds = goal->efolds, .holeMargin = HoleMargin(goal->d, &shape)};
  PetscCall(ArenaReset(arena));
  PetscCall(ContourCreate(arena, &shape, &frame, &near->contour));
  PetscCall(ContourFindFeatures(arena, &near->contour, true));
  PetscCall(ArenaTake(arena, 2 * shape.sideCount, &near->singularities));
  for (int k = 0; k < shape.sideCount; k++) {
    const ContourSide *side = &near->contour.sides[k];
    if (side->curve->closed) continue;
    AddVertex(side->anchors[side->reversed], goal->d->vertices[MeshSideVertex(space->mesh, shape.sides[k], 0)].exponent,
              near);
    AddCentre(side, near);
  }
  return 0;
}

/* The Legendre terms of r^s, with the point on the ellipse of this rate, leave about exp(-2 p rate) / p^(2 s + 1) of
 * its energy. Gives the least degree from `degree` on that is enough. */
static int RaiseDegree(int degree, double rate, double exponent, double efolds) {
  while (degree <= MAX_PERIODIC_DEGREE && 2 * degree * rate + (2 * exponent + 1) * log(degree) < efolds) degree++;
  return degree;
}

/* Singularities at the side's own ends are left to refinement, which finds out whether the solution has them. A cell
 * that has any is taken to have more in its neighbours, one cell's radius from each side. */
static double DegreeForSingularities(const Surroundings *near, const ContourSide *side, const Span *span) {
  if (!near->count) return 0;
  int degree = RaiseDegree(1, asinh(2 / (side->speed * (span->end - span->start))), 0, near->efolds);
  for (const Singularity *point = near->singularities; point < near->singularities + near->count; point++) {
    if (!side->curve->closed && (point->z == side->anchors[0] || point->z == side->anchors[1])) continue;
    const Foot foot = FootNearest(&near->contour, side, point->z);
    const double rate = SpanRate(side, FootPreimage(&foot, point->z), span->start, span->end);
    degree = RaiseDegree(degree, rate, point->exponent, near->efolds + point->efolds);
  }
  return degree;
}

/* The trace is as rough as the curve. A part of a curve needs more than its share of the degree, since the curve is not
 * equally rough everywhere, and a closed curve's degree counts waves. */
static double DegreeForCurve(const Curve *curve, const Span *span, double efolds) {
  const double unevenness = 1.5, length = span->end - span->start;
  if (curve->type == CURVE_LINE || curve->type == CURVE_CIRCLE) return 0;
  const double own = CurveDegree(curve, exp(-efolds / 2));
  return length == 1 ? own : own * length * unevenness * (curve->closed ? 2 : 1);
}

static double WantedDegree(const Surroundings *near, int index, const Span *span, bool fixed) {
  const ContourSide *side = &near->contour.sides[index];
  const double rate = ContourRate(side, FEATURE_POLE, FEATURE_NECK, span->start, span->end, NULL);
  const double efolds = near->efolds + near->holeMargin;
  const double degree = fmax(efolds / (2 * rate), DegreeForCurve(side->curve, span, efolds));
  /* A fixed edge's degree only sets the nodes, which have the extra degrees on top, and have their own rule for
   * vertices. */
  return fixed ? degree - (EXTRA_DEGREES - 1) : fmax(degree, DegreeForSingularities(near, side, span));
}

/* Raises wanted[span] to what each cell with an unsettled span needs. */
static PetscErrorCode AskCells(const Space *space, const FirstSpaceGoal *goal, double wanted[]) {
  LacunaMesh mesh = space->mesh;
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    Surroundings near = {0};
    for (int side = 0; side < shape.sideCount; side++)
      for (PetscInt edge = shape.sides[side].edge, k = space->firstSpans[edge]; k < space->firstSpans[edge + 1]; k++) {
        if (space->spans[k].degree) continue;
        if (!near.singularities) PetscCall(Survey(&arena, space, goal, cell, &near));
        wanted[k] = fmax(wanted[k], WantedDegree(&near, side, &space->spans[k], SpaceEdge(space, edge).fixed));
      }
  }
  return 0;
}

static PetscErrorCode AskData(const FirstSpaceGoal *goal, double wanted[]) {
  const Space *space = &goal->d->space;
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (PetscInt edge = 0; edge < space->mesh->edgeCount; edge++)
    for (PetscInt k = space->firstSpans[edge]; k < space->firstSpans[edge + 1]; k++) {
      int degree;
      if (space->spans[k].degree) continue;
      PetscCall(ArenaReset(&arena));
      PetscCall(DegreeForData(&arena, goal->d, edge, &space->spans[k], goal->efolds, &degree));
      wanted[k] = fmax(wanted[k], degree);
    }
  return 0;
}

/* Gives each unsettled span its degree, or splits it into unsettled ones. */
static PetscErrorCode Settle(Space *space, const double wanted[], int lowestDegree, int *unsettled) {
  SCOPED_BY(SpaceDestroy) Space next = {.mesh = space->mesh};
  for (PetscInt edge = 0; edge < space->mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(space, edge);
    const int highest = TracesArePeriodic(&traces) ? MAX_PERIODIC_DEGREE : MAX_SPAN_DEGREE;
    for (PetscInt k = space->firstSpans[edge]; k < space->firstSpans[edge + 1]; k++) {
      const Span span = space->spans[k];
      const double length = span.end - span.start;
      const int parts = span.degree || wanted[k] <= highest || length < shortestSpan ? 1
                        : TracesArePeriodic(&traces)                                 ? 4
                                                                                     : 2;
      const int degree = span.degree ? span.degree
                         : parts > 1 ? 0
                                     : (int)ceil(PetscClipInterval(wanted[k], lowestDegree, highest));
      for (int part = 0; part < parts; part++)
        PetscCall(SpaceAddSpan(
            &next, edge, (Span){span.start + length * part / parts, span.start + length * (part + 1) / parts, degree}));
      *unsettled |= parts > 1;
    }
  }
  SpaceTakeSpans(space, &next);
  return 0;
}

PetscErrorCode DiscretizationChooseSpans(Discretization *d) {
  IN_EVENT(EVENT_SPACE);
  LacunaMesh mesh = d->mesh;
  Space *space = &d->space;
  if (!IsAdaptive(d)) return SpaceUniform(space, d->accuracy.degree);
  SCOPED double(*diffusions)[3] = NULL;
  PetscCall(EquationListDiffusions(mesh, &d->equation, &diffusions));
  const FirstSpaceGoal goal = {d, (const double(*)[3])diffusions, -efoldMargin * log(d->accuracy.tolerance)};
  if (!space->firstSpans) PetscCall(SpaceUniform(space, 0));
  for (int unsettled = 1; unsettled;) {
    SCOPED double *wanted = NULL;
    PetscCall(PetscCalloc1(space->firstSpans[mesh->edgeCount], &wanted));
    const PetscErrorCode code = AskCells(space, &goal, wanted);
    PetscCall(ErrorAgree(mesh->comm, code ? code : AskData(&goal, wanted)));
    PetscCall(EdgeRowsShare(mesh, space->firstSpans, MPI_MAX, wanted));
    unsettled = 0;
    PetscCall(Settle(space, wanted, (int)(goal.efolds / efoldsPerLeastDegree) + 1, &unsettled));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &unsettled, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  return 0;
}
