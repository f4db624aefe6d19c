/* The rules for the traces on a panel, and for the singularities off it. */
#include "cell/node_rules.h"

/* What the nodes miss across a neck enters the energy squared, and only through the highest waves. */
static const double acrossShare = 0.25;
/* The Legendre terms of a wave die away within about this many degrees for each e-fold, past its own degree. */
static const double tailDegrees = 1.0 / 3;
/* A level raises the degree by this, so that it adds nodes where there are no features too. */
static const double levelFactor = 1.2;

/* The degree in the span's parameter of the curve, and of polynomials in x and y along it. A polynomial of degree p on
 * the unit disc makes about p / (2 pi) waves in a unit of length, or 1.6 times that towards the rim. A wave takes pi
 * degrees of polynomials, or one of a Fourier series. */
static double GeometricDegree(const SpanNeeds *needs, int polynomialDegree) {
  const double wavesInLength = 0.25, degreesInLength = 0.8;
  /* The curve's error enters the energy almost squared. A closed curve's degree counts waves. */
  const double curveShare = 0.7, curveRounding = 1e-14, degreesInWave = 4;
  const Curve *curve = needs->side->curve;
  const bool periodic = TracesArePeriodic(needs->traces);
  const double length = needs->span.end - needs->span.start, tail = tailDegrees * needs->efolds;
  const double speed = PetscMax(needs->side->speed, needs->quadrature->stretched && !periodic ? 1 : 0);
  const double waves = polynomialDegree * speed * length * (periodic ? wavesInLength : degreesInLength);
  if (curve->type == CURVE_LINE || (periodic && (curve->type == CURVE_CIRCLE || curve->type == CURVE_ELLIPSE)))
    return PetscMin(polynomialDegree, waves + tail);
  double own = CurveDegree(curve, PetscMax(exp(-curveShare * needs->efolds), curveRounding));
  if (curve->closed && !periodic)
    own = degreesInWave * own * length + tail;
  else if (length < 1)
    own = PetscMin(own, own * sqrt(length) + tail);
  return own + PetscMin(waves, polynomialDegree * own / 2);
}

/* Notes the length of the span met at one end. A wave of degree p varies over 1 / p^2 of its span there, and without
 * full grading this span needs nodes as near; the degree that gives them is returned. */
static double MeetNeighbour(const Contour *contour, const EdgeTraces all[], int span, int end, SpanNeeds *needs) {
  /* Fitted on random discs. Shorter neighbours than this hold too little energy to matter. */
  const double margin = 1.1, shortest = 0.25;
  const ContourSide *side = needs->side, *other = side;
  const EdgeTraces *traces = needs->traces;
  int index = span + (end ? 1 : -1);
  if (traces->closed) index = (index + traces->spanCount) % traces->spanCount;
  if (index < 0 || index == traces->spanCount) {
    other = &contour->sides[side->neighbours[end]];
    traces = &all[side->neighbours[end]];
    index = (other->reversed == side->reversed) == end ? 0 : traces->spanCount - 1;
  }
  const Span *met = &traces->spans[index];
  needs->neighbours[end] =
      other->speed * (met->end - met->start) / (side->speed * (needs->span.end - needs->span.start));
  if (traces->fixed || needs->grading == 1) return 0;
  return margin * met->degree / sqrt(PetscMax(needs->neighbours[end], shortest));
}

void SpanNeedsFind(const Contour *contour, const EdgeTraces traces[], int side, int span, int polynomialDegree,
                   SpanNeeds *needs) {
  needs->side = &contour->sides[side];
  needs->traces = &traces[side];
  needs->thickness = contour->thickness;
  needs->span = traces[side].spans[span];
  /* Plain nodes stop one short of the last extra wave, which counts for little where they are used. */
  const int spare = 2, beyond = needs->quadrature->smooth ? EXTRA_DEGREES - (needs->grading == 0) : spare;
  needs->degree = fmax(needs->span.degree + beyond, GeometricDegree(needs, polynomialDegree) + spare);
  for (int end = 0; end < 2 && !TracesArePeriodic(needs->traces); end++)
    needs->degree = fmax(needs->degree, MeetNeighbour(contour, traces, span, end, needs));
  needs->degree *= pow(levelFactor, needs->quadrature->level);
}

