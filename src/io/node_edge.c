#include "io/node_edge.h"

#include <float.h>

/* The nodes must also be in order: an edge that doubles back along its chord is not a line. */
static bool IsStraight(int order, const Point nodes[]) {
  const Point chord = nodes[order] - nodes[0];
  const double length = Length(chord);
  const double slack = 1e-13 * length + 8 * DBL_EPSILON * fmax(Length(nodes[0]), Length(nodes[order]));
  for (int k = 1; k <= order; k++)
    if (fabs(Cross(chord, nodes[k] - nodes[0])) > slack * length || Dot(chord, nodes[k] - nodes[k - 1]) <= 0)
      return false;
  return true;
}

/* Overwrites d by the c with sum_j B_j(k / p) c_j = d_k for j, k = 1..p-1, where B_j(t) = C(p, j) t^j (1 - t)^(p - j).
 * The matrix is totally positive, so elimination needs no pivots. */
static void SolveBernstein(int p, Point d[]) {
  double b[MAX_EDGE_ORDER][MAX_EDGE_ORDER] = {{0}};
  for (int k = 1; k < p; k++) {
    b[k][0] = pow((double)(p - k) / p, p);
    for (int j = 1; j < p; j++) b[k][j] = b[k][j - 1] * (p - j + 1) * k / (j * (p - k));
  }
  for (int j = 1; j < p; j++)
    for (int k = j + 1; k < p; k++) {
      const double factor = b[k][j] / b[j][j];
      for (int i = j; i < p; i++) b[k][i] -= factor * b[j][i];
      d[k] -= factor * d[j];
    }
  for (int k = p - 1; k >= 1; k--) {
    for (int j = k + 1; j < p; j++) d[k] -= b[k][j] * d[j];
    d[k] /= b[k][k];
  }
}

CurveDefinition NodeEdgeCurve(int order, const Point nodes[], double controls[2 * MAX_EDGE_ORDER]) {
  if (order == 1 || IsStraight(order, nodes)) return (CurveDefinition){.type = CURVE_LINE};
  /* Only the departure from the chord is solved for, so that rounding is relative to it. */
  const Point step = (nodes[order] - nodes[0]) / order;
  Point departures[MAX_EDGE_ORDER] = {0};
  for (int k = 1; k < order; k++) departures[k] = nodes[k] - nodes[0] - k * step;
  SolveBernstein(order, departures);
  int count = 0;
  for (int k = 1; k < order; k++) {
    const Point control = nodes[0] + (k * step + departures[k]);
    controls[count++] = creal(control);
    controls[count++] = cimag(control);
  }
  return (CurveDefinition){.type = CURVE_BEZIER, .valueCount = count, .values = controls};
}
