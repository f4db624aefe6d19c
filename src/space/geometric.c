/* The first guess at a space for a tolerance, from the geometry alone. */
#include "space/space.h"

#include "cell/features.h"

/* Measured on random discs: how many more e-folds the edges round a hole need for the same error in energy. An
 * inclusion lets the flux through, and so disturbs it far less. */
static double HoleMargin(const Space *space, const Shape *shape) {
  double margin = -1.6;
  for (int side = ShapeLoopEnd(shape, 0); side < shape->sideCount; side++) {
    const PetscInt edge = shape->sides[side].edge;
    if (space->mesh->edges[edge].boundary) margin = PetscMax(margin, SpaceEdge(space, edge).fixed ? -0.3 : 0.2);
  }
  return margin;
}

static double WantedDegree(const ContourSide *side, const Span *span, double efolds) {
  const double forFeatures = efolds / (2 * ContourRate(side, FEATURE_POLE, FEATURE_NECK, span->start, span->end, NULL));
  const Curve *curve = side->curve;
  if (curve->type == CURVE_LINE || curve->type == CURVE_CIRCLE) return forFeatures;
  const double length = span->end - span->start, own = CurveDegree(curve, exp(-efolds / 2));
  return PetscMax(forFeatures, length == 1 ? own : own * length * (curve->closed ? 3 : 1.5));
}

/* Raises wanted[span] to what each cell with an unsettled span needs. */
static PetscErrorCode AskCells(const Space *space, const double (*diffusions)[3], double efolds, double wanted[]) {
  LacunaMesh mesh = space->mesh;
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    Contour contour = {0};
    for (int side = 0; side < shape.sideCount; side++)
      for (PetscInt edge = shape.sides[side].edge, k = space->firstSpans[edge]; k < space->firstSpans[edge + 1]; k++) {
        if (space->spans[k].degree) continue;
        if (!contour.sides) {
          const Frame frame = FrameOfShape(&shape, diffusions[mesh->cells[cell].region]);
          PetscCall(ArenaReset(&arena));
          PetscCall(ContourCreate(&arena, &shape, &frame, &contour));
          PetscCall(ContourFindFeatures(&arena, &contour, true));
        }
        double degree = WantedDegree(&contour.sides[side], &space->spans[k], efolds + HoleMargin(space, &shape));
        /* Such a degree only sets the nodes, which have the extra degrees on top. */
        if (SpaceEdge(space, edge).fixed) degree -= EXTRA_DEGREES - 1;
        wanted[k] = PetscMax(wanted[k], degree);
      }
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
      const int parts = span.degree || wanted[k] <= highest || length < 1e-6 ? 1 : TracesArePeriodic(&traces) ? 4 : 2;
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

PetscErrorCode SpaceFromGeometry(Space *space, const double (*diffusions)[3], double efolds, int lowestDegree) {
  LacunaMesh mesh = space->mesh;
  if (!space->firstSpans) PetscCall(SpaceUniform(space, 0));
  for (int unsettled = 1; unsettled;) {
    SCOPED double *wanted = NULL;
    PetscCall(PetscCalloc1(space->firstSpans[mesh->edgeCount], &wanted));
    PetscCall(ErrorAgree(mesh->comm, AskCells(space, diffusions, efolds, wanted)));
    PetscCall(EdgeRowsShare(mesh, space->firstSpans, MPI_MAX, wanted));
    unsettled = 0;
    PetscCall(Settle(space, wanted, lowestDegree, &unsettled));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &unsettled, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  return 0;
}
