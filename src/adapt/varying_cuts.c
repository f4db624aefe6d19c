#include "adapt/varying_cuts.h"

/* Where a linear diffusion grows by a factor K, polynomials gain 4 / sqrt(K) e-folds a degree in energy: one, at this
 * contrast. */
static const double slowContrast = 16;

/* The zero of the radius is no singularity in a cell that reaches the axis. */
static double Contrast(const Discretization *d, const Shape *shape, const CellState *state) {
  const Box bounds = ShapeBounds(shape);
  const bool offAxis = d->equation.axisymmetric && !PointIsOnAxis(d->mesh, bounds.low);
  return state->coefficients.contrast * (offAxis ? creal(bounds.high) / creal(bounds.low) : 1);
}

/* Beside a singularity r^s the Laplacian is like r^(s - 1), which no polynomial fits. The error that this leaves goes
 * like the cell's size to the power 2 s + 2. */
static CutRequest CutToVertex(const Discretization *d, const Shape *shape, Hotspot hotspot, double excess) {
  static const double nearby = 0.1, singular = 0.95, leastShrink = 1.0 / 64;
  const Box bounds = ShapeBounds(shape);
  double distance = nearby * Length(bounds.high - bounds.low);
  CutRequest request = {0};
  for (int side = 0; side < shape->sideCount; side++) {
    const PetscInt vertex = MeshSideVertex(d->mesh, shape->sides[side], 0);
    if (vertex < 0 || d->vertices[vertex].exponent > singular) continue;
    const Point position = ShapeCurve(shape, side)->anchors[shape->sides[side].reversed];
    if (Length(position - hotspot.centre) > distance) continue;
    distance = Length(position - hotspot.centre);
    const double shrink = pow(excess, -1 / (2.0 * d->vertices[vertex].exponent + 2)) / 2;
    request = (CutRequest){.shrink = fmax(shrink, leastShrink), .point = position};
  }
  return request;
}

/* Where the bubbles have run out on a small spot, such as the tip of a slender hole, the solution is all but singular
 * there. The error of a piece falls like the fourth power of its size. */
static CutRequest CutToSpot(const Shape *shape, Hotspot hotspot, double excess) {
  static const double small = 0.125, leastShrink = 1.0 / 16;
  const Box bounds = ShapeBounds(shape);
  if (hotspot.radius > small * Length(bounds.high - bounds.low)) return (CutRequest){0};
  return (CutRequest){PetscClipInterval(pow(excess, -0.25), leastShrink, 0.5), hotspot.radius, hotspot.centre};
}

CutRequest VaryingCellCut(const Discretization *d, PetscInt cell, const CellState *state, Hotspot hotspot,
                          double excess) {
  /* Up to this degree, bubbles cost less than the cell's traces do. */
  enum { CHEAP_DEGREE = 10 };
  if (!state->coefficients.varies || state->choice.whole) return (CutRequest){0};
  const Shape shape = MeshShape(d->mesh, cell);
  const double contrast = Contrast(d, &shape, state);
  if (contrast > slowContrast && !state->coefficients.rough &&
      (state->choice.bubbleDegree >= CHEAP_DEGREE || excess > contrast))
    return (CutRequest){contrast > 4 * slowContrast ? 0.25 : 0.5, hotspot.radius, hotspot.centre};
  if (state->choice.bubbleDegree < CHEAP_DEGREE) return (CutRequest){0};
  const CutRequest request = CutToVertex(d, &shape, hotspot, excess);
  /* A smooth solution gains e^4 a degree at best. */
  const bool outOfReach = log(excess) > 4 * (CUT_VARYING_DEGREE - state->choice.bubbleDegree);
  return request.shrink > 0 || !outOfReach || state->coefficients.rough ? request : CutToSpot(&shape, hotspot, excess);
}
