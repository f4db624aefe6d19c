/* The rules for the ends of a side. Functions behave like r^exponent there, and the energy within r like its square. */
#include "cell/node_rules.h"

/* The first of n Gauss nodes on [0, 1] is this over n^2: a quarter of the square of the first zero of J_0. */
static const double firstGaussNode = 1.45;
/* A span this much shorter than its neighbour is within the first nodes of a dozen. */
static const double shortNeighbour = 0.035;
/* Every panel, and each basis function at a corner, keeps this many e-folds, and one more for each level. */
static const double leastPanelEfolds = 5, leastBasisEfolds = 4;

static double Exponent(const SpanNeeds *needs, int end) {
  return PetscMin(1, PETSC_PI / needs->side->angles[end]);
}

/* The angle outside the cell. */
static double Opening(const SpanNeeds *needs, int end) {
  return 2 * PETSC_PI - needs->side->angles[end];
}

/* The equations on the two sides of a narrow opening are almost the same, which amplifies errors. Measured on sectors
 * of 315 and 345 degrees. */
static double OpeningEfolds(const SpanNeeds *needs, int end) {
  return Opening(needs, end) < PETSC_PI / 2 ? 2 * log(PETSC_PI / 2 / Opening(needs, end)) : 0;
}

double PanelEfolds(const SpanNeeds *needs, const Panel *panel) {
  /* A smooth solution may hide a change of boundary condition at the vertex, which halves the exponent, and has so many
   * panels there that their errors must fall off. */
  const double smoothPower = 0.75;
  if (needs->side->curve->closed) return needs->efolds;
  const bool smooth = needs->quadrature->smooth;
  const double width = panel->width * (needs->span.end - needs->span.start);
  const int end = PanelClearance(needs, panel, 1) < PanelClearance(needs, panel, 0);
  const double reach = (PanelClearance(needs, panel, end) + width) * (smooth ? 1 : needs->degree);
  const double efolds = needs->efolds + OpeningEfolds(needs, end);
  if (reach >= 1) return efolds;
  return PetscMax(efolds + (smooth ? smoothPower : 2) * Exponent(needs, end) * log(reach),
                  leastPanelEfolds + needs->quadrature->level + OpeningEfolds(needs, end));
}

/* Across an opening of less than a right angle, the neighbouring side is a ray of poles. */
double CornerRate(const SpanNeeds *needs, const Panel *panel, int end) {
  const double inSpan = end ? panel->after : panel->before, clearance = PanelClearance(needs, panel, end);
  const double width = panel->width * (needs->span.end - needs->span.start), opening = Opening(needs, end);
  const bool nearShort = !TracesArePeriodic(needs->traces) && inSpan > 0 && needs->neighbours[end] < shortNeighbour;
  const double rate = nearShort ? BernsteinRate(0, inSpan, inSpan + panel->width) : INFINITY;
  if (needs->side->curve->closed || clearance == 0 || (needs->quadrature->smooth && opening >= PETSC_PI)) return rate;
  const Point pole = opening < PETSC_PI / 2 ? sqrt(clearance * (clearance + width)) * cexp(PointAt(0, opening)) : 0;
  return PetscMin(rate, BernsteinRate(pole, clearance, clearance + width));
}

bool StepsOverNeighbour(const SpanNeeds *needs, const Panel *panel, int end) {
  const double longestPanel = 8; /* over the neighbour */
  return !TracesArePeriodic(needs->traces) && (end ? panel->after : panel->before) == 0 && needs->quadrature->smooth &&
         needs->neighbours[end] < PetscMin(shortNeighbour, panel->width / longestPanel);
}

/* Cubic grading makes r^(2/3) a polynomial, and gains two e-folds at 270 degrees. It also turns the poles of the
 * neighbouring side towards the nodes, and so loses at 315. For every basis function the panels are so small
 * that it would put nodes within rounding of the vertex. */
int CornerOrder(const SpanNeeds *needs, int end) {
  return needs->quadrature->smooth && Opening(needs, end) > 0.4 * PETSC_PI ? 3 : 2;
}

/* The share of the span at the corner that may go unresolved. Its energy is 4 (1 - exponent)^2 times that share to the
 * power 2 exponent. A wave of degree p varies over 4 / p^2 of the span there. */
static double UnresolvedShare(const SpanNeeds *needs, int end) {
  const double exponent = Exponent(needs, end), degree = needs->span.degree;
  const double strength = log(4 * (1 - exponent) * (1 - exponent)) + OpeningEfolds(needs, end);
  const double share = exp(-(needs->efolds + strength) / (2 * exponent)), steepness = PetscMax(1, degree * degree / 4);
  if (!needs->quadrature->smooth) return share / steepness;
  const double forWaves = exp(-(leastBasisEfolds + needs->quadrature->level + strength) / (2 * exponent));
  return PetscMin(forWaves / steepness, share / (needs->span.end - needs->span.start));
}

double NodesForCorner(const SpanNeeds *needs, const Panel *panel, int end) {
  /* The saddle point of the rule's error gives e in place of this. Measured on sectors of 225 to 345 degrees. */
  const double saddleFactor = 2.1;
  /* Cutting a quarter off gains 2 exponent ln 4 e-folds for a panel of some 9 nodes, and one more node of n gains
   * 4 exponent order / n. So that is the better way above this many nodes for each order. */
  const double mostNodes = 13, straightExponent = 0.999;
  const double exponent = Exponent(needs, end);
  if (needs->side->curve->closed || PanelClearance(needs, panel, end) > 0 || exponent > straightExponent) return 0;
  const bool graded = panel->grading.share == 1;
  const int order = graded ? panel->grading.orders[end] : 1;
  /* So many of the first nodes are too far apart to see the poles of the neighbouring side. */
  const double blind = PetscMax(1, exponent * order / (saddleFactor * sin(Opening(needs, end) / (2 * order))));
  const double share = UnresolvedShare(needs, end) / (panel->width * (graded ? GradingScale(&panel->grading, end) : 1));
  if (share >= 1) return 0;
  const double nodes = blind * sqrt(firstGaussNode / pow(share, 1.0 / order));
  /* A panel that serves two corners may have as many as its halves, each with its end graded alone, would. */
  const bool shared = PanelClearance(needs, panel, !end) == 0 && IsReentrant(needs->side->angles[!end]);
  return nodes <= mostNodes * order * (shared ? PETSC_SQRT2 : 1) ? nodes : INFINITY;
}
