/* The edge of a Lagrange element as a curve. */
#ifndef LACUNA_IO_NODE_EDGE_H
#define LACUNA_IO_NODE_EDGE_H

#include "geometry/curve.h"

enum { MAX_EDGE_ORDER = 10 };

/* The polynomial with z(k / order) = nodes[k], k = 0..order: a line if it is straight to rounding, and otherwise a
 * Bezier curve whose values are kept in `controls`. */
CurveDefinition NodeEdgeCurve(int order, const Point nodes[], double controls[2 * MAX_EDGE_ORDER]);

#endif
