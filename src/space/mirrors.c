/* Finds the circles that their cells treat by images; see cell/mirror.h. */
#include "space/discretization.h"

#include "mesh/inclusions.h"

/* The polynomial of cell/mirror.h grows like the square of the distance from the hole, and the bubble only like that of
 * the cell's width. With this much area for that square, their difference keeps its digits. */
static const double leastArea = 0.5;

static bool IsPlainMaterial(const Discretization *d, PetscInt cell) {
  const Material *material = &d->equation.materials[d->mesh->cells[cell].region];
  return !MaterialVaries(material) && !DatumVaries(&material->source) && material->reaction == 0 &&
         material->diffusion[1] == 0 && material->diffusion[0] == material->diffusion[2];
}

/* Whether the cell is a convex polygon, not thin, round one circle. */
static bool SuitsImages(const Shape *shape) {
  const double rounding = 1e-10;
  const int last = shape->sideCount - 1;
  if (ShapeLoopEnd(shape, 0) != last || ShapeCurve(shape, last)->type != CURVE_CIRCLE) return false;
  double area = 0, reach = 0;
  for (int side = 0; side < last; side++) {
    const int next = (side + 1) % last;
    const Curve *line = ShapeCurve(shape, side);
    const Point start = line->anchors[shape->sides[side].reversed], end = line->anchors[!shape->sides[side].reversed];
    const Point onward = ShapeCurve(shape, next)->anchors[!shape->sides[next].reversed] - end;
    if (line->type != CURVE_LINE || Cross(end - start, onward) < -rounding * Dot(end - start, onward)) return false;
    const Point offset = start - ShapeCurve(shape, last)->anchors[0];
    area += Cross(offset, end - start) / 2;
    reach = PetscMax(reach, Dot(offset, offset));
  }
  return area >= leastArea * reach;
}

/* `inclusion` is the cell that is all of the circle's inside, if this rank has one, or -1. With a degree, the circle's
 * traces are part of the space that was asked for. */
static double Transmission(const Discretization *d, PetscInt cell, PetscInt edge, PetscInt inclusion) {
  const Condition *condition = EdgeCondition(d, edge);
  if (FaceCount(&d->sectors, edge) > 1) return NO_MIRROR;
  if (d->fixedEdges[edge]) return 0;
  if (!IsAdaptive(d)) return NO_MIRROR;
  if (d->mesh->edges[edge].boundary)
    return !condition || (condition->kind == CONDITION_NEUMANN && !DatumVaries(&condition->value)) ? 2 : NO_MIRROR;
  if (condition || inclusion < 0 || !IsPlainMaterial(d, inclusion)) return NO_MIRROR;
  return 2 / (1 + CellMaterial(d, inclusion)->diffusion[0] / CellMaterial(d, cell)->diffusion[0]);
}

PetscErrorCode DiscretizationFindMirrors(Discretization *d, bool allowed) {
  LacunaMesh mesh = d->mesh;
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(PetscFree(d->transmissions));
  d->space.transmissions = NULL;
  if (!allowed || d->equation.axisymmetric || d->accuracy.quadrature.kressNodes || d->accuracy.degree == 1) return 0;
  PetscCall(MeshFindInclusions(mesh, &inclusions));
  PetscCall(PetscMalloc1(mesh->edgeCount, &d->transmissions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) d->transmissions[edge] = NO_MIRROR;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const PetscInt edge = shape.sides[shape.sideCount - 1].edge;
    if (SuitsImages(&shape) && IsPlainMaterial(d, cell))
      d->transmissions[edge] = Transmission(d, cell, edge, inclusions[edge]);
  }
  d->space.transmissions = d->transmissions;
  return 0;
}
