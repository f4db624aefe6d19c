/* Splits each span into panels until the rules of node_rules.h are content with each. */
#include "cell/panels.h"

#include "cell/foot.h"
#include "cell/node_rules.h"

/* Two panels need fewer nodes than one whose features need over this many, and half as many again as its traces. */
static const double mostFeatureNodes = 24, featureExcess = 1.5;
/* A panel is split at its hardest feature, but no nearer to an end than this. */
static const double leastPart = 0.2;
/* A corner's panels are exact fractions of the span, but features are found in the edge's parameter, with its rounding.
 */
static const double narrowestAtCorner = 1e-24, narrowestAtFeature = 1e-10;
/* Fewer e-folds would save few nodes, and often fail the check. Each level multiplies them. */
static const double leastEfolds = 7, levelEfolds = 1.25;

typedef struct {
  Arena *arena;
  Panels *plan;
  SpanNeeds needs;
} Planner;

static PetscErrorCode Append(const Planner *planner, Panel panel, double nodeCount) {
  const Quadrature *quadrature = planner->needs.quadrature;
  Panels *plan = planner->plan;
  if (quadrature->nodeFactor && !quadrature->kressNodes) nodeCount = PetscMax(2, nodeCount * quadrature->nodeFactor);
  panel.firstNode = plan->nodeCount;
  panel.nodeCount = (int)ceil(PetscMin(nodeCount, MAX_CELL_NODES + 1));
  PetscCall(ArenaGrow(planner->arena, plan->count, &plan->capacity, &plan->panels));
  plan->panels[plan->count++] = panel;
  plan->nodeCount += panel.nodeCount;
  return 0;
}

static PetscErrorCode PlanGauss(const Planner *planner, Panel panel);

/* `order` is that of the grading towards the new ends. */
static PetscErrorCode Split(const Planner *planner, Panel panel, double at, int order) {
  Panel low = panel, high = panel;
  low.width = at * panel.width;
  high.width = panel.width - low.width;
  if (order > 1) low.grading.share = high.grading.share = 1;
  low.after += high.width;
  high.before += low.width;
  low.grading.orders[1] = high.grading.orders[0] = order;
  PetscCall(PlanGauss(planner, low));
  return PlanGauss(planner, high);
}

static PetscErrorCode PlanGauss(const Planner *planner, Panel panel) {
  const SpanNeeds *needs = &planner->needs;
  const double kink = PanelKink(needs, &panel);
  if (kink > 0 && planner->plan->nodeCount <= MAX_CELL_NODES) return Split(planner, panel, kink, 2);
  const double efolds = PanelEfolds(needs, &panel), forTraces = NodesForTraces(needs, &panel, efolds);
  double worst, forCorners = 0;
  const double forFeatures = NodesForFeatures(needs, &panel, efolds, &worst);
  double nodes = NodesWithGrading(needs, &panel, efolds, forTraces, forFeatures);
  Panel graded = panel;
  bool splitsAt[2];
  for (int end = 0; end < 2 && panel.grading.share == 1; end++)
    if (NodesForCorner(needs, &panel, end) > nodes) graded.grading.orders[end] = CornerOrder(needs, end);
  for (int end = 0; end < 2; end++) {
    const double own = NodesForCorner(needs, &graded, end);
    splitsAt[end] = isinf(own) || StepsOverNeighbour(needs, &panel, end);
    if (!isinf(own)) forCorners = PetscMax(forCorners, own);
  }
  if (planner->plan->nodeCount <= MAX_CELL_NODES && panel.width > narrowestAtCorner) {
    if (splitsAt[0] || splitsAt[1])
      return Split(planner, panel, splitsAt[0] == splitsAt[1] ? 0.5 : splitsAt[0] ? CORNER_SPLIT : 1 - CORNER_SPLIT, 1);
    if (forFeatures > PetscMax(mostFeatureNodes, featureExcess * forTraces) &&
        panel.width * (needs->span.end - needs->span.start) > narrowestAtFeature)
      return Split(planner, panel, PetscClipInterval(worst, leastPart, 1 - leastPart), 1);
  }
  if (forCorners > 0) nodes = NodesWithGrading(needs, &graded, efolds, forTraces, forFeatures);
  return Append(planner, graded, PetscMax(nodes, forCorners));
}

