/* Derivatives, antiderivatives and interpolation along a cell's boundary. */
#include "cell/boundary.h"

#include "cell/fourier.h"
#include "geometry/gauss.h"

/* The panels of one loop, in the order that it passes through them, and likewise its nodes. */
typedef struct {
  int panelCount, nodeCount;
  const Panel **panels;
  int *nodes;
  bool equispaced;
} Walk;

static bool IsReversed(const Boundary *boundary, const Panel *panel) {
  return boundary->contour->sides[panel->side].reversed;
}

static PetscErrorCode WalkLoop(Arena *arena, const Boundary *boundary, int loop, Walk *walk) {
  const Panels *plan = &boundary->plan;
  int firstNode, endNode;
  BoundaryLoopNodes(boundary, loop, &firstNode, &endNode);
  *walk = (Walk){0};
  PetscCall(ArenaTakeBytes(arena, (size_t)plan->count * sizeof(void *), false, &walk->panels));
  PetscCall(ArenaTake(arena, endNode - firstNode, &walk->nodes));
  for (int first = 0, end; first < plan->count; first = end) {
    const int side = plan->panels[first].side;
    for (end = first; end < plan->count && plan->panels[end].side == side;) end++;
    if (boundary->contour->sides[side].loop != loop) continue;
    const bool reversed = IsReversed(boundary, &plan->panels[first]);
    for (int k = first; k < end; k++) {
      const Panel *panel = &plan->panels[reversed ? first + end - 1 - k : k];
      walk->panels[walk->panelCount++] = panel;
      walk->equispaced = panel->kind != PANEL_GAUSS;
      for (int i = 0; i < panel->nodeCount; i++)
        walk->nodes[walk->nodeCount++] = panel->firstNode + (reversed ? panel->nodeCount - 1 - i : i);
    }
  }
  return 0;
}

PetscErrorCode BoundaryOrder(Arena *arena, const Boundary *boundary, int **order) {
  PetscCall(ArenaTake(arena, boundary->count, order));
  for (int loop = 0, first = 0; loop <= boundary->holeCount; loop++) {
    Walk walk;
    PetscCall(WalkLoop(arena, boundary, loop, &walk));
    PetscCall(PetscArraycpy(*order + first, walk.nodes, walk.nodeCount));
    first += walk.nodeCount;
  }
  return 0;
}

static PetscErrorCode TransformLoop(Arena *arena, const Boundary *boundary, const Walk *walk,
                                    PetscErrorCode (*transform)(int, Point[]), int columns, Point values[]) {
  Point *ordered;
  PetscCall(ArenaTake(arena, walk->nodeCount, &ordered));
  for (Point *column = values; column < values + (size_t)columns * (size_t)boundary->count; column += boundary->count) {
    for (int i = 0; i < walk->nodeCount; i++) ordered[i] = column[walk->nodes[i]];
    PetscCall(transform(walk->nodeCount, ordered));
    for (int i = 0; i < walk->nodeCount; i++) column[walk->nodes[i]] = ordered[i];
  }
  return 0;
}

/* Weights of the barycentric formula on Gauss nodes. */
static double Barycentric(const double x[], const double weights[], int n, int j) {
  return (j % 2 ? -1 : 1) * sqrt(x[j] * x[n - 1 - j] * weights[j]);
}

static PetscErrorCode DifferentiatePanel(Arena *arena, int n, double sign, Point values[]) {
  const double *x, *weights;
  Point *old;
  PetscCall(GaussRule(n, &x, &weights));
  PetscCall(ArenaTake(arena, n, &old));
  PetscCall(PetscArraycpy(old, values, n));
  for (int i = 0; i < n; i++) {
    Point sum = 0;
    for (int j = 0; j < n; j++)
      if (j != i) sum += Barycentric(x, weights, n, j) * (old[j] - old[i]) / (x[i] - x[j]);
    values[i] = sign * weights[i] * sum / Barycentric(x, weights, n, i);
  }
  return 0;
}

PetscErrorCode BoundaryDifferentiate(Arena *arena, const Boundary *boundary, int columns, Point values[]) {
  for (int loop = 0; loop <= boundary->holeCount; loop++) {
    Walk walk;
    PetscCall(WalkLoop(arena, boundary, loop, &walk));
    if (walk.equispaced) PetscCall(TransformLoop(arena, boundary, &walk, FourierDifferentiate, columns, values));
    for (int k = 0; k < walk.panelCount && !walk.equispaced; k++)
      for (int j = 0; j < columns; j++)
        PetscCall(DifferentiatePanel(arena, walk.panels[k]->nodeCount, IsReversed(boundary, walk.panels[k]) ? -1 : 1,
                                     values + (size_t)j * (size_t)boundary->count + walk.panels[k]->firstNode));
  }
  return 0;
}

typedef struct IntegrationMatrix {
  Dense matrix;
  struct IntegrationMatrix *next;
} IntegrationMatrix;

static IntegrationMatrix *integrationMatrices;
static Arena matrixMemory;

static PetscErrorCode FreeMatrices(void) {
  integrationMatrices = NULL;
  ArenaDestroy(&matrixMemory);
  return 0;
}

/* Entry (j, i) is the share of the weighted sample j in the integral from 0 to node i:
 * x_i + the sum over k of P_k(y_j) (P_(k+1) - P_(k-1))(y_i) / 2. */
