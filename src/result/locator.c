/* Each rank keeps a tree of boxes over its own cells, and a coarse bitmap of where every rank has cells. */
#include "result/locator.h"

#include "mesh/box_tree.h"

#include <float.h>
#include <stdint.h>

enum { GRID = 64 };

struct LocatorData {
  BoxTree tree;
  Box extent;
  uint64_t *bitmaps; /* GRID rows for each rank */
};

static PetscErrorCode BuildTree(LacunaMesh mesh, Locator *created) {
  int size;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  PetscCall(PetscNew(created));
  Locator locator = *created;
  PetscCall(PetscCalloc1((size_t)size * GRID, &locator->bitmaps));
  locator->extent = BoxEmpty();
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const Box tight = ShapeBounds(&shape);
    const double margin = 1e-6 * Length(tight.high - tight.low) + 64 * DBL_EPSILON * Length(tight.low);
    const Box box = BoxAround(tight.low, tight.high, margin);
    PetscCall(BoxTreeAdd(&locator->tree, box, cell));
    locator->extent = BoxUnion(locator->extent, box);
  }
  return BoxTreeBuild(&locator->tree);
}

static int Bin(double value, double low, double high) {
  return (int)fmax(0, fmin(GRID - 1, GRID * (value - low) / (high - low)));
}

static int Column(Locator locator, Point point) {
  return Bin(creal(point), creal(locator->extent.low), creal(locator->extent.high));
}

static int Row(Locator locator, Point point) {
  return Bin(cimag(point), cimag(locator->extent.low), cimag(locator->extent.high));
}

static PetscErrorCode ShareBitmaps(MPI_Comm comm, Locator locator) {
  const Box mine = locator->extent;
  double reach[4] = {-creal(mine.low), -cimag(mine.low), creal(mine.high), cimag(mine.high)};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, reach, 4, MPI_DOUBLE, MPI_MAX, comm));
  locator->extent = (Box){PointAt(-reach[0], -reach[1]), PointAt(reach[2], reach[3])};
  uint64_t bitmap[GRID] = {0};
  for (PetscInt k = 0; k < locator->tree.count; k++) {
    const Box box = locator->tree.entries[k].box;
    const uint64_t columns =
        (UINT64_MAX << Column(locator, box.low)) & (UINT64_MAX >> (GRID - 1 - Column(locator, box.high)));
    for (int row = Row(locator, box.low); row <= Row(locator, box.high); row++) bitmap[row] |= columns;
  }
  PetscCallMPI(MPI_Allgather(bitmap, GRID, MPI_UINT64_T, locator->bitmaps, GRID, MPI_UINT64_T, comm));
  return 0;
}

PetscErrorCode LocatorCreate(LacunaMesh mesh, Locator *locator) {
  SCOPED_BY(LocatorDestroy) Locator created = NULL;
  PetscCall(ErrorAgree(mesh->comm, BuildTree(mesh, &created)));
  PetscCall(ShareBitmaps(mesh->comm, created));
  *locator = created;
  created = NULL;
  return 0;
}

void LocatorDestroy(Locator *locator) {
  if (!*locator) return;
  BoxTreeDestroy(&(*locator)->tree);
  (void)PetscFree((*locator)->bitmaps);
  (void)PetscFree(*locator);
}

Box LocatorExtent(Locator locator) {
  return locator->extent;
}

bool LocatorRankIsNear(Locator locator, int rank, Point point) {
  return locator->bitmaps[(size_t)rank * GRID + (size_t)Row(locator, point)] >> Column(locator, point) & 1;
}

PetscInt LocatorFindCells(Locator locator, Point point, const PetscInt **cells) {
  BoxTreeSearch(&locator->tree, (Box){point, point});
  *cells = locator->tree.found;
  return locator->tree.foundCount;
}
