#include "cell/known.h"

/* An analytic function on the nodes, and its weighted derivative. */
typedef struct {
  Point *f, *df;
} Analytic;

static void AddPole(const Boundary *boundary, int hole, Analytic sum) {
  double nearest = INFINITY;
  for (int j = 0; j < boundary->count; j++) nearest = PetscMin(nearest, AT(boundary->lam, j, hole));
  const Point residue = exp(nearest) * PointAt(0.3, -0.4);
  for (int j = 0; j < boundary->count; j++) {
    const Point d = boundary->z[j] - boundary->contour->holePoints[hole], inverse = conj(d) / Dot(d, d);
    sum.f[j] += residue * inverse;
    sum.df[j] -= residue * inverse * inverse * boundary->w[j];
  }
}

static Point FromVertex(const Boundary *boundary, int node, Point vertex) {
  return PointAt(boundary->anchorX[node] - creal(vertex) + boundary->offsetX[node],
                 boundary->anchorY[node] - cimag(vertex) + boundary->offsetY[node]);
}

/* Makes the imaginary parts continuous along a loop from its node `start`. */
static void Unwrap(const int order[], int count, int start, Point logarithms[]) {
  for (int k = 1; k < count; k++) {
    Point *next = &logarithms[order[(start + k) % count]];
    const double step = cimag(*next - logarithms[order[(start + k - 1) % count]]);
    *next -= PointAt(0, 2 * PETSC_PI * round(step / (2 * PETSC_PI)));
  }
}

/* The branch of log q that is analytic in the cell and real at the node `first`, just after the corner. Cauchy's
 * theorem, g_l^T log q = 0, tells the branch on each hole from that on the outer loop. */
static void ChooseBranch(const Boundary *boundary, const int order[], int first, Point logarithms[]) {
  for (int loop = 0; loop <= boundary->holeCount; loop++) {
    int begin, end, start = 0;
    BoundaryLoopNodes(boundary, loop, &begin, &end);
    while (first >= begin && first < end && order[begin + start] != first) start++;
    Unwrap(order + begin, end - begin, start, logarithms);
    if (!loop) continue;
    Point sum = 0;
    for (int j = 0; j < boundary->count; j++)
      sum += PointAt(AT(boundary->gReal, j, loop - 1), AT(boundary->gImag, j, loop - 1)) * logarithms[j];
    for (int j = begin; j < end; j++)
      logarithms[j] -= PointAt(0, 2 * PETSC_PI * round(creal(sum) / (4 * PETSC_PI * PETSC_PI)));
  }
  const double origin = cimag(logarithms[first]);
  for (int j = 0; j < boundary->count; j++) logarithms[j] -= PointAt(0, origin);
}

/* -i q^(pi / angle), whose real part vanishes along both sides. q = z - vertex on the outer loop, and
 * (z - vertex) / (z - zeta) on a hole, so that the cut stays in the hole. */
static void AddCorner(const Boundary *boundary, const Panel *panel, const int order[], Point logarithms[],
                      Analytic sum) {
  const ContourSide *side = &boundary->contour->sides[panel->side];
  const Point vertex = side->anchors[side->reversed],
              *zeta = side->loop ? &boundary->contour->holePoints[side->loop - 1] : NULL;
  const double exponent = PETSC_PI / side->angles[side->reversed];
  for (int j = 0; j < boundary->count; j++) {
    const Point q = FromVertex(boundary, j, vertex) / (zeta ? boundary->z[j] - *zeta : 1);
    logarithms[j] = PointAt(log(Length(q)), carg(q));
  }
  ChooseBranch(boundary, order, panel->firstNode + (side->reversed ? panel->nodeCount - 1 : 0), logarithms);
  for (int j = 0; j < boundary->count; j++) {
    const Point f = -I * cexp(exponent * logarithms[j]);
    sum.f[j] += f;
    sum.df[j] += exponent * f * boundary->w[j] *
                 (1 / FromVertex(boundary, j, vertex) - (zeta ? 1 / (boundary->z[j] - *zeta) : 0));
  }
}

static bool StartsAtReentrantCorner(const Boundary *boundary, int index) {
  const Panel *panels = boundary->plan.panels;
  const ContourSide *side = &boundary->contour->sides[panels[index].side];
  const int before = index + (side->reversed ? 1 : -1);
  const bool starts = before < 0 || before == boundary->plan.count || panels[before].side != panels[index].side;
  return starts && side->angles[side->reversed] > 1.1 * PETSC_PI;
}

PetscErrorCode KnownFunction(Arena *arena, const Boundary *boundary, double phi[], double dphi[], double psi[]) {
  Analytic sum;
  Point *logarithms = NULL;
  int *order = NULL;
  PetscCall(ArenaTake(arena, boundary->count, &sum.f));
  PetscCall(ArenaTake(arena, boundary->count, &sum.df));
  for (int j = 0; j < boundary->count; j++) {
    sum.f[j] = KnownPolynomial(boundary->z[j], &sum.df[j]);
    sum.df[j] *= boundary->w[j];
  }
  for (int hole = 0; hole < boundary->holeCount; hole++) AddPole(boundary, hole, sum);
  for (int k = 0; k < boundary->plan.count; k++) {
    if (!StartsAtReentrantCorner(boundary, k)) continue;
    if (!order) {
      PetscCall(BoundaryOrder(arena, boundary, &order));
      PetscCall(ArenaTake(arena, boundary->count, &logarithms));
    }
    AddCorner(boundary, &boundary->plan.panels[k], order, logarithms, sum);
  }
  for (int j = 0; j < boundary->count; j++)
    phi[j] = creal(sum.f[j]), dphi[j] = creal(sum.df[j]), psi[j] = cimag(sum.f[j]);
  return 0;
}
