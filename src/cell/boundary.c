#include "cell/boundary.h"

#include "geometry/gauss.h"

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
    const GradedNode equispaced = {{(i + 0.5) / n, 1 - (i + 0.5) / n}, 1.0 / n};
    const GradedNode node = x ? GradeGauss(&panel->grading, (GradedNode){{x[i], x[n - 1 - i]}, weights[i]})
                            : panel->kind == PANEL_KRESS ? GradeKress(sigma, equispaced)
                                                         : equispaced;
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
  double *gImag = DenseColumn(boundary->gImag, hole), sum = 0, size = 0, unit = 1;
  if (boundary->mirror.present) sum = -2 * PETSC_PI, unit = 1 / Dot(boundary->mirror.radius, boundary->mirror.radius);
  for (int j = 0; j < boundary->count; j++) {
    const Point d = PointAt(boundary->anchorX[j] - creal(zeta) + boundary->offsetX[j],
                            boundary->anchorY[j] - cimag(zeta) + boundary->offsetY[j]);
    const double squared = Dot(d, d);
    AT(boundary->lam, j, hole) = log(unit * squared) / 2;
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
  const int last = contour->sideCount - 1;
  if (SideIsMirror(contour, traces, last))
    boundary->mirror =
        (Mirror){true, FrameVector(&contour->frame, contour->sides[last].curve->values[2]), traces[last].transmission};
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
