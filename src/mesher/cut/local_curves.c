#include "mesher/cut/local_curves.h"

/* A part costs about as much to make as to evaluate a few hundred times. */
enum { LOW_DEGREE = 48 };
/* Pieces are cut depth first, so the parts that hold a stretch are among the latest. */
enum { RECENT_PARTS = 256 };

PetscErrorCode LocalCurveFind(const Refinement *refinement, LocalCurves *parts, const Stretch *stretch,
                              LocalCurve *found) {
  const double low = stretch->low, high = StretchEnd(stretch);
  *found = (LocalCurve){stretch->base, 0, 1, *RefinementCurve(refinement, stretch->base)};
  if (!parts || !found->curve.series) return 0;
  for (size_t k = parts->count; k > 0 && k + RECENT_PARTS > parts->count; k--) {
    LocalCurve part = parts->items[k - 1];
    if (part.low > low) part.low -= 1, part.high -= 1;
    if (part.base != stretch->base || high > part.high) continue;
    *found = part;
    break;
  }
  const double range = found->high - found->low;
  if (high - low > range / 2 || CurveDegree(&found->curve, 0) <= LOW_DEGREE) return 0;
  LocalCurve part = {.base = stretch->base, .low = low, .high = high};
  PetscCall(LIST_RESERVE(parts, parts->count + 1));
  PetscCall(CurvePart(&found->curve, (low - found->low) / range, (high - found->low) / range, &part.curve));
  *found = parts->items[parts->count++] = part;
  return 0;
}

void LocalCurvesDestroy(LocalCurves *parts) {
  for (size_t k = 0; k < parts->count; k++) CurveDestroy(&parts->items[k].curve);
  (void)PetscFree(parts->items);
  *parts = (LocalCurves){0};
}
