/* Each rank keeps a tree of boxes over its own cells, and a coarse bitmap of where every rank has cells. */
#include "post/locator.h"

#include "post/periods.h"

#include <float.h>
#include <stdint.h>

enum { GRID = 64, LEAF_SIZE = 4 };

typedef struct {
  Box box;
  PetscInt cell;
} Entry;

struct LocatorData {
  PetscInt count;
  Entry *entries;
  Box *nodes; /* node k covers a range of entries, and nodes 2k + 1 and 2k + 2 its halves */
  Box extent;
  uint64_t *bitmaps; /* GRID rows for each rank */
};

static const Box emptyBox = {DBL_MAX + DBL_MAX * I, -DBL_MAX - DBL_MAX *I};

static Box Union(Box a, Box b) {
  return (Box){PointAt(fmin(creal(a.low), creal(b.low)), fmin(cimag(a.low), cimag(b.low))),
               PointAt(fmax(creal(a.high), creal(b.high)), fmax(cimag(a.high), cimag(b.high)))};
}

static Point CentreDifference(const Entry *a, const Entry *b) {
  return (a->box.low + a->box.high) - (b->box.low + b->box.high);
}

static int ByX(const void *a, const void *b) {
  const double difference = creal(CentreDifference(a, b));
  return (difference > 0) - (difference < 0);
}

static int ByY(const void *a, const void *b) {
  const double difference = cimag(CentreDifference(a, b));
  return (difference > 0) - (difference < 0);
}

static void BuildNode(Locator locator, size_t node, Entry entries[], PetscInt count) {
  Box box = emptyBox;
  for (PetscInt k = 0; k < count; k++) box = Union(box, entries[k].box);
  locator->nodes[node] = box;
  if (count <= LEAF_SIZE) return;
  const Point size = box.high - box.low;
  qsort(entries, (size_t)count, sizeof *entries, creal(size) > cimag(size) ? ByX : ByY);
  BuildNode(locator, 2 * node + 1, entries, count / 2);
  BuildNode(locator, 2 * node + 2, entries + count / 2, count - count / 2);
}

static PetscErrorCode BuildTree(LacunaMesh mesh, Locator *created) {
  int size;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  PetscCall(PetscNew(created));
  Locator locator = *created;
  locator->count = mesh->cellCount;
  PetscCall(PetscMalloc1(locator->count, &locator->entries));
  PetscCall(PetscMalloc1((size_t)locator->count + 4, &locator->nodes));
  PetscCall(PetscCalloc1((size_t)size * GRID, &locator->bitmaps));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const Box box = ShapeBounds(&shape);
    const double margin = 1e-6 * Length(box.high - box.low) + 64 * DBL_EPSILON * Length(box.low);
    locator->entries[cell] = (Entry){Union(BoxAround(box.low, margin), BoxAround(box.high, margin)), cell};
  }
  BuildNode(locator, 0, locator->entries, locator->count);
  return 0;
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
  const Box mine = locator->nodes[0];
  double reach[4] = {-creal(mine.low), -cimag(mine.low), creal(mine.high), cimag(mine.high)};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, reach, 4, MPI_DOUBLE, MPI_MAX, comm));
  locator->extent = (Box){PointAt(-reach[0], -reach[1]), PointAt(reach[2], reach[3])};
  uint64_t bitmap[GRID] = {0};
  for (PetscInt k = 0; k < locator->count; k++) {
    const Box box = locator->entries[k].box;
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
  (void)PetscFree((*locator)->entries);
  (void)PetscFree((*locator)->nodes);
  (void)PetscFree((*locator)->bitmaps);
  (void)PetscFree(*locator);
}

Box LocatorExtent(Locator locator) {
  return locator->extent;
}

bool LocatorRankIsNear(Locator locator, int rank, Point point) {
  return locator->bitmaps[(size_t)rank * GRID + (size_t)Row(locator, point)] >> Column(locator, point) & 1;
}

static PetscErrorCode Search(Locator locator, size_t node, const Entry entries[], PetscInt count, Box spot,
                             IndexList *cells) {
  if (!BoxesMeet(locator->nodes[node], spot)) return 0;
  if (count > LEAF_SIZE) {
    PetscCall(Search(locator, 2 * node + 1, entries, count / 2, spot, cells));
    return Search(locator, 2 * node + 2, entries + count / 2, count - count / 2, spot, cells);
  }
  for (PetscInt k = 0; k < count; k++)
    if (BoxesMeet(entries[k].box, spot)) LIST_APPEND(cells, entries[k].cell);
  return 0;
}

PetscErrorCode LocatorFindCells(Locator locator, Point point, IndexList *cells) {
  cells->count = 0;
  return Search(locator, 0, locator->entries, locator->count, (Box){point, point}, cells);
}
