#include "cell/panels.h"

typedef struct {
  Arena *arena;
  Panels *plan;
  const Quadrature *quadrature;
  double efolds; /* ln(1 / error) to aim for */
  double grading;
  const Contour *contour;
  const EdgeTraces *traces;
  const ContourSide *side;
  Span span;
  bool periodic;
  double neighbours[2]; /* the lengths of the spans that it meets, over its own */
  double degree;        /* that the nodes must resolve over the whole span */
} Planner;

/* A span this much shorter than its neighbour gives it features that its own nodes would step over. */
static const double shortNeighbour = 0.035;
/* What the nodes miss across a neck enters the energy squared, and only through the highest modes. */
static const double acrossShare = 0.25;

static PetscErrorCode Append(const Planner *planner, Panel panel, double nodeCount) {
  Panels *plan = planner->plan;
  panel.firstNode = plan->nodeCount;
  if (planner->quadrature->nodeFactor && !planner->quadrature->kressNodes)
    nodeCount = PetscMax(2, nodeCount * planner->quadrature->nodeFactor);
  panel.nodeCount = (int)ceil(PetscMin(nodeCount, MAX_CELL_NODES + 1));
  PetscCall(ArenaGrow(planner->arena, plan->count, &plan->capacity, &plan->panels));
  plan->panels[plan->count++] = panel;
  plan->nodeCount += panel.nodeCount;
  return 0;
}

/* Basis functions behave like r^exponent at a corner, up to a logarithm. */
static double CornerExponent(double angle) {
  return PetscMin(1, PETSC_PI / angle);
}

/* The distance in the edge's parameter from one end of the edge to the panel. */
static double Clearance(const Planner *planner, const Panel *panel, int end) {
  const Span *span = &planner->span;
  return (end ? 1 - span->end : span->start) + (span->end - span->start) * (end ? panel->after : panel->before);
}

/* Close to a vertex there is little energy, so fewer digits do. A smooth solution may hide a change of boundary
 * condition there, which halves the exponent, and has so many panels there that their errors must fall off. */
static double LocalEfolds(const Planner *planner, const Panel *panel) {
  if (planner->side->curve->closed) return planner->efolds;
  const double width = panel->width * (planner->span.end - planner->span.start);
  const int end = Clearance(planner, panel, 1) < Clearance(planner, panel, 0);
  const double reach = (Clearance(planner, panel, end) + width) * (planner->quadrature->smooth ? 1 : planner->degree);
  /* A narrow gap outside a corner amplifies errors. */
  const double efolds = planner->efolds + (planner->side->angles[end] > 1.5 * PETSC_PI ? 3 : 0);
  if (reach >= 1) return efolds;
  const double power = (planner->quadrature->smooth ? 0.75 : 2) * CornerExponent(planner->side->angles[end]);
  return PetscMax(efolds + power * log(reach), 5 + planner->quadrature->level);
}

/* The rate of convergence that the side's own vertices allow on a panel that does not touch them. Across a re-entrant
 * corner the neighbouring side is a ray of poles. */
static double CornerRate(const Planner *planner, const Panel *panel, double *worst) {
  const double width = panel->width * (planner->span.end - planner->span.start);
  double rate = INFINITY;
  for (int end = 0; end < 2 && !planner->periodic; end++) {
    const double inSpan = end ? panel->after : panel->before;
    const double own = inSpan > 0 && planner->neighbours[end] < shortNeighbour
                           ? BernsteinRate(0, inSpan, inSpan + panel->width)
                           : INFINITY;
    if (own < rate) rate = own, *worst = end ? 0.75 : 0.25;
  }
  for (int end = 0; end < 2 && !planner->side->curve->closed; end++) {
    const double clearance = Clearance(planner, panel, end), opening = 2 * PETSC_PI - planner->side->angles[end];
    if (clearance == 0 || (planner->quadrature->smooth && opening >= PETSC_PI)) continue;
    const double middle = sqrt(clearance * (clearance + width));
    const Point pole = opening < PETSC_PI / 2 ? middle * cexp(PointAt(0, opening)) : 0;
    const double own = BernsteinRate(pole, clearance, clearance + width);
    if (own < rate) rate = own, *worst = end ? 0.75 : 0.25;
  }
  return rate;
}

/* Whether a rule of n nodes leaves too much of a re-entrant corner unresolved. The error goes like the energy inside
 * the first node that sees the gap outside the corner. */
