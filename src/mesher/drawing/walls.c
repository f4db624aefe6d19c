/* Closing a gap can tilt a side of the part, or push the box out beyond it. It should still be `left` or `top`. */
#include "mesh/box_tree.h"
#include "mesher/drawing/steps.h"

enum { WALL_COUNT = 4 };

/* How deep a corner of a box is, going in from a wall, up to a constant. */
static double Depth(Box box, int wall, bool farthest) {
  return Coordinate(wall % 2 == farthest ? box.low : box.high, wall / 2) * (wall % 2 ? -1 : 1);
}

PetscErrorCode DomainLabelWalls(Domain *domain) {
  static const char *const names[WALL_COUNT] = {"left", "right", "bottom", "top"};
  Network *network = &domain->network;
  for (int wall = 0, label; wall < WALL_COUNT && domain->report.gaps.count; wall++) {
    double depth = INFINITY;
    PetscCall(NamesAdopt(&network->labels, names[wall], &label));
    for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++)
      depth = fmin(depth, Depth(CurveBounds(&edge->curve), wall, false) + edge->moved);
    for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
      if (edge->label >= 0 || !EdgeIsBoundary(edge)) continue;
      const Box box = CurveBounds(&edge->curve);
      const bool along = Coordinate(box.high - box.low, wall / 2) < Coordinate(box.high - box.low, !(wall / 2));
      if (along && Depth(box, wall, true) - edge->moved <= depth + network->tolerance) edge->label = label;
    }
  }
  return 0;
}