/* Narrow necks are better served by Gauss panels that crowd into them. Those need pi nodes for each degree, and a few
 * panels' worth for the neck, so they are tried only well above that. */
static PetscErrorCode PlanPeriodic(const Planner *planner, Panel panel) {
  const double nodesForDegree = 5, nodesForNeck = 64, equispaced = NodesEquispaced(&planner->needs);
  Panels *plan = planner->plan;
  const int count = plan->count, nodeCount = plan->nodeCount;
  if (equispaced > nodesForDegree * planner->needs.degree + nodesForNeck) {
    Panel whole = panel;
    whole.kind = PANEL_GAUSS;
    PetscCall(Split(planner, whole, 0.5, 1));
    const double factor = planner->needs.quadrature->nodeFactor;
    if (plan->nodeCount - nodeCount < equispaced * (factor ? factor : 1)) return 0;
    plan->count = count, plan->nodeCount = nodeCount;
  }
  return Append(planner, panel, equispaced);
}

static PetscErrorCode PlanSpan(Planner *planner, const Contour *contour, const EdgeTraces traces[],
                               int polynomialDegree, Panel panel) {
  const int kressNodes = planner->needs.quadrature->kressNodes;
  const bool periodic = TracesArePeriodic(&traces[panel.side]);
  const int order = !periodic && planner->needs.grading > 0 ? 2 : 1;
  panel.kind = periodic ? PANEL_PERIODIC : kressNodes ? PANEL_KRESS : PANEL_GAUSS;
  panel.grading = (NodeGrading){{order, order}, periodic || kressNodes ? 0 : planner->needs.grading};
  if (kressNodes) return Append(planner, panel, kressNodes);
  SpanNeedsFind(contour, traces, panel.side, panel.span, polynomialDegree, &planner->needs);
  return periodic ? PlanPeriodic(planner, panel) : PlanGauss(planner, panel);
}

/* Whether a line was halved, at most twice, only because a neck needs a high degree there. */
static bool IsSplitAtNeck(const ContourSide *side, const EdgeTraces *traces) {
  /* At this rate a usual tolerance needs about half of the degree at which spans are halved. */
  const double neckRate = 0.5;
  bool split = !traces->fixed && side->curve->type == CURVE_LINE &&
               ContourRate(side, FEATURE_NECK, FEATURE_NECK, 0, 1, NULL) < neckRate;
  for (const Span *span = traces->spans; span < traces->spans + traces->spanCount; span++)
    split &= span->end - span->start == 0.5 || span->end - span->start == 0.25;
  return split;
}

static bool IsOpenAndCurved(const ContourSide *side) {
  return !side->curve->closed && side->curve->type != CURVE_LINE;
}

/* Whether one end of a side is a mere jump in curvature, as at the end of a slot. */
static bool IsSmoothJoin(const Contour *contour, const ContourSide *side, int end) {
  const double smoothAngle = 1e-3;
  return (IsOpenAndCurved(side) || IsOpenAndCurved(&contour->sides[side->neighbours[end]])) &&
         fabs(side->angles[end] - PETSC_PI) < smoothAngle;
}

/* Basis functions have kinks at the vertices. Measured on random discs, that costs a smooth solution some 3e-8 of its
 * energy on plain Gauss nodes, and 1e-9 on half graded ones. Those are for the lines of a polygon with holes in its
 * first space only: they also blur what the extra waves see at the vertices, where other cells have most of their
 * error. */
static double ChooseGrading(const Contour *contour, const EdgeTraces traces[], const Quadrature *quadrature) {
  const double plainTolerance = 2e-8, halfGradedTolerance = 4e-10;
  bool plain = contour->holeCount > 0 && quadrature->smooth && !quadrature->graded && quadrature->level == 0;
  for (int k = 0; k < contour->sideCount && plain; k++) {
    const ContourSide *side = &contour->sides[k];
    plain = (traces[k].spanCount == 1 || IsSplitAtNeck(side, &traces[k])) &&
            (side->curve->closed || (!IsReentrant(side->angles[0]) && !IsReentrant(side->angles[1])));
    /* A source makes a corner between two fixed edges singular, and they have no functions that would show it. */
    plain &= side->curve->closed || !traces[k].fixed || !traces[side->neighbours[side->reversed]].fixed ||
             IsSmoothJoin(contour, side, side->reversed);
    plain &= !IsOpenAndCurved(side) || (side->loop && quadrature->tolerance >= plainTolerance);
  }
  if (!plain || quadrature->tolerance < halfGradedTolerance) return 1;
  return quadrature->tolerance < plainTolerance ? 0.5 : 0;
}

