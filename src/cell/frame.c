#include "cell/frame.h"

/* Calls `visit` for enough points of the outer loop to bound it closely. */
static void VisitContour(const Shape *shape, const Frame *frame, void (*visit)(Point, void *), void *context) {
  for (int side = 0, end = ShapeLoopEnd(shape, 0); side < end; side++) {
    const Curve *curve = ShapeCurve(shape, side);
    if (curve->type == CURVE_LINE) {
      visit(FramePoint(frame, curve->anchors[shape->sides[side].reversed]), context);
      continue;
    }
    /* The frame turns a circle's tangent at 1/2 onto the x axis, so without shear four points reach its extremes. */
    const bool round = curve->type == CURVE_CIRCLE && FrameIsConformal(frame);
    const int count = round ? 4 : 16 + 4 * CurveDegree(curve, 1e-2);
    for (int k = 0; k <= count; k++) {
      const double t = (double)k / count;
      Point offset, tangent;
      CurveSample(curve, 0, 1, &t, &offset, &tangent);
      visit(FramePoint(frame, curve->anchors[0]) + FrameVector(frame, offset), context);
    }
  }
}

static void WidenBox(Point z, void *context) {
  Box *box = context;
  box->low = PointAt(PetscMin(creal(box->low), creal(z)), PetscMin(cimag(box->low), cimag(z)));
  box->high = PointAt(PetscMax(creal(box->high), creal(z)), PetscMax(cimag(box->high), cimag(z)));
}

static void WidenDisc(Point z, void *context) {
  double *radiusSquared = context;
  *radiusSquared = PetscMax(*radiusSquared, Dot(z, z));
}

/* Follows the frame by multiplication with a complex number. */
static void Multiply(Frame *frame, Point factor) {
  double *m = frame->matrix;
  const Point first = factor * PointAt(m[0], m[2]), second = factor * PointAt(m[1], m[3]);
  m[0] = creal(first), m[2] = cimag(first), m[1] = creal(second), m[3] = cimag(second);
}

Frame FrameOfShape(const Shape *shape, const double diffusion[3]) {
  const Curve *first = ShapeCurve(shape, 0);
  /* The inverse of the tensor's Cholesky factor, up to scale. */
  const double shear = diffusion[1] / diffusion[0];
  Frame frame = {first->anchors[0], {MeanDiffusion(diffusion) / diffusion[0], 0, -shear, 1}};

  Point along = first->anchors[1] - first->anchors[0];
  if (along == 0) along = CurveTangent(first, 0.5);
  along = FrameVector(&frame, along);
  Multiply(&frame, conj(along) / Dot(along, along));

  Box box = {PointAt(INFINITY, INFINITY), PointAt(-INFINITY, -INFINITY)};
  VisitContour(shape, &frame, WidenBox, &box);
  frame.centre = FrameInverse(&frame, (box.low + box.high) / 2);
  double radiusSquared = 0;
  VisitContour(shape, &frame, WidenDisc, &radiusSquared);
  Multiply(&frame, 1 / sqrt(radiusSquared));
  return frame;
}
