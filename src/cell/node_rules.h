/* How many nodes a panel needs. These rules only predict: a cell checks the outcome, so one that errs costs time and
 * not accuracy. Errors are counted in e-folds, as ln(1 / error). An n-point Gauss rule converges like exp(-2 n rate),
 * with the rate of contour.h. */
#ifndef LACUNA_CELL_NODE_RULES_H
#define LACUNA_CELL_NODE_RULES_H

#include "cell/echoes.h"
#include "cell/panels.h"

/* Panels shrink by this factor towards a corner. */
#define CORNER_SPLIT 0.25

/* What the rules know of the span that a panel is part of. Pairs are indexed by the span's ends. */
typedef struct {
  const Quadrature *quadrature;
  double efolds;        /* to aim for */
  double grading;       /* the share of it that the cell's panels take */
  const Echoes *echoes; /* on its side, or NULL */
  const ContourSide *side;
  const EdgeTraces *traces;
  Span span;
  double neighbours[2]; /* the lengths of the spans that it meets, over its own */
  double thickness;     /* of the cell */
  double degree;        /* that the nodes must resolve over the whole span */
} SpanNeeds;

/* Fills in the rest of `needs`, whose first four fields are set. */
void SpanNeedsFind(const Contour *contour, const EdgeTraces traces[], int side, int span, int polynomialDegree,
                   SpanNeeds *needs);

/* The distance in the edge's parameter from one end of the edge to the panel. */
static inline double PanelClearance(const SpanNeeds *needs, const Panel *panel, int end) {
  const Span *span = &needs->span;
  return (end ? 1 - span->end : span->start) + (span->end - span->start) * (end ? panel->after : panel->before);
}

/* The nodes, before any grading, for the traces and polynomials on a panel. */
double NodesForTraces(const SpanNeeds *needs, const Panel *panel, double efolds);

/* The place, as a fraction of the panel, of a kink that the traces across a thin cell leave on it; or 0. */
double PanelKink(const SpanNeeds *needs, const Panel *panel);

/* The nodes for the singularities off the panel. `worst` gets the place of the hardest, as a fraction of the panel. */
double NodesForFeatures(const SpanNeeds *needs, const Panel *panel, double efolds, double *worst);

/* Both together, on the panel as it is graded. */
double NodesWithGrading(const SpanNeeds *needs, const Panel *panel, double efolds, double forTraces,
                        double forFeatures);

/* For the whole of a periodic span. */
double NodesEquispaced(const SpanNeeds *needs);

/* The e-folds that a panel needs, which are fewer close to a vertex. */
double PanelEfolds(const SpanNeeds *needs, const Panel *panel);

/* The rate that the side's own vertices and short neighbours allow on a panel that does not touch them. */
double CornerRate(const SpanNeeds *needs, const Panel *panel, int end);

/* For a re-entrant corner at this end of the panel, or 0. Infinite if splitting the panel is the cheaper way. */
double NodesForCorner(const SpanNeeds *needs, const Panel *panel, int end);

/* The order of grading for a corner that needs more nodes than its panel has anyway. */
int CornerOrder(const SpanNeeds *needs, int end);

/* Whether the panel ends at a span so much shorter that its nodes would step over what that span does. */
bool StepsOverNeighbour(const SpanNeeds *needs, const Panel *panel, int end);

#endif