static bool MissesCorner(const Planner *planner, const Panel *panel, int end, double n) {
  const double angle = planner->side->angles[end], exponent = CornerExponent(angle);
  const bool atEnd = !planner->periodic && (end ? panel->after : panel->before) == 0;
  if (atEnd && planner->quadrature->smooth && planner->neighbours[end] < shortNeighbour &&
      planner->neighbours[end] < panel->width / 8)
    return true;
  if (planner->side->curve->closed || Clearance(planner, panel, end) > 0 || exponent > 0.999) return false;
  const double blind = PetscMax(1, 1.5 / (2 * PETSC_PI - angle));
  double first = PetscMin(1, 1.45 * blind * blind / (n * n));
  if (panel->graded[end]) first = PetscMin(1, first * (1 - panel->grading + 3 * first * panel->grading));
  const double strength = 4 * (1 - exponent) * (1 - exponent), reach = panel->width * first;
  const double steepness = PetscMax(1, planner->span.degree * planner->span.degree / 4.0);
  const double ofModes = strength * pow(steepness * reach, 2 * exponent);
  if (!planner->quadrature->smooth) return ofModes > exp(-planner->efolds);
  const double ofSolution = strength * pow(reach * (planner->span.end - planner->span.start), 2 * exponent);
  return ofModes > exp(-4.0 - planner->quadrature->level) || ofSolution > exp(-planner->efolds);
}

/* The degree that a panel must resolve for the sake of the traces. Polynomials oscillate evenly in the angle
 * 2 asin sqrt x. */
static double ShareOfDegree(const Planner *planner, const Panel *panel, double efolds) {
  if (planner->periodic) return PETSC_PI * planner->degree * panel->width + efolds / 3;
  if (panel->width == 1) return planner->degree;
  const double start = PetscMin(panel->before, panel->after);
  const double angle = 2 * (asin(sqrt(PetscMin(1, start + panel->width))) - asin(sqrt(start)));
  return PetscMin(planner->degree, 1.3 * planner->degree * angle / PETSC_PI + efolds / 3);
}

static PetscErrorCode PlanGauss(const Planner *planner, Panel panel);

static PetscErrorCode Split(const Planner *planner, Panel panel, double at) {
  Panel low = panel, high = panel;
  low.width = at * panel.width;
  high.width = panel.width - low.width;
  low.after += high.width;
  high.before += low.width;
  low.graded[1] = high.graded[0] = false;
  PetscCall(PlanGauss(planner, low));
  return PlanGauss(planner, high);
}

/* An n-point Gauss rule converges like rho^(-2 n). Full grading thins the nodes in the middle by `stretch`; half
 * grading lives off the nodes that the extra modes bring. */
static PetscErrorCode PlanGauss(const Planner *planner, Panel panel) {
  const Span *span = &planner->span;
  const double length = span->end - span->start, efolds = LocalEfolds(planner, &panel);
  const double start = span->start + length * panel.before, end = span->end - length * panel.after;
  double worst = 0.5, rate = INFINITY, cornerWorst = 0.5;
  if (end - start > 1e-13) {
    double acrossWorst;
    rate = ContourRate(planner->side, FEATURE_POLE, FEATURE_VERTEX, start, end, &worst);
    const double gap = ContourRate(planner->side, FEATURE_GAP, FEATURE_GAP, start, end, &acrossWorst) * efolds /
                       (efolds + log1p(planner->side->slenderness));
    if (gap < rate) rate = gap, worst = acrossWorst;
    const double across =
        ContourRate(planner->side, FEATURE_ACROSS, FEATURE_ACROSS, start, end, &acrossWorst) / acrossShare;
    if (across < rate) rate = across, worst = acrossWorst;
    worst = (worst - start) / (end - start);
  }
  const double cornerRate = CornerRate(planner, &panel, &cornerWorst);
  if (cornerRate < rate) rate = cornerRate, worst = cornerWorst;

  const int gradedEnds = panel.graded[0] + panel.graded[1];
  const double stretch = panel.grading < 1 ? 1 + 0.02 * panel.grading
                         : gradedEnds == 2 ? 1.5
                         : gradedEnds == 1 ? 1.3
                                           : 1;
  const double forTraces = ShareOfDegree(planner, &panel, efolds), forFeatures = efolds / (2 * rate) + 1;
  /* Full grading triples degrees, so the product of the highest mode and a smooth solution needs a few more nodes. */
  double n = stretch * PetscMax(forTraces + (panel.grading == 1 && planner->quadrature->smooth ? 2 : 0), forFeatures);
  /* The degrees of a fixed edge stay low when it is cut, although its flux is then singular and has much energy. */
  const EdgeTraces *traces = &planner->traces[panel.side];
  if (traces->fixed && traces->spanCount > 1 && panel.width == 1) n = PetscMax(n, stretch * (0.55 * efolds + 2));
  /* Fitted so that nine cells in ten pass their check at once, on jittered tiles and on random discs. */
  if (!planner->quadrature->smooth) n = PetscMax(n, stretch * (forFeatures + 0.7 * PetscMin(forTraces, 16)));
  if (gradedEnds && !planner->quadrature->smooth)
    n = PetscMax(n, stretch * (1.5 * PetscMin(forTraces, 16) + 0.48 * efolds));

  const bool missed[] = {MissesCorner(planner, &panel, 0, n), MissesCorner(planner, &panel, 1, n)};
  if (planner->plan->nodeCount <= MAX_CELL_NODES && panel.width > 1e-24) {
    if (missed[0] || missed[1]) return Split(planner, panel, missed[0] == missed[1] ? 0.5 : missed[0] ? 0.25 : 0.75);
    if (forFeatures > PetscMax(24, 1.5 * forTraces) && end - start > 1e-10)
      return Split(planner, panel, PetscClipInterval(worst, 0.2, 0.8));
  }
  return Append(planner, panel, n);
}

