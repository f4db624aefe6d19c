#include "mesh/markup.h"

#include "base/grow.h"

PetscErrorCode MarkupAddPlace(Markup *markup, Point place, MarkKind kind) {
  PetscCall(GROW(markup->places, markup->placeCapacity, markup->placeCount + 1));
  markup->places[markup->placeCount++] = (MarkedPlace){place, kind};
  return 0;
}

PetscErrorCode MarkupTakeCurve(Markup *markup, Curve *curve, LineKind kind) {
  PetscCall(GROW(markup->curves, markup->curveCapacity, markup->curveCount + 1));
  markup->curves[markup->curveCount++] = (MarkedCurve){*curve, kind};
  curve->series = NULL;
  return 0;
}

void MarkupDestroy(Markup *markup) {
  for (PetscInt k = 0; k < markup->curveCount; k++) CurveDestroy(&markup->curves[k].curve);
  (void)PetscFree(markup->curves);
  (void)PetscFree(markup->places);
  *markup = (Markup){0};
}

void DrawingRecordDestroy(DrawingRecord **record) {
  if (*record) MarkupDestroy(&(*record)->markup);
  (void)PetscFree(*record);
}
