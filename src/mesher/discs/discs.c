#include "mesher/discs/discs.h"

#include "base/grow.h"
#include "mesher/discs/admit.h"
#include "mesher/discs/joints.h"
#include "mesher/discs/outline.h"

PetscErrorCode DiscsBegin(LacunaMesh mesh) {
  int index;
  mesh->box = mesh->options.box;
  memcpy(mesh->periodic, mesh->options.periodic, sizeof mesh->periodic);
  for (int label = 0; label <= LABEL_INTERFACES; label++)
    PetscCall(NamesAdd(&mesh->labels, discLabelNames[label], &index));
  PetscCall(NamesAdd(&mesh->regions, "matrix", &index));
  return NamesAdd(&mesh->regions, "inclusions", &index);
}

int DiscLabel(const Disc *disc) {
  return disc->label ? disc->label : disc->region == REGION_HOLE ? LABEL_HOLES : LABEL_INTERFACES;
}

/* Each periodic image of a joint is a vertex of its own, and so is each side of an edge across a periodic side. */
static OutlineSide SideOfCorner(const Joints *joints, int index) {
  const Diagram *diagram = joints->diagram;
  const Corner *corner = &diagram->corners[index];
  const Joint *joint = &joints->joints[corner->joint];
  const Site across = corner->across;
  const Point normal = DiagramNormal(diagram, index);
  const EntityKey shared = {PetscMin(corner->disc, across.disc), PetscMax(corner->disc, across.disc)};
  const EntityKey own = {corner->disc, -1 - (index - diagram->firstCorners[corner->disc])};
  return (OutlineSide){.startKey = {joint->disc, 64 * joint->ordinal + 8 * corner->shift.x + corner->shift.y},
                       .key = !SiteIsWall(across) && ShiftIsZero(across.shift) ? shared : own,
                       .start = joint->position - ShiftOffset(diagram->layout->box, corner->shift),
                       .reversed = Heading(normal) != 0 ? Heading(normal) < 0 : creal(normal) < 0,
                       .wall = SiteIsWall(across) ? SiteWall(across) : LABEL_NONE};
}

/* Lists the sides that survive merging. They start where the heading turns positive, so congruent cells match. */
static PetscErrorCode TraceOutline(Joints *joints, int disc, OutlineSide **sides, size_t *capacity, int *count) {
  int first;
  PetscCall(DiagramCell(joints->diagram, disc, &first));
  const int last = joints->diagram->corners[first].previous;
  PetscCall(GROW(*sides, *capacity, last - first + 1));
  for (int corner = first; corner <= last; corner++) PetscCall(JointsResolve(joints, corner));
  const Corner *corners = joints->diagram->corners;
  int start = first;
  while (start < last && !(Heading(DiagramNormal(joints->diagram, start)) > 0 &&
                           Heading(DiagramNormal(joints->diagram, corners[start].previous)) <= 0))
    start++;
  *count = 0;
  for (int k = first, corner = start; k <= last; k++, corner = corners[corner].next) {
    const Corner *from = &corners[corner], *to = &corners[from->next];
    if (from->joint != to->joint || !ShiftsEqual(from->shift, to->shift))
      (*sides)[(*count)++] = SideOfCorner(joints, corner);
  }
  return 0;
}

static PetscErrorCode AddCells(const Layout *layout, MeshPiece *piece) {
  SCOPED_BY(DiagramDestroy) Diagram diagram = {0};
  SCOPED_BY(JointsDestroy) Joints joints = {.diagram = &diagram};
  SCOPED OutlineSide *sides = NULL;
  size_t capacity = 0;
  PetscCall(DiagramCreate(layout, piece->stretch.last - piece->stretch.first, &diagram));
  for (int disc = piece->stretch.first; disc < piece->stretch.last; disc++) {
    int count = 0;
    PetscCall(TraceOutline(&joints, disc, &sides, &capacity, &count));
    PetscCall(OutlineAddCells(&(Outline){disc, count, &layout->discs[disc], sides}, piece));
  }
  return 0;
}

static PetscErrorCode Arrange(LacunaMesh mesh, int count, Disc discs[], Layout *layout) {
  for (int k = 0; k < count; k++) discs[k].radius *= mesh->options.radiusScale;
  PetscCall(DiscsWrap(mesh, &count, discs));
  PetscCall(DiscsCheckWalls(mesh, count, discs));
  return LayoutCreate(mesh, count, discs, layout);
}

static PetscErrorCode FillMesh(LacunaMesh mesh, int count, Disc discs[]) {
  SCOPED_BY(LayoutDestroy) Layout layout = {0};
  SCOPED_BY(PieceDestroy) MeshPiece piece = {0};
  PetscCall(ErrorAgree(mesh->comm, Arrange(mesh, count, discs, &layout)));
  PetscCall(DiscsCheckApart(mesh, &layout));
  PetscCall(ErrorAgree(mesh->comm, PieceCreate(mesh, layout.count, &piece)));
  PetscCall(ErrorAgree(mesh->comm, AddCells(&layout, &piece)));
  return PieceNumber(&piece);
}

PetscErrorCode DiscsMesh(LacunaMesh mesh, int count, Disc discs[]) {
  PetscCall(FillMesh(mesh, count, discs));
  return MeshFinish(mesh);
}
