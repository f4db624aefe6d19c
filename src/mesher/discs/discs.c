#include "mesher/discs/discs.h"

#include "base/grow.h"
#include "mesher/discs/admit.h"
#include "mesher/discs/halo.h"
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
  const PlacedDisc *discs = diagram->layout->discs;
  const int id = discs[corner->disc].id, otherId = SiteIsWall(across) ? -1 : discs[across.disc].id;
  const EntityKey shared = {PetscMin(id, otherId), PetscMax(id, otherId)};
  const EntityKey own = {id, -1 - (index - diagram->firstCorners[corner->disc])};
  return (OutlineSide){.startKey = {discs[joint->disc].id, 64 * joint->ordinal + 8 * corner->shift.x + corner->shift.y},
                       .key = !SiteIsWall(across) && ShiftIsZero(across.shift) ? shared : own,
                       .start = joint->position - ShiftOffset(diagram->layout->box, corner->shift),
                       .reversed = Heading(normal) != 0 ? Heading(normal) < 0 : creal(normal) < 0,
                       .wall = SiteIsWall(across) ? SiteWall(across) : LABEL_NONE};
}

/* Lists the sides that survive merging. They start where the heading turns positive, so congruent cells match. */
static PetscErrorCode TraceOutline(const Joints *joints, int disc, OutlineSide **sides, size_t *capacity, int *count) {
  const int first = joints->diagram->firstCorners[disc], last = joints->diagram->corners[first].previous;
  PetscCall(GROW(*sides, *capacity, last - first + 1));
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

/* Starts afresh, and finds the own cells and their joints. */
static PetscErrorCode FindCells(const Layout *layout, Diagram *diagram, Joints *joints) {
  DiagramDestroy(diagram);
  JointsDestroy(joints);
  *joints = (Joints){.diagram = diagram};
  PetscCall(DiagramCreate(layout, diagram));
  PetscCall(GROW(joints->joints, joints->capacity, 2 * (size_t)layout->count));
  for (int disc = layout->own.first, first; disc < layout->own.last; disc++) {
    PetscCall(DiagramCell(diagram, disc, &first));
    const int last = diagram->corners[first].previous;
    for (int corner = first; corner <= last; corner++) PetscCall(JointsResolve(joints, corner));
  }
  return 0;
}

static PetscErrorCode AddCells(LacunaMesh mesh, const Joints *joints, MeshPiece *piece) {
  const Layout *layout = joints->diagram->layout;
  SCOPED OutlineSide *sides = NULL;
  size_t capacity = 0;
  PetscCall(PieceCreate(mesh, layout->globalCount, piece));
  for (int disc = layout->own.first; disc < layout->own.last; disc++) {
    int count = 0;
    PetscCall(TraceOutline(joints, disc, &sides, &capacity, &count));
    PetscCall(OutlineAddCells(&(Outline){layout->discs[disc].id, count, &layout->discs[disc].disc, sides}, piece));
  }
  return 0;
}

static PetscErrorCode DropPeriodicCopies(LacunaMesh mesh, Layout *layout, Halo *halo) {
  SCOPED PlacedDisc *originals = NULL;
  int count;
  bool anyCopies;
  PetscCall(PetscMalloc1(layout->count + 1, &originals));
  PetscCall(DiscsListOriginals(mesh, layout, &count, originals, &anyCopies));
  if (!anyCopies) return 0;
  HaloDestroy(halo);
  LayoutDestroy(layout);
  PetscCall(LayoutCreate(mesh, count, originals, layout));
  return HaloCreate(layout, halo);
}

static PetscErrorCode Arrange(LacunaMesh mesh, int count, const Disc discs[], Layout *layout, Halo *halo) {
  SCOPED PlacedDisc *admitted = NULL;
  const PetscErrorCode code = PetscMalloc1(count + 1, &admitted);
  PetscCall(ErrorAgree(mesh->comm, code ? code : DiscsAdmit(mesh, count, discs, admitted)));
  PetscCall(LayoutCreate(mesh, count, admitted, layout));
  PetscCall(HaloCreate(layout, halo));
  if (mesh->periodic[0] || mesh->periodic[1]) PetscCall(DropPeriodicCopies(mesh, layout, halo));
  return DiscsCheckApart(mesh, layout);
}

static PetscErrorCode FillMesh(LacunaMesh mesh, int count, const Disc discs[]) {
  SCOPED_BY(LayoutDestroy) Layout layout = {0};
  SCOPED_BY(HaloDestroy) Halo halo = {0};
  SCOPED_BY(DiagramDestroy) Diagram diagram = {0};
  SCOPED_BY(JointsDestroy) Joints joints = {0};
  SCOPED_BY(PieceDestroy) MeshPiece piece = {0};
  PetscCall(Arrange(mesh, count, discs, &layout, &halo));
  for (int grew = true, anyGrew = true; anyGrew;) {
    const int held = layout.count;
    PetscCall(ErrorAgree(mesh->comm, grew ? FindCells(&layout, &diagram, &joints) : 0));
    PetscCall(HaloExtend(&halo, grew ? &diagram : NULL));
    grew = layout.count > held;
    PetscCallMPI(MPI_Allreduce(&grew, &anyGrew, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  PetscCall(ErrorAgree(mesh->comm, AddCells(mesh, &joints, &piece)));
  return PieceNumber(&piece);
}

PetscErrorCode DiscsMesh(LacunaMesh mesh, int count, const Disc discs[]) {
  PetscCall(FillMesh(mesh, count, discs));
  return MeshFinish(mesh);
}
