/* Maps of [0, 1] that draw a rule's nodes towards its ends. */
#ifndef LACUNA_CELL_GRADING_H
#define LACUNA_CELL_GRADING_H

/* A node: its distances from both ends, each with full relative accuracy, and its weight. */
typedef struct {
  double from[2], weight;
} GradedNode;

/* Near end e the map is like the power orders[e] of the distance; the order 1 leaves that end alone. Only `share` of
 * the map is taken, and the rest is the identity. */
typedef struct {
  int orders[2];
  double share;
} NodeGrading;

enum { MOST_GRADING_ORDER = 3 };

GradedNode GradeGauss(const NodeGrading *grading, GradedNode node);
GradedNode GradeKress(double sigma, GradedNode node);

/* The most by which the map thins the nodes, as a polynomial sees them. */
double GradingStretch(const NodeGrading *grading);

/* The limit of the distance from one end over that before the map, to the power of its order. */
double GradingScale(const NodeGrading *grading, int end);

#endif
