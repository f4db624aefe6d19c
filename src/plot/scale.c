#include "plot/scale.h"

#include "plot/ticks.h"

/* A field counts as signed if it goes this share of its range beyond 0 on both sides, and so not by an overshoot. */
static const double signedShare = 0.05;
/* Of the range: less than a step of colour. */
static const double invisibleShare = 2e-3;
/* A field that varies by less than this share of its size is constant, and its rounding errors not worth a picture. */
static const double roundingShare = 1e-9;

PetscErrorCode ScaleForDegrees(Picture *picture) {
  LacunaResult result = picture->result;
  double extremes[2] = {-INFINITY, -INFINITY};
  for (PetscInt s = 0; result->mesh->edgeCount && s < result->firstSpans[result->mesh->edgeCount]; s++) {
    extremes[0] = fmax(extremes[0], -result->spans[s].degree);
    extremes[1] = fmax(extremes[1], result->spans[s].degree);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, result->mesh->comm));
  picture->scale = (ColourScale){PALETTE_VIRIDIS, -extremes[0] - 0.5, extremes[1] + 0.5, .whole = true};
  return 0;
}

/* A gradient that is unbounded at a corner would leave the rest black, so the scale stops where all but one pixel in
 * 500 are below it, if that is far from the greatest value. */
static double BelowPeaks(const Picture *picture, const double values[], double high) {
  for (int round = 0; round < 200; round++) {
    const double lower = high * (round ? 0.9 : 0.7);
    int inside = 0, above = 0;
    for (int k = 0; k < picture->width * picture->height; k++) inside += values[k] >= 0, above += values[k] > lower;
    if (above >= inside / 500) break;
    high = lower;
  }
  return high;
}

static void ChooseRange(const Picture *picture, const double values[], double least, double most, ColourScale *scale) {
  const bool slope = picture->style.field == PLOT_GRADIENT;
  scale->low = slope ? 0 : least;
  scale->high = slope ? BelowPeaks(picture, values, most) : most;
  if (scale->high - scale->low > roundingShare * fabs(most)) return;
  const double half = most ? fabs(most) / 2 : 1;
  scale->low -= slope ? 0 : half;
  scale->high += half;
}

static PetscErrorCode ChooseLevels(Picture *picture, double least, double most) {
  const PlotStyle *style = &picture->style;
  const ColourScale *scale = &picture->scale;
  for (int k = 0; k < style->levelCount; k++) {
    if (style->levels[k] >= least && style->levels[k] <= most)
      LIST_APPEND(&picture->levels, style->levels[k]);
    else
      Notify(PETSC_COMM_SELF, LACUNA_WARNING, "there is no contour at %g: the picture has values from %g to %g",
             style->levels[k], least, most);
  }
  if (!style->contourCount) return 0;
  /* A line at an extreme would only follow the errors along a boundary or across a plateau. */
  const double margin = invisibleShare * (scale->high - scale->low);
  const Ticks ticks = TicksChoose(scale->low, scale->high, style->contourCount + 1, 0);
  for (int k = 0; k < ticks.count; k++)
    if (TickValue(ticks, k) > least + margin && TickValue(ticks, k) < most - margin)
      LIST_APPEND(&picture->levels, TickValue(ticks, k));
  return 0;
}

PetscErrorCode ScaleForValues(Picture *picture, const double values[], const double extremes[2]) {
  const PlotStyle *style = &picture->style;
  const double least = isfinite(extremes[0]) ? -extremes[0] : 0, most = isfinite(extremes[1]) ? extremes[1] : 0;
  ColourScale *scale = &picture->scale;
  if (style->range)
    *scale = (ColourScale){.low = style->range[0], .high = style->range[1]};
  else
    ChooseRange(picture, values, least, most, scale);
  const double range = scale->high - scale->low;
  scale->exceeded[0] = least < scale->low - invisibleShare * range;
  scale->exceeded[1] = most > scale->high + invisibleShare * range;
  scale->palette = style->palette;
  if (style->palette == PALETTE_AUTOMATIC)
    scale->palette = style->field == PLOT_GRADIENT                          ? PALETTE_INFERNO
                     : fmin(-scale->low, scale->high) > signedShare * range ? PALETTE_DIVERGING
                                                                            : PALETTE_VIRIDIS;
  return ChooseLevels(picture, least, most);
}
