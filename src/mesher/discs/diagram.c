#include "mesher/discs/diagram.h"

#include "base/grow.h"

PetscErrorCode DiagramCreate(const Layout *layout, Diagram *diagram) {
  *diagram = (Diagram){.layout = layout};
  PetscCall(PetscMalloc1(layout->count + 1, &diagram->firstCorners));
  for (int disc = 0; disc < layout->count; disc++) diagram->firstCorners[disc] = -1;
  return GROW(diagram->corners, diagram->capacity, 7 * (size_t)layout->count);
}

void DiagramDestroy(Diagram *diagram) {
  ScopedFree(&diagram->firstCorners);
  ScopedFree(&diagram->corners);
  PowerCellDestroy(&diagram->cell);
}

static double CellSize(const PowerCell *cell) {
  double twiceArea = 0, perimeter = 0;
  for (int side = 0, before = cell->count - 1; side < cell->count; before = side++) {
    const Point from = cell->sides[before].start, along = cell->sides[side].start - from;
    twiceArea += Cross(from, along);
    perimeter += Length(along);
  }
  return 2 * twiceArea / perimeter;
}

static PetscErrorCode AddCell(Diagram *diagram, int disc) {
  const PowerCell *cell = &diagram->cell;
  PetscCall(PowerCellCompute(diagram->layout, disc, &diagram->cell));
  const int first = diagram->cornerCount, last = first + cell->count - 1;
  PetscCall(GROW(diagram->corners, diagram->capacity, last + 1));
  const float size = (float)CellSize(cell);
  for (int corner = first; corner <= last; corner++) {
    const PowerSide *side = &cell->sides[corner - first];
    diagram->corners[corner] = (Corner){.offset = side->start * diagram->layout->quantum,
                                        .disc = disc,
                                        .across = side->border.site,
                                        .next = corner < last ? corner + 1 : first,
                                        .previous = corner > first ? corner - 1 : last,
                                        .cellSize = size,
                                        .limit = INFINITY,
                                        .joint = -1};
  }
  diagram->firstCorners[disc] = first;
  diagram->cornerCount = last + 1;
  return 0;
}

PetscErrorCode DiagramCell(Diagram *diagram, int disc, int *corner) {
  if (diagram->firstCorners[disc] < 0) PetscCall(AddCell(diagram, disc));
  *corner = diagram->firstCorners[disc];
  return 0;
}

PetscErrorCode DiagramTwin(Diagram *diagram, int corner, int *twin) {
  const Site across = diagram->corners[corner].across;
  const Site back = {diagram->corners[corner].disc, {(short)-across.shift.x, (short)-across.shift.y}};
  int first;
  PetscCall(DiagramCell(diagram, across.disc, &first));
  *twin = first;
  do {
    const Corner *candidate = &diagram->corners[*twin];
    if (candidate->across.disc == back.disc && ShiftsEqual(candidate->across.shift, back.shift)) return 0;
    *twin = candidate->next;
  } while (*twin != first);
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_PLIB, "two power cells disagree about their common edge");
}

Point DiagramNormal(const Diagram *diagram, int corner) {
  const Corner *at = &diagram->corners[corner];
  return SiteIsWall(at->across) ? WallNormal(SiteWall(at->across)) : SiteOffset(diagram->layout, at->disc, at->across);
}
