#include "cell/foot.h"

/* A curve's speed may vanish at its very end, so feet keep this far from it. The bend is a difference over a tenth of
 * that. */
static const double endMargin = 1e-4, bendStep = 1e-5;
/* Sliding by this share of the distance would shorten it by 0.1 %. */
static const double negligibleSlide = 0.05;
/* The sine below which a direction counts as along the side. What lies there is beyond the side's ends or far away. */
static const double grazingSine = 0.2;
enum { MOST_SLIDES = 8 };

Foot FootAt(const Contour *contour, const ContourSide *side, double t) {
  Foot foot = {.t = t};
  const bool straight = side->curve->type == CURVE_LINE;
  if (!straight && !side->curve->closed) foot.t = PetscClipInterval(t, endMargin, 1 - endMargin);
  foot.z = ContourPoint(contour, side, foot.t, &foot.tangent);
  if (straight) return foot;
  const double step = foot.t < 0.5 ? bendStep : -bendStep;
  Point next;
  (void)ContourPoint(contour, side, foot.t + step, &next);
  foot.bend = (next - foot.tangent) / (step * foot.tangent);
  return foot;
}

/* z(t) = centre + radius exp(2 pi i t), and `way` leads from the centre. */
static Foot FootOnRoundHole(const Contour *contour, const ContourSide *side, Point way) {
  const Point radius = FrameVector(&contour->frame, side->curve->values[2]), turn = 2 * PETSC_PI * I;
  const Point offset = way * sqrt(Dot(radius, radius) / Dot(way, way));
  const double t = carg(way * conj(radius)) / (2 * PETSC_PI);
  return (Foot){t < 0 ? t + 1 : t, side->anchors[0] + offset, turn * offset, turn};
}

Foot FootNearest(const Contour *contour, const ContourSide *side, Point z) {
  if (ContourIsRoundHole(contour, side) && z != side->anchors[0])
    return FootOnRoundHole(contour, side, z - side->anchors[0]);
  if (side->curve->type == CURVE_LINE) {
    const Point along = side->anchors[1] - side->anchors[0];
    return FootAt(contour, side, PetscClipInterval(Dot(z - side->anchors[0], along) / Dot(along, along), 0, 1));
  }
  Foot foot = FootAt(contour, side, CurveClosest(side->curve, FrameInverse(&contour->frame, z)));
  /* An anisotropic frame moves the closest point. */
  for (int step = 0; step < MOST_SLIDES; step++) {
    const double speed = Length(foot.tangent), distance = Length(z - foot.z);
    const double slide = Dot(z - foot.z, foot.tangent) / speed;
    if (fabs(slide) <= negligibleSlide * distance) break;
    double t = foot.t + slide / (speed + distance * Length(foot.bend));
    t = side->curve->closed ? t - floor(t) : PetscClipInterval(t, 0, 1);
    const Foot next = FootAt(contour, side, t);
    if (Length(z - next.z) >= distance) break;
    foot = next;
  }
  return foot;
}

Point FootPreimage(const Foot *foot, Point z) {
  /* The linear model is within half a percent below `straight`. The centre of an arc has no preimage. */
  const double straight = 1e-2, nearCentre = 1e-3;
  const Point step = (z - foot->z) / foot->tangent, growth = 1 + foot->bend * step;
  if (Length(growth - 1) < straight) return foot->t + step;
  return foot->t + PointAt(log(PetscMax(Length(growth), nearCentre)), carg(growth)) / foot->bend;
}

bool FootFacesAway(const ContourSide *side, const Foot *foot, Point z) {
  const Point way = z - foot->z;
  const double left = (side->reversed ? -1 : 1) * Cross(foot->tangent, way);
  return left < 0 && left * left > grazingSine * grazingSine * Dot(foot->tangent, foot->tangent) * Dot(way, way);
}
