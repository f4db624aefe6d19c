#include "cell/boundary.h"

#include "geometry/gauss.h"

/* A node of the rule on [0, 1]: its distances from both ends, and its weight. */
typedef struct {
  double from[2], weight;
} Node;

/* Cubics whose slope vanishes at the graded ends; y = 1 - x. */
static Node GradeFully(const bool graded[2], double x, double y, double weight) {
  if (graded[0] && graded[1]) return (Node){{x * x * (1 + 2 * y), y * y * (1 + 2 * x)}, 6 * x * y * weight};
  if (graded[0]) return (Node){{x * x * (2 + y) / 2, y * (3 - y * y) / 2}, 1.5 * x * (1 + y) * weight};
  if (graded[1]) return (Node){{x * (3 - x * x) / 2, y * y * (2 + x) / 2}, 1.5 * y * (1 + x) * weight};
  return (Node){{x, y}, weight};
}

static Node GradeGauss(const Panel *panel, double x, double y, double weight) {
  const Node full = GradeFully(panel->graded, x, y, weight);
  const double share = panel->grading, rest = 1 - share;
  return (Node){{share * full.from[0] + rest * x, share * full.from[1] + rest * y},
                share * full.weight + rest * weight};
}

/* t = c^sigma / (c^sigma + (1 - c)^sigma), with c = (1/2 - 1/sigma) s^3 + s / sigma + 1/2 and s = 2 x - 1. */
static Node GradeKress(double sigma, double x, double weight) {
  const double s = 2 * x - 1, cubic = 0.5 - 1 / sigma;
  const double c = cubic * s * s * s + s / sigma + 0.5, slope = 6 * cubic * s * s + 2 / sigma;
  const double low = pow(c, sigma), high = pow(1 - c, sigma), sum = low + high;
  return (Node){{low / sum, high / sum}, sigma * low * high / (c * (1 - c) * sum * sum) * slope * weight};
}

static PetscErrorCode PlacePanel(Arena *arena, const Panel *panel, const Span *span, double sigma, Boundary *boundary) {
  const ContourSide *side = &boundary->contour->sides[panel->side];
  const Frame *frame = &boundary->contour->frame;
  const int n = panel->nodeCount, first = panel->firstNode;
  const double length = span->end - span->start, *x = NULL, *weights = NULL;
  double *s;
  PetscCall(ArenaTake(arena, n, &s));
  if (panel->kind == PANEL_GAUSS) PetscCall(GaussRule(n, &x, &weights));

  int nearStart = 0;
  for (int i = 0; i < n; i++) {
    const double middle = (i + 0.5) / n;
    const Node node = x                            ? GradeGauss(panel, x[i], x[n - 1 - i], weights[i])
                      : panel->kind == PANEL_KRESS ? GradeKress(sigma, middle, 1.0 / n)
                                                   : (Node){{middle, 1 - middle}, 1.0 / n};
    boundary->x[first + i] = panel->before + panel->width * node.from[0];
    boundary->dx[first + i] = (side->reversed ? -1 : 1) * panel->width * node.weight;
    s[i] = span->start + length * boundary->x[first + i];
    if (s[i] <= 0.5 || side->curve->closed)
      nearStart++;
    else
      s[i] = 1 - span->end + length * (panel->after + panel->width * node.from[1]);
  }
  Point *z = boundary->z + first, *w = boundary->w + first;
  CurveSample(side->curve, 0, nearStart, s, z, w);
  if (nearStart < n) CurveSample(side->curve, 1, n - nearStart, s + nearStart, z + nearStart, w + nearStart);
  for (int i = 0; i < n; i++) {
    const Point anchor = side->anchors[i >= nearStart], offset = FrameVector(frame, z[i]);
    boundary->anchorX[first + i] = creal(anchor), boundary->anchorY[first + i] = cimag(anchor);
    boundary->offsetX[first + i] = creal(offset), boundary->offsetY[first + i] = cimag(offset);
    z[i] = anchor + offset;
    w[i] = FrameVector(frame, w[i]) * (length * boundary->dx[first + i]);
  }
  return 0;
}

/* The argument of z - zeta returns to its start round the whole boundary. Making the rule agree exactly keeps constants
 * in the kernel of the stiffness matrix, and fluxes in balance. */
static void TabulateHole(Boundary *boundary, int hole) {
  const Point zeta = boundary->contour->holePoints[hole];
  double *gImag = DenseColumn(boundary->gImag, hole), sum = 0, size = 0;
  for (int j = 0; j < boundary->count; j++) {
    const Point d = PointAt(boundary->anchorX[j] - creal(zeta) + boundary->offsetX[j],
                            boundary->anchorY[j] - cimag(zeta) + boundary->offsetY[j]);
    const double squared = Dot(d, d);
    AT(boundary->lam, j, hole) = log(squared) / 2;
    AT(boundary->gReal, j, hole) = Dot(d, boundary->w[j]) / squared;
    gImag[j] = Cross(d, boundary->w[j]) / squared;
    sum += gImag[j];
    size += fabs(gImag[j]);
  }
  for (int j = 0; j < boundary->count; j++) gImag[j] -= sum / size * fabs(gImag[j]);
}

PetscErrorCode BoundaryCreate(Arena *arena, const Contour *contour, const EdgeTraces traces[], const Panels *plan,
                              const Quadrature *quadrature, Boundary *boundary) {
  const int n = plan->nodeCount;
  *boundary = (Boundary){.contour = contour, .plan = *plan, .count = n, .holeCount = contour->holeCount};
  PetscCall(ArenaTake(arena, n, &boundary->z));
  PetscCall(ArenaTake(arena, n, &boundary->w));
  double **arrays[] = {&boundary->anchorX, &boundary->anchorY, &boundary->offsetX,
                       &boundary->offsetY, &boundary->x,       &boundary->dx};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PetscCall(ArenaTake(arena, n, arrays[k]));
  PetscCall(DenseTake(arena, n, contour->holeCount, &boundary->lam));
  PetscCall(DenseTake(arena, n, contour->holeCount, &boundary->gReal));
  PetscCall(DenseTake(arena, n, contour->holeCount, &boundary->gImag));
  for (const Panel *panel = plan->panels; panel < plan->panels + plan->count; panel++)
    PetscCall(PlacePanel(arena, panel, &traces[panel->side].spans[panel->span], quadrature->kressSigma, boundary));
  for (int hole = 0; hole < contour->holeCount; hole++) TabulateHole(boundary, hole);
  return 0;
}

void BoundaryLoopNodes(const Boundary *boundary, int loop, int *first, int *end) {
  *first = *end = 0;
  for (const Panel *panel = boundary->plan.panels; panel < boundary->plan.panels + boundary->plan.count; panel++) {
    const int own = boundary->contour->sides[panel->side].loop;
    if (own < loop) *first = panel->firstNode + panel->nodeCount;
    if (own <= loop) *end = panel->firstNode + panel->nodeCount;
  }
}