static PetscErrorCode FindIntegrationMatrix(Arena *arena, int n, Dense *matrix) {
  for (const IntegrationMatrix *known = integrationMatrices; known; known = known->next)
    if (known->matrix.rows == n) {
      *matrix = known->matrix;
      return 0;
    }
  const double *x, *weights;
  Dense legendre, integrals;
  IntegrationMatrix *entry;
  PetscCall(GaussRule(n, &x, &weights));
  PetscCall(DenseTake(arena, n + 1, n, &legendre));
  PetscCall(DenseTake(arena, n, n, &integrals));
  for (int i = 0; i < n; i++) {
    LegendreValues(n, 2 * x[i] - 1, DenseColumn(legendre, i));
    AT(integrals, 0, i) = x[i];
    for (int k = 1; k < n; k++) AT(integrals, k, i) = (AT(legendre, k + 1, i) - AT(legendre, k - 1, i)) / 2;
  }
  if (!matrixMemory.blocks) PetscCall(PetscRegisterFinalize(FreeMatrices));
  PetscCall(ArenaTake(&matrixMemory, 1, &entry));
  PetscCall(DenseTake(&matrixMemory, n, n, matrix));
  DenseInnerProducts(1, DenseRows(legendre, 0, n), integrals, 0, *matrix);
  *entry = (IntegrationMatrix){*matrix, integrationMatrices};
  integrationMatrices = entry;
  return 0;
}

/* `running` holds each column's value where the loop enters the panel, and then where it leaves. */
static PetscErrorCode IntegratePanel(Arena *arena, const Boundary *boundary, const Panel *panel, int columns,
                                     Point running[], Point values[]) {
  const int n = panel->nodeCount;
  Dense matrix, parts, integrals;
  PetscCall(FindIntegrationMatrix(arena, n, &matrix));
  PetscCall(DenseTake(arena, n, 2 * columns, &parts));
  PetscCall(DenseTake(arena, n, 2 * columns, &integrals));
  for (int j = 0; j < columns; j++) {
    const Point *column = values + (size_t)j * (size_t)boundary->count + panel->firstNode;
    for (int i = 0; i < n; i++) AT(parts, i, j) = creal(column[i]), AT(parts, i, columns + j) = cimag(column[i]);
  }
  DenseInnerProducts(1, matrix, parts, 0, integrals);
  for (int j = 0; j < columns; j++) {
    Point *column = values + (size_t)j * (size_t)boundary->count + panel->firstNode, total = 0;
    for (int i = 0; i < n; i++) total += column[i];
    const bool reversed = IsReversed(boundary, panel);
    for (int i = 0; i < n; i++) {
      const Point part = PointAt(AT(integrals, i, j), AT(integrals, i, columns + j));
      column[i] = running[j] + (reversed ? total - part : part);
    }
    running[j] += total;
  }
  return 0;
}

PetscErrorCode BoundaryIntegrate(Arena *arena, const Boundary *boundary, int columns, Point values[]) {
  for (int loop = 0; loop <= boundary->holeCount; loop++) {
    Walk walk;
    Point *running;
    PetscCall(WalkLoop(arena, boundary, loop, &walk));
    PetscCall(ArenaZeros(arena, columns, &running));
    if (walk.equispaced) PetscCall(TransformLoop(arena, boundary, &walk, FourierIntegrate, columns, values));
    for (int k = 0; k < walk.panelCount && !walk.equispaced; k++)
      PetscCall(IntegratePanel(arena, boundary, walk.panels[k], columns, running, values));
  }
  return 0;
}

static PetscErrorCode InterpolatePanel(int n, const Point values[], int fineCount, Point fine[]) {
  const double *x, *weights, *fineX, *fineWeights;
  PetscCall(GaussRule(n, &x, &weights));
  PetscCall(GaussRule(fineCount, &fineX, &fineWeights));
  for (int i = 0; i < fineCount; i++) {
    Point sum = 0;
    double total = 0;
    for (int j = 0; j < n; j++) {
      const double share = Barycentric(x, weights, n, j) / (fineX[i] == x[j] ? 1e-100 : fineX[i] - x[j]);
      sum += share * values[j];
      total += share;
    }
    fine[i] = sum / total;
  }
  return 0;
}

PetscErrorCode BoundaryInterpolate(Arena *arena, const Boundary *boundary, const Point values[], const Boundary *fine,
                                   Point fineValues[]) {
  for (int loop = 0; loop <= boundary->holeCount; loop++) {
    Walk from, to;
    PetscCall(WalkLoop(arena, boundary, loop, &from));
    PetscCall(WalkLoop(arena, fine, loop, &to));
    for (int k = 0; k < from.panelCount && !from.equispaced; k++)
      PetscCall(InterpolatePanel(from.panels[k]->nodeCount, values + from.panels[k]->firstNode, to.panels[k]->nodeCount,
                                 fineValues + to.panels[k]->firstNode));
    if (!from.equispaced) continue;
    Point *ordered;
    PetscCall(ArenaTake(arena, from.nodeCount + to.nodeCount, &ordered));
    for (int i = 0; i < from.nodeCount; i++) ordered[i] = values[from.nodes[i]];
    PetscCall(FourierInterpolate(from.nodeCount, ordered, to.nodeCount, ordered + from.nodeCount));
    for (int i = 0; i < to.nodeCount; i++) fineValues[to.nodes[i]] = ordered[from.nodeCount + i];
  }
  return 0;
}
