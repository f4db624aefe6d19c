/* A fit, with a longer series if its error is too large. Failing that the cell's Nystrom system is solved, at many
 * times the cost. */
#include "result/rough_field.h"

#include "result/cell_fit.h"
#include "result/field.h"

enum { FIT_ATTEMPTS = 3 };

typedef enum { ROUGH_LINEAR, ROUGH_FITTED, ROUGH_EXACT } RoughForm;

struct KeptFits {
  int mode;
  Arena arena;
  CellFit **ofCell; /* NULL where there is none yet */
};

struct RoughFieldData {
  LacunaResult result;
  RoughForm form;
  Field exact;
  Point corner, slope; /* of a linear u */
  double atCorner;
  const Frame *frame;
  CellFitter fitter;
};

PetscErrorCode RoughFieldCreate(LacunaResult result, RoughField *field) {
  PetscCall(PetscNew(field));
  (*field)->result = (*field)->fitter.result = result;
  return FieldCreate(result, &(*field)->exact);
}

void RoughFieldDestroy(RoughField *field) {
  if (!*field) return;
  ArenaDestroy(&(*field)->fitter.arena);
  FieldDestroy(&(*field)->exact);
  (void)PetscFree(*field);
}

PetscErrorCode RoughFieldKeepFits(LacunaResult result, int mode) {
  if (result->fits && result->fits->mode == mode) return 0;
  SCOPED_BY(KeptFitsDestroy) struct KeptFits *fits = NULL;
  KeptFitsDestroy(&result->fits);
  PetscCall(PetscNew(&fits));
  fits->mode = mode;
  PetscCall(ArenaTakeBytes(&fits->arena, (size_t)result->mesh->cellCount * sizeof(CellFit *), true, &fits->ofCell));
  result->fits = fits;
  fits = NULL;
  return 0;
}

void KeptFitsDestroy(struct KeptFits **fits) {
  if (*fits) ArenaDestroy(&(*fits)->arena);
  (void)PetscFree(*fits);
}

static PetscErrorCode Keep(const CellFit *fit, PetscInt cell, struct KeptFits *fits) {
  const int count = HarmonicSeriesTermCount(&fit->series);
  CellFit *copy;
  PetscCall(ArenaTake(&fits->arena, 1, &copy));
  *copy = *fit;
  PetscCall(ArenaTake(&fits->arena, count, &copy->series.coefficients));
  PetscCall(PetscArraycpy(copy->series.coefficients, fit->series.coefficients, count));
  fits->ofCell[cell] = copy;
  return 0;
}

static void TakeLinear(RoughField field, PetscInt cell, int mode) {
  LacunaResult result = field->result;
  const Shape shape = MeshShape(result->mesh, cell);
  Point corners[3];
  double values[3];
  for (int k = 0; k < 3; k++) {
    const Side side = shape.sides[k];
    const double *series = ResultSeries(result, side, 0, mode);
    corners[k] = ShapeCurve(&shape, k)->anchors[side.reversed];
    values[k] = side.reversed ? series[0] + series[1] : series[0] - series[1];
  }
  const Point a = corners[1] - corners[0], b = corners[2] - corners[0];
  const Point turned = ((values[2] - values[0]) * a - (values[1] - values[0]) * b) / Cross(a, b);
  field->corner = corners[0];
  field->atCorner = values[0];
  field->slope = PointAt(-cimag(turned), creal(turned));
}

static PetscErrorCode Fit(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  const Shape shape = MeshShape(field->result->mesh, cell);
  int holeCount = -1;
  for (int s = 0; s < shape.sideCount; s++) holeCount += shape.sides[s].endsLoop;
  if (holeCount > MOST_SERIES_HOLES) return 0;
  CellFit *fit = &field->fitter.fit;
  PetscCall(CellFitterStart(&field->fitter, cell, mode));
  field->frame = &field->result->frames[cell];
  struct KeptFits *kept = field->result->fits && field->result->fits->mode == mode ? field->result->fits : NULL;
  for (int attempt = 0; attempt < FIT_ATTEMPTS && field->form != ROUGH_FITTED; attempt++) {
    if (!attempt && kept && kept->ofCell[cell]) {
      *fit = *kept->ofCell[cell];
    } else {
      PetscCall(CellFitterTry(&field->fitter, attempt));
      if (!attempt && kept) PetscCall(Keep(fit, cell, kept));
    }
    if (isfinite(fit->misfit) && fit->misfit <= fmax(allowed.absolute, allowed.relative * fit->range))
      field->form = ROUGH_FITTED;
  }
  return 0;
}

PetscErrorCode RoughFieldSetCell(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  field->form = ResultIsLinearIn(field->result, cell) ? ROUGH_LINEAR : ROUGH_EXACT;
  if (field->form == ROUGH_LINEAR) TakeLinear(field, cell, mode);
  if (field->form == ROUGH_EXACT && (allowed.absolute > 0 || allowed.relative > 0))
    PetscCall(Fit(field, cell, mode, allowed));
  return field->form == ROUGH_EXACT ? FieldSetCell(field->exact, cell, mode) : 0;
}

enum { POINT_BATCH = 64 };

static PetscErrorCode EvaluateBatch(RoughField field, int count, const Point points[], double values[],
                                    Point gradients[]) {
  const ArenaMark mark = ArenaGetMark(&field->fitter.arena);
  double x[POINT_BATCH], y[POINT_BATCH], sums[3][POINT_BATCH];
  const PointValues at = {count, x, y, sums[0]};
  for (int k = 0; k < InWholeQuads(count); k++) {
    const Point z = FramePoint(field->frame, points[PetscMin(k, count - 1)]);
    x[k] = creal(z), y[k] = cimag(z);
    sums[0][k] = sums[1][k] = sums[2][k] = 0;
  }
  PetscCall(
      CellFitterAddPolynomial(&field->fitter, 1, &at, (Dense){count, gradients ? 3 : 1, POINT_BATCH, (double *)sums}));
  HarmonicSeriesAdd(&field->fitter.fit.series, &at, gradients ? sums[1] : NULL, sums[2]);
  memcpy(values, sums[0], (size_t)count * sizeof *values);
  for (int k = 0; k < count && gradients; k++)
    gradients[k] = FrameGradient(field->frame, PointAt(sums[1][k], sums[2][k]));
  ArenaRelease(&field->fitter.arena, mark);
  return 0;
}

PetscErrorCode RoughFieldEvaluate(RoughField field, int count, const Point points[], double values[],
                                  Point gradients[]) {
  if (field->form == ROUGH_EXACT) return FieldEvaluate(field->exact, count, points, values, gradients);
  if (field->form == ROUGH_LINEAR) {
    for (int k = 0; k < count; k++) values[k] = field->atCorner + Dot(field->slope, points[k] - field->corner);
    for (int k = 0; k < count && gradients; k++) gradients[k] = field->slope;
    return 0;
  }
  for (int first = 0; first < count; first += POINT_BATCH)
    PetscCall(EvaluateBatch(field, PetscMin(POINT_BATCH, count - first), points + first, values + first,
                            gradients ? gradients + first : NULL));
  return 0;
}
