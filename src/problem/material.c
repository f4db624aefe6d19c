#include "problem/material.h"

static PetscErrorCode CheckDiffusion(const Material *material, Point x, double a[3]) {
  const char *option = material->entries[0].option;
  if (material->varyingEntries == 1) {
    REQUIRE(a[0] > 0, "%s must be positive, but is %g at (%.10g, %.10g)", option, a[0], creal(x), cimag(x));
    a[1] = 0, a[2] = a[0];
  }
  REQUIRE(IsPositiveDefinite(a), "%s must be positive definite, but is %g,%g,%g at (%.10g, %.10g)", option, a[0], a[1],
          a[2], creal(x), cimag(x));
  const double first = a[0], pivot = a[2] - a[1] / a[0] * a[1];
  for (int k = 0; k < 3 && material->inverted; k++) a[k] = a[k] / first / pivot;
  return 0;
}

PetscErrorCode MaterialEvaluate(const Material *material, LacunaMesh mesh, int count, const Point points[],
                                MaterialValue values[]) {
  SCOPED double *samples = NULL;
  const double *a = material->diffusion;
  for (int i = 0; i < count; i++) values[i] = (MaterialValue){{a[0], a[1], a[2]}, material->reaction};
  if (!MaterialVaries(material)) return 0;
  PetscCall(PetscMalloc1(count, &samples));
  for (int k = 0; k < material->varyingEntries; k++) {
    PetscCall(DatumEvaluate(&material->entries[k], mesh, count, points, samples));
    for (int i = 0; i < count; i++) values[i].diffusion[k] = samples[i];
  }
  for (int i = 0; i < count && material->varyingEntries; i++)
    PetscCall(CheckDiffusion(material, points[i], values[i].diffusion));
  if (!DatumVaries(&material->varyingReaction)) return 0;
  PetscCall(DatumEvaluate(&material->varyingReaction, mesh, count, points, samples));
  for (int i = 0; i < count; i++) values[i].reaction = PetscMax(samples[i], 0);
  return 0;
}

Point SidePointInside(LacunaMesh mesh, Side side, double t, double inset) {
  const Curve *curve = &mesh->curves[side.edge];
  return CurvePoint(curve, t) + PointAt(0, side.reversed ? -inset : inset) * CurveTangent(curve, t);
}

/* Far above the rounding of a position, and far below any variation that matters to a typical value. */
static const double usualInset = 1e-8;

PetscErrorCode MaterialBeside(const Material *material, LacunaMesh mesh, Side side, double t, MaterialValue *value) {
  const double clear = 100 * usualInset;
  const Point x =
      MaterialVaries(material) ? SidePointInside(mesh, side, PetscClipInterval(t, clear, 1 - clear), usualInset) : 0;
  return MaterialEvaluate(material, mesh, 1, &x, value);
}

PetscErrorCode MaterialOnCell(const Material *material, LacunaMesh mesh, PetscInt cell, Material *typical) {
  enum { PER_SIDE = 4 };
  const Shape shape = MeshShape(mesh, cell);
  const int count = PER_SIDE * shape.sideCount;
  SCOPED Point *points = NULL;
  SCOPED MaterialValue *values = NULL;
  *typical = *material;
  if (!MaterialVaries(material)) return 0;
  PetscCall(PetscMalloc1(2 * count, &points));
  PetscCall(PetscMalloc1(2 * count, &values));
  /* The second half lies on the boundary, vertices included, and is only checked. */
  for (int i = 0; i < count; i++) {
    const Side side = shape.sides[i / PER_SIDE];
    points[i] = SidePointInside(mesh, side, (i % PER_SIDE + 0.5) / PER_SIDE, usualInset);
    points[count + i] = CurvePoint(&mesh->curves[side.edge], (double)(i % PER_SIDE + side.reversed) / PER_SIDE);
  }
  PetscCall(MaterialEvaluate(material, mesh, 2 * count, points, values));
  /* Summing differences keeps a constant exact. */
  memcpy(typical->diffusion, values->diffusion, sizeof typical->diffusion);
  typical->reaction = values->reaction;
  for (int i = 1; i < count; i++) {
    for (int k = 0; k < 3; k++) typical->diffusion[k] += (values[i].diffusion[k] - values->diffusion[k]) / count;
    typical->reaction += (values[i].reaction - values->reaction) / count;
  }
  return 0;
}
