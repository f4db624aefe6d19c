#include "problem/steps.h"

#include "geometry/gauss.h"
#include "geometry/intervals.h"
#include "mesh/refine.h"

#include <float.h>

/* The search starts from this many intervals across the mesh, and so from about 200 points. */
enum { INTERVALS_ACROSS_MESH = 16 };

double LeastStep(double low, double high) {
  return 1e-7 * (high - low) + 64 * DBL_EPSILON * fmax(fabs(low), fabs(high));
}

typedef struct {
  const Datum *datum;
  LacunaMesh mesh;
  PetscInt edge;
  double low, high; /* of the values so far */
} EdgeData;

static PetscErrorCode EvaluateOnEdge(void *context, int count, const double t[], double values[]) {
  EdgeData *data = context;
  Point points[INTERVAL_NODES + 2] = {0};
  for (int k = 0; k < count; k++) points[k] = CurvePoint(&data->mesh->curves[data->edge], t[k]);
  PetscCall(DatumEvaluateOnEdge(data->datum, data->mesh, data->edge, count, points, values));
  for (int k = 0; k < count; k++) data->low = fmin(data->low, values[k]), data->high = fmax(data->high, values[k]);
  return 0;
}

/* The least step in the parameter that rounding leaves on the right side of a jump. */
static double Grain(const Curve *curve, double length) {
  return fmin(64 * DBL_EPSILON * (1 + Length(curve->anchors[0]) / length), 1e-6);
}

/* In grains. Data like r^s change at every distance from a point, but across a step they change no more between these.
 */
static const double near = 100, far = 1000, flatShare = 1e-3;

static bool IsStep(double nearDifference, double farDifference) {
  return fabs(farDifference - nearDifference) < flatShare * fabs(nearDifference);
}

static int FirstIntervalCount(LacunaMesh mesh, double length) {
  enum { MOST = 1000 };
  return 1 + (int)fmin(INTERVALS_ACROSS_MESH * length / Length(mesh->box.high - mesh->box.low), MOST);
}

/* Gauss points, so that no wave has all of its zeros on them. */
static PetscErrorCode SampleRange(EdgeData *data, int intervalCount) {
  const double *nodes, *weights;
  PetscCall(GaussRule(INTERVAL_NODES, &nodes, &weights));
  for (int k = 0; k < intervalCount; k++) {
    double t[INTERVAL_NODES], values[INTERVAL_NODES];
    for (int i = 0; i < INTERVAL_NODES; i++) t[i] = (k + nodes[i]) / intervalCount;
    PetscCall(EvaluateOnEdge(data, INTERVAL_NODES, t, values));
  }
  return 0;
}

PetscErrorCode DatumOnEdgeSurvey(const Datum *datum, LacunaMesh mesh, PetscInt edge, double limits[2], double *low,
                                 double *high) {
  limits[0] = limits[1] = *low = *high = datum->value;
  if (!DatumVaries(datum)) return 0;
  const Curve *curve = &mesh->curves[edge];
  const double length = CurveLength(curve), grain = Grain(curve, length);
  EdgeData data = {datum, mesh, edge, INFINITY, -INFINITY};
  PetscCall(SampleRange(&data, FirstIntervalCount(mesh, length)));
  for (int end = 0; end < 2 && !curve->closed; end++) {
    const Point points[] = {curve->anchors[end], CurvePoint(curve, fabs(end - near * grain)),
                            CurvePoint(curve, fabs(end - far * grain))};
    double v[3];
    PetscCall(DatumEvaluateOnEdge(datum, mesh, edge, 3, points, v));
    limits[end] = v[IsStep(v[1] - v[0], v[2] - v[0]) && fabs(v[1] - v[0]) > LeastStep(v[0], v[0])];
    data.low = fmin(data.low, limits[end]), data.high = fmax(data.high, limits[end]);
  }
  *low = data.low, *high = data.high;
  return 0;
}

typedef LIST_OF(BasePoint) StepList;

/* Every step ends up between two intervals, whether it was found there or a division fell on it. */
static PetscErrorCode FindOnEdge(const Datum *datum, LacunaMesh mesh, PetscInt edge, SmoothIntervals *intervals,
                                 StepList *steps) {
  const Curve *curve = &mesh->curves[edge];
  const double length = CurveLength(curve), grain = Grain(curve, length);
  const int count = FirstIntervalCount(mesh, length);
  const size_t first = steps->count;
  EdgeData data = {datum, mesh, edge, INFINITY, -INFINITY};
  PetscCall(SampleRange(&data, count));
  const double least = LeastStep(data.low, data.high);
  PetscCall(IntervalsFind(&(LineFunction){EvaluateOnEdge, &data, grain}, count, least / count, intervals));
  for (const SmoothInterval *found = intervals->items; found < intervals->items + intervals->count; found++) {
    const double at = found->start, offsets[] = {-near, near, -far, far};
    double t[4], v[4];
    bool known = !curve->closed && (at < far * grain || at > 1 - far * grain);
    for (size_t k = first; k < steps->count; k++) known |= fabs(remainder(steps->items[k].t - at, 1)) < far * grain;
    if (known) continue;
    for (int k = 0; k < 4; k++) t[k] = fmod(1 + at + offsets[k] * grain, 1);
    PetscCall(EvaluateOnEdge(&data, 4, t, v));
    if (fabs(v[1] - v[0]) > least && IsStep(v[1] - v[0], v[3] - v[2])) LIST_APPEND(steps, (BasePoint){edge, at});
  }
  return 0;
}

static PetscErrorCode FindSteps(LacunaMesh mesh, const Equation *equation, StepList *steps) {
  SCOPED SmoothIntervals intervals = {0};
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const Condition *condition = EquationCondition(equation, mesh, &mesh->edges[edge]);
    if (mesh->edges[edge].master && IsDirichlet(condition) && DatumVaries(&condition->value))
      PetscCall(FindOnEdge(&condition->value, mesh, edge, &intervals, steps));
  }
  return 0;
}

PetscErrorCode MeshSplitAtSteps(LacunaMesh mesh, const Equation *equation, LacunaMesh *split) {
  SCOPED StepList steps = {0};
  SCOPED_BY(RefinementDestroy) Refinement refinement = {0};
  SCOPED_BY(AncestryDestroy) Ancestry ancestry = {0};
  PetscCall(ErrorAgree(mesh->comm, FindSteps(mesh, equation, &steps)));
  int any = steps.count > 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  if (!any) {
    *split = MeshReference(mesh);
    return 0;
  }
  PetscCall(RefinementCreate(mesh, &refinement));
  for (size_t k = 0; k < steps.count; k++) PetscCall(RefinementSplit(&refinement, steps.items[k]));
  PetscCall(RefinementShareSplits(&refinement));
  return MeshRefine(&refinement, split, &ancestry);
}
