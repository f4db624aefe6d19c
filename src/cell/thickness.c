#include "cell/thickness.h"

/* In a strip of width h, the wave number k has tanh(k h / 2) of its energy in a half plane. This takes the mean width.
 */
static PetscErrorCode MeasureMean(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], int *spanCount,
                                  double **thickness) {
  double area = 0, perimeter = 0, *lengths;
  PetscCall(ArenaZeros(arena, boundary->plan.count + 1, &lengths));
  *thickness = lengths, *spanCount = 0;
  for (int k = 0; k < boundary->plan.count; k++) {
    const Panel *panel = &boundary->plan.panels[k];
    const double waveNumber = TracesExtraWaveNumber(&traces[panel->side], panel->span);
    *spanCount += panel->before == 0;
    for (int j = panel->firstNode; j < panel->firstNode + panel->nodeCount; j++) {
      const double length = Length(boundary->w[j]);
      lengths[*spanCount - 1] += length / waveNumber;
      perimeter += length;
      area += Cross(boundary->z[j], boundary->w[j]) / 2;
    }
  }
  if (boundary->mirror.present) {
    const double radius = Length(boundary->mirror.radius), length = 2 * PETSC_PI * radius;
    lengths[(*spanCount)++] = length / TracesExtraWaveNumber(&traces[boundary->contour->sideCount - 1], 0);
    perimeter += length;
    area -= length * radius / 2;
  }
  for (int span = 0; span < *spanCount; span++) lengths[span] = tanh(area / perimeter / lengths[span]);
  return 0;
}

/* Near the parameter t of a side, the width is `width` (1 + (dt / reach)^2), all in that parameter. */
typedef struct {
  int side, across;
  double t, width, reach;
} Narrow;

/* That of the first extra wave, in the side's parameter. Polynomials oscillate faster towards the ends of their span,
 * up to the square of their degree. */
static double LocalWaveNumber(const EdgeTraces *edge, int index, double t) {
  const Span *span = &edge->spans[index];
  const double length = span->end - span->start, x = (t - span->start) / length, degree = span->degree + 1;
  const double middle = TracesExtraWaveNumber(edge, index) / length;
  return TracesArePeriodic(edge) ? middle : middle / (2 * sqrt(fmax(x * (1 - x), 1 / (degree * degree))));
}

/* A side across that has waves of its own moves along, so each has half of the width. A mirror reflects with b, which
 * leaves (1 - b e) / (1 + b e) of the energy for e = exp(-2 k h). A fixed side only adds to it. */
static void LowerAtNarrow(const Contour *contour, const EdgeTraces traces[], Narrow narrow, double thickness[]) {
  const EdgeTraces *edge = &traces[narrow.side], *across = &traces[narrow.across];
  const bool mirror = SideIsMirror(contour, traces, narrow.across);
  const double reflection = mirror ? across->transmission - 1 : 1;
  if (edge->fixed || across->fixed || reflection <= 0 || SideIsMirror(contour, traces, narrow.side)) return;
  for (int side = 0; side < narrow.side; side++) thickness += traces[side].spanCount;
  for (int k = 0; k < edge->spanCount; k++) {
    const Span *span = &edge->spans[k];
    const double place = narrow.t - (edge->closed ? round(narrow.t - (span->start + span->end) / 2) : 0);
    const double t = PetscClipInterval(place, span->start, span->end), away = (t - place) / narrow.reach;
    const double width = narrow.width * (1 + away * away);
    const double loss = -expm1(-(mirror ? 2 : 1) * LocalWaveNumber(edge, k, t) * width) * reflection;
    thickness[k] = fmin(thickness[k], (1 - reflection + loss) / (1 + reflection - loss));
  }
}

/* A narrow holds most of the error of its span, since the solution varies fastest there. */
PetscErrorCode ThicknessMeasure(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], int *spanCount,
                                double **thickness) {
  const Contour *contour = boundary->contour;
  const Echoes *echoes = boundary->plan.echoes;
  PetscCall(MeasureMean(arena, boundary, traces, spanCount, thickness));
  for (int side = 0; side < contour->sideCount; side++) {
    for (int k = 0; k < contour->sides[side].featureCount; k++) {
      const Feature *neck = &contour->sides[side].features[k];
      if (neck->kind == FEATURE_NECK)
        LowerAtNarrow(contour, traces, (Narrow){side, neck->other, creal(neck->t), neck->width, cimag(neck->t)},
                      *thickness);
    }
    for (int k = 0; echoes && k < echoes[side].count; k++) {
      const Echo *echo = &echoes[side].items[k];
      const EchoSource from = echo->source;
      /* Two sides that meet form a dead end, which no flux has to pass. */
      if (contour->sides[side].neighbours[0] == from.side || contour->sides[side].neighbours[1] == from.side) continue;
      LowerAtNarrow(contour, traces, (Narrow){side, from.side, echo->t, echo->width, echo->width}, *thickness);
      LowerAtNarrow(contour, traces, (Narrow){from.side, side, from.t, from.width, from.width}, *thickness);
    }
  }
  return 0;
}
