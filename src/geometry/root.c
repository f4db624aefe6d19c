#include "geometry/root.h"

#include <float.h>
#include <math.h>

/* False position with the Anderson-Bjorck scaling, which bisects when four steps have not halved the bracket. */
double RootBetween(RootFunction *f, const void *context, double a, double fa, double b, double fb) {
  if (fa == 0 || fb == 0 || (fa < 0) == (fb < 0)) return fabs(fa) <= fabs(fb) ? a : b;
  double earlierWidth = fabs(b - a);
  for (int step = 1; step < 400; step++) {
    const double width = fabs(b - a), resolution = DBL_EPSILON * (fabs(b) + 1e-6);
    if (width <= 2 * resolution) break;
    double move = fmin(fmax(width * fb / (fb - fa), resolution), width - resolution);
    if (step % 4 == 0) {
      if (width > earlierWidth / 2) move = width / 2;
      earlierWidth = width;
    }
    const double t = b + copysign(move, a - b), value = f(t, context);
    if (value == 0) return t;
    if ((value < 0) != (fb < 0)) {
      a = b;
      fa = fb;
    } else {
      fa *= value / fb < 1 ? 1 - value / fb : 0.5;
    }
    b = t;
    fb = value;
  }
  return b;
}
