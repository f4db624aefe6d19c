#include "mesh/places.h"

#include "mesh/move.h"
#include "mesh/topology.h"

enum { CELL_LEVELS = 15, BINS = 1 << 14, BIN_WIDTH = PLACE_COUNT / BINS };
/* With s random samples for each rank, the ranks' shares scatter by 1 / sqrt(s). */
enum { SAMPLES_PER_RANK = 32 };

static uint64_t GridLine(double fraction, double lines) {
  return fraction > 0 ? (uint64_t)PetscMin(fraction * lines, lines - 1) : 0;
}

/* Each level picks a quadrant, then reflects the rest of the coordinates into that quadrant's frame. */
uint64_t PlaceOnCurve(Box box, int levels, Point point) {
  const uint64_t lines = (uint64_t)1 << levels;
  const Point sides = box.high - box.low, fraction = (point - box.low) / PetscMax(creal(sides), cimag(sides));
  uint64_t x = GridLine(creal(fraction), (double)lines), y = GridLine(cimag(fraction), (double)lines), place = 0;
  for (int level = levels - 1; level >= 0; level--) {
    const uint64_t right = x >> level & 1U, up = y >> level & 1U;
    place = 4 * place + ((3 * right) ^ up);
    const uint64_t change = ((x ^ y) ^ -right) & (up - 1);
    x ^= change;
    y ^= change;
  }
  return place;
}

static int CompareKeys(const void *first, const void *second) {
  const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
  return (a > b) - (a < b);
}

/* The same ascending sample of all ranks' keys on each rank. */
static PetscErrorCode SampleKeys(MPI_Comm comm, PetscInt count, const uint64_t keys[], int *total, uint64_t **samples) {
  SCOPED uint64_t *own = NULL;
  SCOPED int *counts = NULL, *starts = NULL;
  int size, rank, ownCount = 0;
  PetscInt64 all = count;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPIU_INT64, MPI_SUM, comm));
  const uint64_t stride = (uint64_t)(all / SAMPLES_PER_RANK / size) + 1;
  PetscCall(PetscMalloc1(count + 1, &own));
  for (PetscInt k = 0; k < count; k++)
    if (Scramble(((uint64_t)rank << 40) + (uint64_t)k + 1) % stride == 0) own[ownCount++] = keys[k];
  PetscCall(PetscMalloc1(size, &counts));
  PetscCall(PetscCalloc1(size + 1, &starts));
  PetscCallMPI(MPI_Allgather(&ownCount, 1, MPI_INT, counts, 1, MPI_INT, comm));
  for (int k = 0; k < size; k++) starts[k + 1] = starts[k] + counts[k];
  *total = starts[size];
  PetscCall(PetscCalloc1(*total + 1, samples));
  PetscCallMPI(MPI_Allgatherv(own, ownCount, MPI_UINT64_T, *samples, counts, starts, MPI_UINT64_T, comm));
  qsort(*samples, (size_t)*total, sizeof **samples, CompareKeys);
  return 0;
}

PetscErrorCode RouteInOrder(MPI_Comm comm, PetscInt count, const uint64_t keys[], Route *route) {
  SCOPED uint64_t *samples = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  int size, sampleCount = 0;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(SampleKeys(comm, count, keys, &sampleCount, &samples));
  PetscCall(PetscCalloc1(count + 1, &ranks));
  for (PetscInt k = 0; k < count; k++) {
    for (int beyond = size; beyond - ranks[k] > 1;) {
      const int middle = (ranks[k] + beyond) / 2;
      *(keys[k] < samples[(PetscInt64)sampleCount * middle / size] ? &beyond : &ranks[k]) = middle;
    }
  }
  return RouteCreate(comm, count, ranks, route);
}

PetscInt MeshCellPlace(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const int cornerCount = ShapeLoopEnd(&shape, 0);
  Point sum = 0;
  for (int k = 0; k < cornerCount; k++) sum += ShapeCurve(&shape, k)->anchors[shape.sides[k].reversed] - mesh->box.low;
  return (PetscInt)PlaceOnCurve(mesh->box, CELL_LEVELS, mesh->box.low + sum / cornerCount);
}

PetscErrorCode CutPlaces(MPI_Comm comm, PetscInt count, const PetscInt places[], const double weights[],
                         PetscMPIInt **cuts) {
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  SCOPED double *bins = NULL;
  PetscCall(PetscCalloc1(BINS, &bins));
  for (PetscInt k = 0; k < count; k++) bins[places[k] / BIN_WIDTH] += weights ? weights[k] : 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bins, BINS, MPI_DOUBLE, MPI_SUM, comm));
  double total = 0, before = 0;
  for (int bin = 0; bin < BINS; bin++) total += bins[bin];
  PetscCall(PetscMalloc1(BINS, cuts));
  for (int bin = 0; bin < BINS; before += bins[bin++])
    (*cuts)[bin] = total > 0 ? (PetscMPIInt)fmin((before + bins[bin] / 2) / total * size, size - 1) : 0;
  return 0;
}

PetscMPIInt RankOfPlace(const PetscMPIInt cuts[], PetscInt place) {
  return cuts[place / BIN_WIDTH];
}
