/* Parts of curves of high degree. A short part has a low degree, so a small piece is as quick to cut as any other. */
#ifndef LACUNA_MESHER_CUT_LOCAL_CURVES_H
#define LACUNA_MESHER_CUT_LOCAL_CURVES_H

#include "base/grow.h"
#include "mesh/refine.h"

/* The base's point at t is the curve's at (t - low) / (high - low). */
typedef struct {
  PetscInt base;
  double low, high;
  Curve curve;
} LocalCurve;

/* Start from {0}. */
typedef LIST_OF(LocalCurve) LocalCurves;

/* A view of a curve that holds the stretch: its base, or a part that is kept in `parts`, which may be NULL. The range
 * holds the stretch's parameters, counted on past 1 if it wraps round. */
PetscErrorCode LocalCurveFind(const Refinement *refinement, LocalCurves *parts, const Stretch *stretch,
                              LocalCurve *found);
void LocalCurvesDestroy(LocalCurves *parts);

static inline double StretchEnd(const Stretch *stretch) {
  return stretch->high + (stretch->high <= stretch->low);
}

#endif
