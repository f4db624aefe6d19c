/* Derivatives, antiderivatives and interpolation along a cell's boundary. */
#include "cell/boundary.h"

#include "cell/fourier.h"
#include "cell/gauss_calculus.h"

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

/* Two functions go through each transform. */
static PetscErrorCode DifferentiateEquispaced(Arena *arena, const Walk *walk, Dense values, Dense slopes) {
  Point *ordered;
  PetscCall(ArenaTake(arena, walk->nodeCount, &ordered));
  for (int j = 0; j < values.columns; j += 2) {
    const int next = PetscMin(j + 1, values.columns - 1);
    for (int i = 0; i < walk->nodeCount; i++)
      ordered[i] = PointAt(AT(values, walk->nodes[i], j), AT(values, walk->nodes[i], next));
    PetscCall(FourierDifferentiate(walk->nodeCount, ordered));
    for (int i = 0; i < walk->nodeCount; i++)
      AT(slopes, walk->nodes[i], j) = creal(ordered[i]), AT(slopes, walk->nodes[i], next) = cimag(ordered[i]);
  }
  return 0;
}

static PetscErrorCode IntegrateEquispaced(Arena *arena, const Boundary *boundary, const Walk *walk, int columns,
                                          Point values[]) {
  Point *ordered;
  PetscCall(ArenaTake(arena, walk->nodeCount, &ordered));
  for (Point *column = values; column < values + (size_t)columns * (size_t)boundary->count; column += boundary->count) {
    for (int i = 0; i < walk->nodeCount; i++) ordered[i] = column[walk->nodes[i]];
    PetscCall(FourierIntegrate(walk->nodeCount, ordered));
    for (int i = 0; i < walk->nodeCount; i++) column[walk->nodes[i]] = ordered[i];
  }
  return 0;
}

PetscErrorCode BoundarySlopes(Arena *arena, const Boundary *boundary, Dense values, Dense slopes) {
  for (int loop = 0; loop <= boundary->holeCount; loop++) {
    Walk walk;
    PetscCall(WalkLoop(arena, boundary, loop, &walk));
    if (walk.equispaced) PetscCall(DifferentiateEquispaced(arena, &walk, values, slopes));
    for (int k = 0; k < walk.panelCount && !walk.equispaced; k++) {
      const int first = walk.panels[k]->firstNode, n = walk.panels[k]->nodeCount;
      Dense matrix;
      PetscCall(GaussDifferentiationMatrix(arena, n, &matrix));
      DenseProduct(IsReversed(boundary, walk.panels[k]) ? -1 : 1, matrix, DenseRows(values, first, n), 0,
                   DenseRows(slopes, first, n));
    }
  }
  return 0;
}

PetscErrorCode BoundaryDifferentiate(Arena *arena, const Boundary *boundary, int columns, Point values[]) {
  const size_t count = (size_t)boundary->count * (size_t)columns;
  Dense parts, slopes;
  PetscCall(DenseTake(arena, boundary->count, 2 * columns, &parts));
  PetscCall(DenseTake(arena, boundary->count, 2 * columns, &slopes));
  for (size_t k = 0; k < count; k++) parts.values[k] = creal(values[k]), parts.values[count + k] = cimag(values[k]);
  PetscCall(BoundarySlopes(arena, boundary, parts, slopes));
  for (size_t k = 0; k < count; k++) values[k] = PointAt(slopes.values[k], slopes.values[count + k]);
  return 0;
}

/* `running` holds each column's value where the loop enters the panel, and then where it leaves. */
static PetscErrorCode IntegratePanel(Arena *arena, const Boundary *boundary, const Panel *panel, int columns,
                                     Point running[], Point values[]) {
  const int n = panel->nodeCount;
  Dense matrix, parts, integrals;
  PetscCall(GaussIntegrationMatrix(arena, n, &matrix));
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
    if (walk.equispaced) PetscCall(IntegrateEquispaced(arena, boundary, &walk, columns, values));
    for (int k = 0; k < walk.panelCount && !walk.equispaced; k++)
      PetscCall(IntegratePanel(arena, boundary, walk.panels[k], columns, running, values));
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
      PetscCall(GaussInterpolate(from.panels[k]->nodeCount, values + from.panels[k]->firstNode, to.panels[k]->nodeCount,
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