/* Polynomials oscillate evenly in the angle 2 asin sqrt x. A part of the span sees them up to 4 / pi times as fast as
 * its share of that angle says, since its own nodes are thinnest in its middle. */
static double NodesForOwnTraces(const SpanNeeds *needs, const Panel *panel, double efolds) {
  const double tail = tailDegrees * efolds;
  if (TracesArePeriodic(needs->traces)) return PETSC_PI * needs->degree * panel->width + tail;
  if (panel->width == 1) return needs->degree;
  const double start = PetscMin(panel->before, panel->after);
  const double angle = 2 * (asin(sqrt(PetscMin(1, start + panel->width))) - asin(sqrt(start)));
  return PetscMin(needs->degree, 4 / PETSC_PI * needs->degree * angle / PETSC_PI + tail);
}

/* An echo's place and width as fractions of the panel. False if the panel is not thin there, or is elsewhere. */
static bool PlaceEcho(const SpanNeeds *needs, const Panel *panel, const Echo *echo, double *place, double *width) {
  const double length = panel->width * (needs->span.end - needs->span.start);
  *place = (echo->t - PanelClearance(needs, panel, 0)) / length;
  *width = echo->width / length;
  return THIN_STRETCH * *width < 1 && *place > -*width && *place < 1 + *width;
}

double NodesForTraces(const SpanNeeds *needs, const Panel *panel, double efolds) {
  double nodes = NodesForOwnTraces(needs, panel, efolds), place, width;
  for (int k = 0; needs->echoes && k < needs->echoes->count; k++)
    if (PlaceEcho(needs, panel, &needs->echoes->items[k], &place, &width))
      nodes =
          fmax(nodes, (needs->echoes->items[k].degree + EXTRA_DEGREES) * pow(levelFactor, needs->quadrature->level));
  return nodes;
}

/* A kink is rounded over the width of the cell, so one within two widths of an end is as good as at it. */
double PanelKink(const SpanNeeds *needs, const Panel *panel) {
  double place, width;
  for (int k = 0; needs->echoes && k < needs->echoes->count; k++) {
    const Echo *echo = &needs->echoes->items[k];
    if (echo->kink && PlaceEcho(needs, panel, echo, &place, &width) && fmin(place, 1 - place) > 2 * width) return place;
  }
  return 0;
}

/* The rate that the hardest feature allows, as if each kind needed the same e-folds. The equations on the two sides of
 * a gap differ only by its width over its length, which amplifies errors by the inverse. */
static double FeatureRate(const SpanNeeds *needs, double start, double end, double efolds, double *worst) {
  const ContourSide *side = needs->side;
  double rate = ContourRate(side, FEATURE_POLE, FEATURE_VERTEX, start, end, worst), place;
  const double across = ContourRate(side, FEATURE_ACROSS, FEATURE_ACROSS, start, end, &place) / acrossShare;
  if (across < rate) rate = across, *worst = place;
  if (side->slenderness == 0) return rate;
  const double gap =
      ContourRate(side, FEATURE_GAP, FEATURE_GAP, start, end, &place) * efolds / (efolds + log1p(side->slenderness));
  if (gap < rate) rate = gap, *worst = place;
  return rate;
}

double NodesForFeatures(const SpanNeeds *needs, const Panel *panel, double efolds, double *worst) {
  const double parameterRounding = 1e-13, length = needs->span.end - needs->span.start;
  const double start = needs->span.start + length * panel->before, end = needs->span.end - length * panel->after;
  double rate = INFINITY;
  *worst = 0.5;
  if (end - start > parameterRounding) {
    rate = FeatureRate(needs, start, end, efolds, worst);
    *worst = (*worst - start) / (end - start);
  }
  for (int corner = 0; corner < 2; corner++) {
    const double own = CornerRate(needs, panel, corner);
    if (own < rate) rate = own, *worst = corner ? 1 - CORNER_SPLIT : CORNER_SPLIT;
  }
  return efolds / (2 * rate) + 1;
}

