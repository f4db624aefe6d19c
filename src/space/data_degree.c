#include "space/data_degree.h"

/* Data that are noisy, or rough everywhere, would be halved without end. Refinement takes over from this many spans. */
enum { MOST_DATA_SPANS = 32 };
/* There are many spans, the range can overstate the energy, and a few more degrees cost far less than another solve. */
static const double spanShare = 1e-3;
/* The ends are sampled this fraction of the span inside, since the data may step there. */
static const double endInset = 1e-12;

PetscErrorCode DegreeForData(Arena *arena, const Discretization *d, PetscInt edge, const Span *span, double efolds,
                             int *degree) {
  const Condition *condition = EdgeCondition(d, edge);
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const double range = d->dirichletRange.high - d->dirichletRange.low;
  *degree = 0;
  if (!IsDirichlet(condition) || !DatumVaries(&condition->value) || !(range > 0) || traces.spanCount >= MOST_DATA_SPANS)
    return 0;
  const bool periodic = TracesArePeriodic(&traces);
  const int n = WaveCount(periodic, 3 * (periodic ? MAX_PERIODIC_DEGREE : MAX_SPAN_DEGREE) / 2);
  const double *x, *weights;
  Point *points;
  Dense values, waves;
  PetscCall(WavesSamplePoints(arena, periodic, n, &x, &weights));
  PetscCall(ArenaTake(arena, n + 2, &points));
  PetscCall(DenseTake(arena, n + 2, 1, &values));
  PetscCall(DenseTake(arena, n, 1, &waves));
  for (int i = 0; i < n + 2; i++) {
    const double place = i < n ? x[i] : i == n ? endInset : 1 - endInset;
    points[i] = CurvePoint(&d->mesh->curves[edge], span->start + (span->end - span->start) * place);
  }
  PetscCall(DatumEvaluateOnEdge(&condition->value, d->mesh, edge, n + 2, points, values.values));
  PetscCall(PetscArraycpy(waves.values, values.values + n, 2));
  PetscCall(WavesFit(arena, periodic, 2, DenseRows(values, 0, n), waves));
  int last = n - 1;
  for (double allowed = spanShare * exp(-efolds) * range * range; last > 1; last--) {
    allowed -= waves.values[last] * waves.values[last];
    if (allowed < 0) break;
  }
  *degree = periodic ? (last + 1) / 2 : last;
  return 0;
}
