#include "assemble/coefficient_samples.h"

#include "assemble/source.h"

/* Points just inside each side stand for the strip between it and the rule's first points, which has about
 * 1 / density^2 of the area. */
static PetscErrorCode PlacePoints(Arena *arena, const Discretization *d, PetscInt cell, int density,
                                  CoefficientSamples *samples) {
  const Shape shape = MeshShape(d->mesh, cell);
  const double inset = PetscClipInterval(d->accuracy.quadrature.tolerance, 1e-11, 1e-7), nearEnd = 1e-4;
  const int perSide = 3 + 4 * density / shape.sideCount, rim = perSide * shape.sideCount;
  SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
  PetscCall(ShapeAreaRule(&shape, density, &rule));
  samples->count = rule.count + rim;
  PetscCall(ArenaTake(arena, samples->count, &samples->points));
  PetscCall(ArenaTake(arena, samples->count, &samples->shares));
  const double rimShare = 1.0 / (density * density), area = ShapeArea(&shape);
  for (int i = 0; i < rule.count; i++)
    samples->points[i] = rule.points[i], samples->shares[i] = (1 - rimShare) * rule.weights[i] / area;
  for (int i = 0; i < rim; i++) {
    const double t = nearEnd + (1 - 2 * nearEnd) * (i % perSide) / (perSide - 1);
    samples->points[rule.count + i] = SidePointInside(d->mesh, shape.sides[i / perSide], t, inset);
    samples->shares[rule.count + i] = rimShare / rim;
  }
  return 0;
}

/* M a M^T, for the frame's matrix M. */
static void FrameTensor(const Frame *frame, const double a[3], double framed[3]) {
  const Point first = FrameVector(frame, PointAt(a[0], a[1])), second = FrameVector(frame, PointAt(a[1], a[2]));
  const Point top = FrameVector(frame, PointAt(creal(first), creal(second)));
  framed[0] = creal(top), framed[1] = cimag(top);
  framed[2] = cimag(FrameVector(frame, PointAt(cimag(first), cimag(second))));
}

PetscErrorCode CoefficientsSample(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, int degree,
                                  CoefficientSamples *samples) {
  const Material *material = CellMaterial(d, cell);
  const double scale = 1 / (FrameDeterminant(frame) * MeanDiffusion(material->diffusion));
  MaterialValue *values;
  *samples = (CoefficientSamples){0};
  PetscCall(PlacePoints(arena, d, cell, PetscMax(FitDensity(degree), SearchDensity(d->mesh, cell)), samples));
  PetscCall(ArenaTake(arena, samples->count, &values));
  PetscCall(ArenaTake(arena, samples->count, &samples->framed));
  PetscCall(DenseTake(arena, samples->count, PART_COUNT, &samples->values));
  PetscCall(MaterialEvaluate(material, d->mesh, samples->count, samples->points, values));
  for (int i = 0; i < samples->count; i++) {
    double a[3];
    FrameTensor(frame, values[i].diffusion, a);
    samples->framed[i] = FramePoint(frame, samples->points[i]);
    AT(samples->values, i, PART_MEAN) = scale * (a[0] + a[2]) / 2;
    AT(samples->values, i, PART_STRETCH) = scale * (a[0] - a[2]) / 2;
    AT(samples->values, i, PART_SHEAR) = scale * a[1];
    AT(samples->values, i, PART_REACTION) = scale * values[i].reaction;
    for (int k = 0; k < 3; k++) samples->diffusionVaries |= values[i].diffusion[k] != material->diffusion[k];
    samples->reactionVaries |= values[i].reaction != material->reaction;
  }
  return 0;
}