/* For every pair of basis functions, traces and features add up, and the kinks of the traces at a graded end need more.
 * Fitted so that nine cells in ten pass their check at once, on jittered tiles and on random discs. */
static double NodesForBasis(const Panel *panel, double efolds, double forTraces, double forFeatures) {
  const double degree = PetscMin(forTraces, 16), withFeatures = forFeatures + 0.7 * degree;
  const bool graded = panel->grading.orders[0] > 1 || panel->grading.orders[1] > 1;
  return graded ? PetscMax(withFeatures, 1.5 * degree + 0.48 * efolds) : withFeatures;
}

/* The degrees of a fixed edge stay low when it is cut, although its flux is then singular and has much energy. A span
 * that is graded by quarters has the rate ln 3. */
static double NodesForSingularFlux(const SpanNeeds *needs, const Panel *panel, double efolds) {
  const double margin = 1.2, spare = 2;
  return needs->traces->fixed && needs->traces->spanCount > 1 && panel->width == 1
             ? margin * efolds / (2 * log(3)) + spare
             : 0;
}

/* On a short line of low degree the nodes serve mostly its corners. Their energy is like the square of its length, and
 * the error of graded nodes there like n^-8, so fewer do. A side with functions of its own keeps enough for its extra
 * waves, and is thinned only between slight corners, as on a shore or a flattened circle. The end of a strip is not
 * short: a bubble varies fully along it, and the boundary integrals have a fixed share of its energy there. */
static double ThinnedOnShortLine(const SpanNeeds *needs, double nodes) {
  const ContourSide *side = needs->side;
  const double thicknessesInCell = 4, length = side->speed / fmin(1, thicknessesInCell * needs->thickness);
  const bool slight = !IsReentrant(side->angles[0]) && !IsReentrant(side->angles[1]) &&
                      !IsReentrant(2 * PETSC_PI - side->angles[0]) && !IsReentrant(2 * PETSC_PI - side->angles[1]);
  if (side->curve->type != CURVE_LINE || needs->traces->spanCount > 1 || length >= 1 ||
      !(needs->traces->fixed || slight))
    return nodes;
  return fmax(nodes * sqrt(sqrt(length)), fmin(nodes, needs->degree + (needs->traces->fixed ? 1 - EXTRA_DEGREES : 1)));
}

double NodesWithGrading(const SpanNeeds *needs, const Panel *panel, double efolds, double forTraces,
                        double forFeatures) {
  /* Half grading lives off the nodes that the extra waves bring, and rounds their number up. Full grading triples
   * degrees, so the product of the highest wave and a smooth solution needs a few more. */
  const double halfStretch = 1.01, spare = 2;
  const bool full = panel->grading.share == 1, smooth = needs->quadrature->smooth;
  const double stretch = full ? GradingStretch(&panel->grading) : panel->grading.share > 0 ? halfStretch : 1;
  const double others = stretch * fmax(forFeatures, NodesForSingularFlux(needs, panel, efolds));
  if (!smooth) return fmax(others, stretch * fmax(forTraces, NodesForBasis(panel, efolds, forTraces, forFeatures)));
  return fmax(others, full ? ThinnedOnShortLine(needs, stretch * (forTraces + spare)) : stretch * forTraces);
}

/* The trapezoid rule converges like exp(-n rate), and a trace's degree shifts what it aliases. */
double NodesEquispaced(const SpanNeeds *needs) {
  double worst;
  const double forFeatures = needs->efolds / FeatureRate(needs, 0, 1, needs->efolds, &worst);
  return 2 * ceil(PetscMax(needs->degree + 1, (forFeatures + (needs->grading < 1 ? 0 : needs->degree)) / 2));
}
