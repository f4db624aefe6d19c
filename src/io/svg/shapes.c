#include "io/svg/shapes.h"

static PetscErrorCode ReadLength(const xmlNode *node, const char *name, double whole, double *length) {
  const char *text = SvgAttribute(node, name), *at = text;
  if (!text || !*SvgSkip(text) || strcmp(text, "auto") == 0) return 0;
  REQUIRE(SvgTakeLength(&at, whole, length) && !*SvgSkip(at) && isfinite(*length),
          "expected a length for %s of the %s, but found \"%.60s\"", name, SvgName(node), text);
  return 0;
}

PetscErrorCode SvgLengths(const xmlNode *node, const char *x, const char *y, Point viewport, Point *pair) {
  double parts[2] = {creal(*pair), cimag(*pair)};
  PetscCall(ReadLength(node, x, creal(viewport), &parts[0]));
  PetscCall(ReadLength(node, y, cimag(viewport), &parts[1]));
  *pair = PointAt(parts[0], parts[1]);
  return 0;
}

static PetscErrorCode RefuseNegative(const xmlNode *node, Point size) {
  REQUIRE(creal(size) >= 0 && cimag(size) >= 0, "the %s has a negative size", SvgName(node));
  return 0;
}

/* One radius stands for both. */
static PetscErrorCode ReadRadii(const xmlNode *node, Point viewport, Point *radii) {
  *radii = PointAt(NAN, NAN);
  PetscCall(SvgLengths(node, "rx", "ry", viewport, radii));
  const double x = creal(*radii), y = cimag(*radii), either = isnan(fmin(x, y)) ? 0 : fmin(x, y);
  *radii = PointAt(isnan(x) ? either : x, isnan(y) ? either : y);
  return RefuseNegative(node, *radii);
}

static PetscErrorCode DrawEllipse(Pen *pen, const xmlNode *node, Point viewport) {
  Point centre = 0, radii;
  double radius = 0;
  PetscCall(SvgLengths(node, "cx", "cy", viewport, &centre));
  if (SvgIs(node, "circle")) {
    PetscCall(ReadLength(node, "r", Length(viewport) / sqrt(2), &radius));
    radii = PointAt(radius, radius);
    PetscCall(RefuseNegative(node, radii));
  } else {
    PetscCall(ReadRadii(node, viewport, &radii));
  }
  return PenEllipse(pen, AffineScaling(centre, creal(radii), cimag(radii)), 0, 360);
}

static PetscErrorCode DrawRectangle(Pen *pen, const xmlNode *node, Point viewport) {
  Point low = 0, size = 0, radii;
  PetscCall(SvgLengths(node, "x", "y", viewport, &low));
  PetscCall(SvgLengths(node, "width", "height", viewport, &size));
  PetscCall(RefuseNegative(node, size));
  PetscCall(ReadRadii(node, viewport, &radii));
  if (creal(size) == 0 || cimag(size) == 0) {
    pen->drawing->omitted[OMITTED_ZERO_LENGTH]++;
    return 0;
  }
  const bool rounded = creal(radii) > 0 && cimag(radii) > 0;
  const double x = rounded * fmin(creal(radii), creal(size) / 2), y = rounded * fmin(cimag(radii), cimag(size) / 2);
  const bool straight[2] = {x < creal(size) / 2, y < cimag(size) / 2};
  PetscCall(PenMove(pen, low + PointAt(creal(size), cimag(size) - y)));
  for (int k = 0; k < 4; k++) {
    const Point centre = low + PointAt(k % 3 ? x : creal(size) - x, k / 2 ? y : cimag(size) - y);
    const Affine corner = AffineScaling(centre, x, y);
    if (k && straight[(k + 1) % 2]) PetscCall(PenLine(pen, AffinePoint(corner, DirectionOfDegrees(90 * k))));
    if (rounded)
      PetscCall(PenEllipticArc(pen, corner, 90 * k, 90, AffinePoint(corner, DirectionOfDegrees(90 * k + 90))));
  }
  return PenClose(pen);
}

static PetscErrorCode DrawLine(Pen *pen, const xmlNode *node, Point viewport) {
  Point from = 0, to = 0;
  PetscCall(SvgLengths(node, "x1", "y1", viewport, &from));
  PetscCall(SvgLengths(node, "x2", "y2", viewport, &to));
  PetscCall(PenMove(pen, from));
  return PenLine(pen, to);
}

static PetscErrorCode DrawPoints(Pen *pen, const xmlNode *node, Point viewport) {
  const char *at = SvgAttribute(node, "points");
  int count = 0;
  (void)viewport;
  for (; at && *SvgSkip(at); count++) {
    double x, y;
    REQUIRE(SvgTakeNumber(&at, &x) && SvgTakeNumber(&at, &y),
            "expected x and y for point %d of the %s, but found \"%.20s\"", count + 1, SvgName(node), at);
    PetscCall((count ? PenLine : PenMove)(pen, PointAt(x, y)));
  }
  return count && SvgIs(node, "polygon") ? PenClose(pen) : 0;
}

static PetscErrorCode DrawPath(Pen *pen, const xmlNode *node, Point viewport) {
  (void)viewport;
  return SvgAttribute(node, "d") ? SvgDrawPathData(pen, SvgAttribute(node, "d")) : 0;
}

const SvgShape *SvgShapeOf(const xmlNode *node) {
  static const SvgShape shapes[] = {{"path", DrawPath},       {"rect", DrawRectangle}, {"circle", DrawEllipse},
                                    {"ellipse", DrawEllipse}, {"line", DrawLine},      {"polygon", DrawPoints},
                                    {"polyline", DrawPoints}};
  for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++)
    if (SvgIs(node, shapes[k].name)) return &shapes[k];
  return NULL;
}