/* The trapezoid rule converges like rho^-n. Narrow necks are better served by Gauss panels that crowd into them. */
static PetscErrorCode PlanPeriodic(const Planner *planner, Panel panel) {
  const double rate = PetscMin(ContourRate(planner->side, FEATURE_POLE, FEATURE_VERTEX, 0, 1, NULL),
                               ContourRate(planner->side, FEATURE_GAP, FEATURE_GAP, 0, 1, NULL) * planner->efolds /
                                   (planner->efolds + log1p(planner->side->slenderness)));
  const double across =
      acrossShare * planner->efolds / ContourRate(planner->side, FEATURE_ACROSS, FEATURE_ACROSS, 0, 1, NULL);
  const bool plain = planner->grading < 1;
  const double forFeatures = PetscMax(planner->efolds / rate, across) + (plain ? 0 : planner->degree);
  const double equispaced = 2 * ceil(PetscMax(planner->degree + 1, forFeatures / 2));
  Panels *plan = planner->plan;
  const int count = plan->count, nodeCount = plan->nodeCount;
  if (equispaced > 5 * planner->degree + 64) {
    Panel whole = panel;
    whole.kind = PANEL_GAUSS;
    PetscCall(Split(planner, whole, 0.5));
    if (plan->nodeCount - nodeCount < equispaced) return 0;
    plan->count = count, plan->nodeCount = nodeCount;
  }
  return Append(planner, panel, equispaced);
}

/* The degree in the span's parameter of the curve, and of polynomials in x and y along it. */
static double GeometricDegree(const Planner *planner, bool periodic, int polynomialDegree) {
  const Curve *curve = planner->side->curve;
  const double length = planner->span.end - planner->span.start;
  const double speed = PetscMax(planner->side->speed, planner->quadrature->stretched && !periodic ? 1 : 0);
  const double waves = polynomialDegree * speed * length * (periodic ? 0.25 : 0.8);
  const double local = waves + planner->efolds / 3;
  if (curve->type == CURVE_LINE || (periodic && (curve->type == CURVE_CIRCLE || curve->type == CURVE_ELLIPSE)))
    return PetscMin(polynomialDegree, local);
  double own = CurveDegree(curve, PetscMax(exp(-0.7 * planner->efolds), 1e-14));
  if (curve->closed && !periodic)
    own = 4 * own * length + planner->efolds / 3;
  else if (length < 1)
    own = PetscMin(own, own * sqrt(length) + planner->efolds / 3);
  return own + PetscMin(waves, 0.5 * polynomialDegree * own);
}

/* Notes the length of the span met at one end. A mode of degree p varies over 1 / p^2 of its span there, and without
 * full grading this span needs nodes as near; the degree that gives them is returned. */
static double MeetNeighbour(Planner *planner, const Panel *panel, int end) {
  const ContourSide *side = planner->side, *other = side;
  const EdgeTraces *traces = &planner->traces[panel->side];
  int index = panel->span + (end ? 1 : -1);
  if (traces->closed) index = (index + traces->spanCount) % traces->spanCount;
  if (index < 0 || index == traces->spanCount) {
    other = &planner->contour->sides[side->neighbours[end]];
    traces = &planner->traces[side->neighbours[end]];
    index = (other->reversed == side->reversed) == end ? 0 : traces->spanCount - 1;
  }
  const Span *span = &traces->spans[index];
  planner->neighbours[end] =
      other->speed * (span->end - span->start) / (side->speed * (planner->span.end - planner->span.start));
  return traces->fixed || planner->grading == 1 ? 0
                                                : 1.1 * span->degree / sqrt(PetscMax(planner->neighbours[end], 0.25));
}

