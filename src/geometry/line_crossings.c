#include "geometry/line_crossings.h"

#include "base/grow.h"
#include "geometry/root.h"

typedef struct {
  const Curve *curve;
  Point onLine, direction;
} CurveAndLine;

/* Positive to the left of the line. At an end, it depends on the vertex alone. */
static double Height(double t, const void *context) {
  const CurveAndLine *both = context;
  const int end = t > 0.5;
  Point offset, tangent;
  CurveSample(both->curve, end, 1, &(double){end ? 1 - t : t}, &offset, &tangent);
  return Cross(both->direction, (both->curve->anchors[end] - both->onLine) + offset);
}

PetscErrorCode CurveCrossLine(const Curve *curve, Point onLine, Point direction, LineCrossings *crossings) {
  const CurveAndLine both = {curve, onLine, direction};
  const Point normal = PointAt(-cimag(direction), creal(direction));
  crossings->count = 0;
  for (double t = 0, height = Height(0, &both); t < 1;) {
    const double turn = CurveNextTurn(curve, normal, t), atTurn = Height(turn, &both);
    if ((height < 0) != (atTurn < 0)) {
      PetscCall(GROW(crossings->parameters, crossings->room, crossings->count + 1));
      crossings->parameters[crossings->count++] =
          curve->type == CURVE_LINE ? height / (height - atTurn) : RootBetween(Height, &both, t, height, turn, atTurn);
    }
    t = turn;
    height = atTurn;
  }
  return 0;
}

void LineCrossingsDestroy(LineCrossings *crossings) {
  (void)PetscFree(crossings->parameters);
  *crossings = (LineCrossings){0};
}