/* The solution feels a jump in curvature over the radius of the curve. A line with plain nodes has to resolve that. */
static PetscErrorCode AddJoins(Arena *arena, const Contour *contour, ContourSide *line) {
  for (int end = 0; end < 2; end++) {
    if (!IsSmoothJoin(contour, line, end)) continue;
    const ContourSide *curve = &contour->sides[line->neighbours[end]];
    const Foot foot = FootAt(contour, curve, (curve->reversed == line->reversed) != end);
    const double radius = Length(foot.tangent) / fabs(cimag(foot.bend));
    if (radius < line->speed)
      PetscCall(
          ContourAddFeature(arena, line, (Feature){.t = PointAt(end, radius / line->speed), .kind = FEATURE_VERTEX}));
  }
  return 0;
}

/* An open curve is always fully graded. Grading also brings spare nodes; without them, the misfit round slots and
 * ellipses takes up most of the tolerance. */
static PetscErrorCode GradeSide(Planner *planner, const Contour *contour, ContourSide *side, double grading,
                                double efolds) {
  const double ovalMargin = 1.2;
  const bool plain = grading == 0 && !IsOpenAndCurved(side);
  planner->needs.grading = IsOpenAndCurved(side) ? 1 : grading;
  planner->needs.efolds = plain && side->loop && !ContourIsRoundHole(contour, side) ? ovalMargin * efolds : efolds;
  return plain && !side->curve->closed ? AddJoins(planner->arena, contour, side) : 0;
}

/* The nodes are spaced by the width of a neck if that is below this share of its radius. A smooth solution on random
 * discs needs it in the narrowest only, and any cell that has been refined or has failed gets it in all. */
static double NarrowNeck(const Quadrature *quadrature) {
  const double all = 0.25, narrowest = 0.03;
  if (quadrature->level || (quadrature->smooth && quadrature->graded)) return all;
  return quadrature->smooth ? narrowest : 0;
}

PetscErrorCode PanelsPlan(Arena *arena, Contour *contour, const EdgeTraces traces[], int polynomialDegree,
                          const Quadrature *quadrature, Panels *plan) {
  const double efolds = PetscMax(-log(quadrature->tolerance), leastEfolds) * pow(levelEfolds, quadrature->level);
  const double grading = ChooseGrading(contour, traces, quadrature);
  Planner planner = {arena, plan, {.quadrature = quadrature}};
  *plan = (Panels){.plain = grading < 1};
  /* Each feature of a gap stands for more than one node. */
  if (!quadrature->kressNodes) PetscCall(ContourFindGaps(arena, contour, MAX_CELL_NODES));
  if (contour->gapCount > MAX_CELL_NODES) {
    plan->nodeCount = contour->gapCount;
    return 0;
  }
  /* A mirror has no nodes across its necks, and its kernel no pole there. */
  if (!SideIsMirror(contour, traces, contour->sideCount - 1))
    PetscCall(ContourResolveNecks(arena, contour, NarrowNeck(quadrature)));
  if (!quadrature->kressNodes && !plan->plain) PetscCall(EchoesFind(arena, contour, traces, &plan->echoes));
  for (int side = 0; side < contour->sideCount && !SideIsMirror(contour, traces, side); side++) {
    PetscCall(GradeSide(&planner, contour, &contour->sides[side], grading, efolds));
    planner.needs.echoes = plan->echoes ? &plan->echoes[side] : NULL;
    for (int span = 0; span < traces[side].spanCount; span++)
      PetscCall(PlanSpan(&planner, contour, traces, polynomialDegree, (Panel){.side = side, .span = span, .width = 1}));
  }
  return 0;
}

PetscErrorCode PanelsCheckLimit(const Panels *plan) {
  if (plan->nodeCount <= MAX_CELL_NODES) return 0;
  return ErrorRaise(TOO_MANY_NODES,
                    "it needs more than the limit of %d boundary nodes; -tol, in place of -degree, cuts such cells",
                    MAX_CELL_NODES);
}