static PetscErrorCode PlanSpan(Planner *planner, const EdgeTraces *traces, int polynomialDegree, Panel panel) {
  const Quadrature *quadrature = planner->quadrature;
  const bool periodic = TracesArePeriodic(traces);
  panel.kind = periodic ? PANEL_PERIODIC : quadrature->kressNodes ? PANEL_KRESS : PANEL_GAUSS;
  if (quadrature->kressNodes) return Append(planner, panel, quadrature->kressNodes);

  planner->span = traces->spans[panel.span];
  /* Plain nodes stop one short of the last extra mode, which counts for little where they are used. */
  const double traceDegree = planner->span.degree + (quadrature->smooth ? EXTRA_DEGREES - (planner->grading == 0) : 2);
  planner->degree = PetscMax(traceDegree, GeometricDegree(planner, periodic, polynomialDegree) + 2);
  planner->periodic = periodic;
  for (int end = 0; end < 2 && !periodic; end++) {
    const double matching = MeetNeighbour(planner, &panel, end);
    planner->degree = PetscMax(planner->degree, matching);
  }
  planner->degree *= pow(1.2, quadrature->level);
  if (periodic) return PlanPeriodic(planner, panel);
  panel.grading = planner->grading;
  panel.graded[0] = panel.graded[1] = planner->grading > 0;
  return PlanGauss(planner, panel);
}

/* Basis functions have kinks at the vertices. Measured on random discs, that costs a smooth solution some 3e-8 of its
 * energy on plain Gauss nodes, and 1e-9 on half graded ones. Those are for a polygon with holes in its first
 * space only: they also blur what the extra modes see at the vertices, where other cells have most of their error. */
static double ChooseGrading(const Contour *contour, const EdgeTraces traces[], const Quadrature *quadrature) {
  bool plain = contour->holeCount > 0 && quadrature->smooth && !quadrature->graded && quadrature->level == 0;
  for (int k = 0; k < contour->sideCount && plain; k++) {
    const ContourSide *side = &contour->sides[k];
    plain = traces[k].spanCount == 1 &&
            (side->curve->closed ||
             (side->curve->type == CURVE_LINE && side->angles[0] < 1.1 * PETSC_PI && side->angles[1] < 1.1 * PETSC_PI));
    /* A source makes a corner between two fixed edges singular, and they have no functions that would show it. */
    plain &= side->curve->closed || !traces[k].fixed || !traces[side->neighbours[side->reversed]].fixed;
  }
  if (!plain || quadrature->tolerance < 4e-10) return 1;
  return quadrature->tolerance < 2e-8 ? 0.5 : 0;
}

PetscErrorCode PanelsPlan(Arena *arena, Contour *contour, const EdgeTraces traces[], int polynomialDegree,
                          const Quadrature *quadrature, Panels *plan) {
  *plan = (Panels){0};
  Planner planner = {.arena = arena, .contour = contour, .traces = traces, .plan = plan, .quadrature = quadrature};
  planner.efolds = PetscMax(-log(quadrature->tolerance), 7) * pow(1.25, quadrature->level);
  planner.grading = ChooseGrading(contour, traces, quadrature);
  plan->plain = planner.grading < 1;
  const bool refined = quadrature->level || (quadrature->smooth && quadrature->graded);
  if (!quadrature->kressNodes) PetscCall(ContourFindGaps(arena, contour, MAX_CELL_NODES));
  if (contour->gapCount > MAX_CELL_NODES) {
    plan->nodeCount = contour->gapCount;
    return 0;
  }
  PetscCall(ContourResolveNecks(arena, contour, refined ? 0.25 : quadrature->smooth ? 0.03 : 0));
  for (int side = 0; side < contour->sideCount; side++) {
    planner.side = &contour->sides[side];
    for (int span = 0; span < traces[side].spanCount; span++)
      PetscCall(PlanSpan(&planner, &traces[side], polynomialDegree, (Panel){.side = side, .span = span, .width = 1}));
  }
  return 0;
}

PetscErrorCode PanelsCheckLimit(const Panels *plan) {
  if (plan->nodeCount <= MAX_CELL_NODES) return 0;
  return ErrorRaise(TOO_MANY_NODES,
                    "it needs more than the limit of %d boundary nodes; split it, or ask for less accuracy",
                    MAX_CELL_NODES);
}
