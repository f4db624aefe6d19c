/* Chebyshev and Fourier expansions of functions from [0, 1] to the plane. */
#ifndef LACUNA_GEOMETRY_EXPANSION_H
#define LACUNA_GEOMETRY_EXPANSION_H

#include "base/error.h"
#include "geometry/point.h"

enum { EXPANSION_MAX_DEGREE = 4096 };

/* The terms multiply T_0(2t - 1), T_1(2t - 1), ..., or if periodic 1, cos 2 pi t, sin 2 pi t, cos 4 pi t, ... */
typedef struct {
  bool periodic;
  int degree;
  Point *terms;
  double noise; /* the size of the error in the function's values */
} Expansion;

typedef Point PlaneFunction(double t, const void *context);

static inline int ExpansionTermCount(const Expansion *expansion) {
  return (expansion->periodic ? 2 : 1) * expansion->degree + 1;
}

/* All terms start at zero. */
PetscErrorCode ExpansionCreate(bool periodic, int degree, Expansion *expansion);
void ExpansionDestroy(Expansion *expansion);

/* The Chebyshev expansion that matches f at degree + 1 points. */
PetscErrorCode ExpansionInterpolate(PlaneFunction *f, const void *context, int degree, Expansion *expansion);
/* Doubles the degree from `firstDegree` until f is matched to rounding, or to `noise` if that is larger. Refuses a
 * function that is not finite or not smooth. */
PetscErrorCode ExpansionFit(PlaneFunction *f, const void *context, bool periodic, int firstDegree, double noise,
                            Expansion *expansion);

Point ExpansionEvaluate(const Expansion *expansion, double t, Point *derivative);
/* About the diameter of the function's range. */
double ExpansionSize(const Expansion *expansion);
/* The lowest degree, at least 1, above which the terms add up to no more than `error`. */
int ExpansionDegree(const Expansion *expansion, double error);
/* Drops the last terms, as long as they are no larger than `level`. */
void ExpansionChop(Expansion *expansion, double level);

#endif
