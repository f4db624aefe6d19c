#include "problem/steps.h"

#include "geometry/intervals.h"
#include "mesh/refine.h"

#include <float.h>

/* The search starts from this many intervals across the mesh, and so from about 200 points. */
enum { INTERVALS_ACROSS_MESH = 16 };
/* A step is a jump by more than this share of the range of the data on its edge. */
static const double leastStep = 1e-7;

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

/* Data like r^s also change at every distance from the end, but only a step stops changing beyond the first. */
PetscErrorCode DatumEndLimits(const Datum *datum, LacunaMesh mesh, PetscInt edge, double limits[2]) {
  static const double near = 100, far = 1000, flatShare = 1e-3;
  const Curve *curve = &mesh->curves[edge];
  const double grain = Grain(curve, CurveLength(curve));
  Point points[2][3];
  double values[2][3];
  for (int end = 0; end < 2; end++) {
    points[end][0] = curve->anchors[end];
    points[end][1] = CurvePoint(curve, fabs(end - near * grain));
    points[end][2] = CurvePoint(curve, fabs(end - far * grain));
  }
  PetscCall(DatumEvaluateOnEdge(datum, mesh, edge, 6, points[0], values[0]));
  for (int end = 0; end < 2; end++) {
    const double *v = values[end], jump = fabs(v[1] - v[0]);
    limits[end] = v[fabs(v[2] - v[1]) < flatShare * jump && jump > 64 * DBL_EPSILON * fabs(v[0])];
  }
  return 0;
}

typedef LIST_OF(BasePoint) StepList;

/* A jump at the very end of a first interval shows between the values next to it, so those are searched twice, from
 * counts with no common factor. */
static PetscErrorCode FindOnEdge(const Datum *datum, LacunaMesh mesh, PetscInt edge, SmoothIntervals *intervals,
                                 StepList *steps) {
  const Curve *curve = &mesh->curves[edge];
  const double length = CurveLength(curve), grain = Grain(curve, length), apart = 100 * grain;
  const int count = 1 + (int)fmin(INTERVALS_ACROSS_MESH * length / Length(mesh->box.high - mesh->box.low), 1000);
  const size_t first = steps->count;
  EdgeData data = {datum, mesh, edge, INFINITY, -INFINITY};
  const LineFunction function = {EvaluateOnEdge, &data, grain};
  PetscCall(IntervalsFind(&function, count, INFINITY, intervals));
  for (int more = 0; more <= (count > 1); more++) {
    const double least = leastStep * (data.high - data.low) + 1e3 * DBL_EPSILON * fmax(fabs(data.low), fabs(data.high));
    PetscCall(IntervalsFind(&function, count + more, least / count, intervals));
    for (const SmoothInterval *found = intervals->items; found < intervals->items + intervals->count; found++) {
      bool known = found->start < apart || found->start > 1 - apart;
      for (size_t k = first; k < steps->count; k++) known |= fabs(steps->items[k].t - found->start) < apart;
      if (found->jumpAtStart > least && !known) LIST_APPEND(steps, (BasePoint){edge, found->start});
    }
  }
  if (!curve->closed) return 0;
  double values[2];
  PetscCall(EvaluateOnEdge(&data, 2, (double[]){apart, 1 - apart}, values));
  if (fabs(values[1] - values[0]) > sqrt(leastStep) * (data.high - data.low) + 1e3 * DBL_EPSILON * fabs(values[0]))
    LIST_APPEND(steps, (BasePoint){edge, 0});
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
